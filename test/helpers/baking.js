import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { validateBytes } from 'gltf-validator';
import sharp from 'sharp';
import { expect } from 'vitest';
import { bake } from '../../dist/index.js';
import { cross, dot, times } from './numbers.js';

/** Bakes a GLB that Khronos's validator passes, and reads it back. */
export async function bakedGlb(source, options) {
  const [warnings, notes] = [[], []];
  const tellers = { onWarning: (text) => warnings.push(text), onNote: (text) => notes.push(text) };
  const baked = await bake(source, { size: 128, threads: 1, ...tellers, ...options });
  const { issues } = await validateBytes(baked.bytes);
  expect(issues.messages.filter(({ severity }) => severity < 2)).toEqual([]);
  const root = (await new NodeIO().registerExtensions(ALL_EXTENSIONS).readBinary(baked.bytes)).getRoot();
  const primitives = root.listMeshes().flatMap((mesh) => mesh.listPrimitives());
  return { ...baked, warnings, notes, root, primitives, material: primitives[0].getMaterial() };
}

/** Gives a texture's bilinear value at any coordinates, from 0 to 1 and with no curve undone. */
export async function samplerOf(texture) {
  const { data, info } = await sharp(texture.getImage()).raw().toBuffer({ resolveWithObject: true });
  const { width, channels } = info;
  const at = (x, y, channel) => {
    const [column, row] = [x, y].map((place) => Math.min(width - 1, Math.max(0, place)));
    return data[(row * width + column) * channels + channel] / 255;
  };
  return (uv) => {
    const [x, y] = uv.map((part) => part * width - 0.5);
    const [left, top] = [Math.floor(x), Math.floor(y)];
    const along = (row, channel) => at(left, row, channel) * (left + 1 - x) + at(left + 1, row, channel) * (x - left);
    return times(channels, (channel) => along(top, channel) * (top + 1 - y) + along(top + 1, channel) * (y - top));
  };
}

/** Each triangle's attributes at the same barycentric coordinates. */
export function pointsOn(primitive, shares = [0.2, 0.3, 0.5], uvSet = 0) {
  const indices = primitive.getIndices().getArray();
  const blend = (name, first) => {
    const corners = times(3, (corner) => primitive.getAttribute(name).getElement(indices[first + corner], []));
    return corners[0].map((_, axis) =>
      dot(
        shares,
        corners.map((corner) => corner[axis]),
      ),
    );
  };
  return times(indices.length / 3, (triangle) => {
    const [position, normal, tangent, uv] = ['POSITION', 'NORMAL', 'TANGENT', `TEXCOORD_${uvSet}`].map((name) =>
      blend(name, 3 * triangle),
    );
    return { position, normal, tangent, uv };
  });
}

export function trianglesOfStl(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  expect(bytes.length).toBe(84 + 50 * view.getUint32(80, true));
  return times(view.getUint32(80, true), (triangle) =>
    times(3, (corner) => times(3, (axis) => view.getFloat32(96 + 50 * triangle + 12 * corner + 4 * axis, true))),
  );
}

export const volumeOf = (triangles) => triangles.reduce((total, [a, b, c]) => total + dot(a, cross(b, c)) / 6, 0);

/** Once corners are welded by position, each edge is run along once in each direction. Returns Euler's characteristic. */
export function expectClosed(triangles) {
  const keys = triangles.map((corners) => corners.map(String));
  const edges = new Set(keys.flatMap(([a, b, c]) => [`${a} ${b}`, `${b} ${c}`, `${c} ${a}`]));
  expect(edges.size).toBe(3 * triangles.length);
  expect([...edges].filter((edge) => !edges.has(edge.split(' ').reverse().join(' ')))).toEqual([]);
  return new Set(keys.flat()).size - triangles.length / 2;
}
