/** Small images and textured models, made on the spot. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect } from 'vitest';
import { loadScene, render } from '../../dist/index.js';

/** `levelsAt` gives a pixel's channels, with y counted from the top. */
export function imageOf(width, height, levelsAt, format = 'png') {
  const levels = Array.from({ length: width * height }, (_, i) => levelsAt(i % width, Math.floor(i / width)));
  const raw = { width, height, channels: levels[0].length };
  return sharp(Uint8Array.from(levels.flat()), { raw })
    [format]({ lossless: true, quality: format === 'png' ? undefined : 100 })
    .toBuffer();
}

export const uriOf = (bytes) => `data:application/octet-stream;base64,${Buffer.from(bytes).toString('base64')}`;

const TYPES = { 2: 'VEC2', 3: 'VEC3', 4: 'VEC4' };
const CORNERS = [0, 1, 2, 0, 2, 3];

/** A square from −1 to 1 that faces +z. Each attribute and target lists its four corners, from the bottom left. */
export function squareGltf({ attributes, target, material, images = [], ...rest } = {}) {
  const json = { asset: { version: '2.0' }, buffers: [], bufferViews: [], accessors: [] };
  const accessorOf = (corners, name) => {
    const List = name.startsWith('JOINTS') ? Uint16Array : Float32Array;
    const { buffer } = List.from(CORNERS.flatMap((corner) => corners[corner]));
    const view = json.buffers.push({ uri: uriOf(buffer), byteLength: buffer.byteLength }) - 1;
    json.bufferViews.push({ buffer: view, byteLength: buffer.byteLength });
    const componentType = List === Uint16Array ? 5123 : 5126;
    return json.accessors.push({ bufferView: view, componentType, count: 6, type: TYPES[corners[0].length] }) - 1;
  };
  const stored = (lists) =>
    Object.fromEntries(Object.entries(lists).map(([name, corners]) => [name, accessorOf(corners, name)]));
  // biome-ignore format: a table
  const usual = { POSITION: [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], TEXCOORD_0: [[0, 1], [1, 1], [1, 0], [0, 0]] };
  const primitive = {
    attributes: stored({ ...usual, ...attributes }),
    targets: target && [stored(target)],
    material: material && 0,
  };
  return JSON.stringify({
    ...json,
    meshes: [{ primitives: [primitive] }],
    nodes: [{ mesh: 0 }],
    materials: material && [material],
    images: images.map((image) => ({ uri: typeof image === 'string' ? image : uriOf(image) })),
    textures: images.map((_, source) => ({ source, sampler: rest.samplers && 0 })),
    ...rest,
  });
}

export function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), 'surflet-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Renders the square from −1 to 1 from the front. `at` reads a layer at a place in that square. */
export async function faceOn(files, data, { size = 16, samples = 1 } = {}) {
  const camera = { type: 'orthographic', position: [0, 0, 5], height: 2 };
  const image = { width: size, height: size, samples, ...data.image };
  const scene = await loadScene({ camera, background: 1, ...data, image }, { folder: folderOf(files) });
  const rendered = await render(scene, { aov: ['albedo', 'normal', 'depth', 'id'], threads: 1 });
  const at = (layer, x, y) => {
    const pixel = Math.floor(((1 - y) * size) / 2) * size + Math.floor(((x + 1) * size) / 2);
    return layer === 'alpha'
      ? rendered.alpha[pixel]
      : [...(rendered.aovs[layer] ?? rendered).pixels.subarray(3 * pixel, 3 * pixel + 3)];
  };
  return { ...rendered, scene, at };
}

export const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));
