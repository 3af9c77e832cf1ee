/** A textured model for the benchmark and the gallery: an enamelled churn, turned on a lathe, with its maps. */
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { Document, NodeIO, type Texture } from '@gltf-transform/core';
import { KHRMaterialsClearcoat } from '@gltf-transform/extensions';
import sharp from 'sharp';

const [AROUND, ALONG] = [256, 200];
/** Its radius and its height, from the middle of the foot to that of the lid. */
// biome-ignore format: a table
const PROFILE = [[0, -1], [0.6, -1], [0.64, -0.98], [0.64, -0.86], [0.6, -0.84], [0.6, 0.15], [0.64, 0.18], [0.6, 0.26], [0.34, 0.56],
  [0.34, 0.76], [0.47, 0.84], [0.47, 0.9], [0.1, 0.95], [0.13, 1.08], [0, 1.1]];
const LENGTHS = PROFILE.slice(1).map(([radius, height], i) =>
  Math.hypot(radius - PROFILE[i][0], height - PROFILE[i][1]),
);
const WHOLE = LENGTHS.reduce((total, length) => total + length);

function onProfile(share: number): number[] {
  let [step, left] = [0, Math.min(1, Math.max(0, share)) * WHOLE];
  while (step < LENGTHS.length - 1 && left > LENGTHS[step]) left -= LENGTHS[step++];
  return PROFILE[step].map((from, axis) => from + ((PROFILE[step + 1][axis] - from) * left) / LENGTHS[step]);
}

function vertexAt(u: number, v: number): number[][] {
  const [below, [radius, height], above] = [-1, 0, 1].map((side) => onProfile(v + side / ALONG));
  const slope = Math.atan2(below[0] - above[0], above[1] - below[1]);
  const turned = (out: number, up: number): number[] => [
    out * Math.sin(2 * Math.PI * u),
    up,
    out * Math.cos(2 * Math.PI * u),
  ];
  return [turned(radius, height), turned(Math.cos(slope), Math.sin(slope)), [u, 1 - v]];
}

const isBare = (v: number): boolean => v < 0.22 || (v > 0.49 && v < 0.53) || v > 0.7;
const isBand = (v: number): boolean => Math.abs(v - 0.37) < 0.05;
const isLozenge = (u: number, v: number): boolean => Math.abs(((u * 14) % 1) - 0.5) * 2.6 + Math.abs(v - 0.37) * 28 < 1;

const PAINTS: Record<string, (u: number, v: number) => number[]> = {
  color: (u, v) =>
    isBare(v) ? [190, 192, 196] : isLozenge(u, v) ? [190, 52, 38] : isBand(v) ? [240, 232, 210] : [24, 110, 128],
  packed: (u, v) => (isBare(v) ? [255, 100 + 20 * Math.sin(u * 88 * Math.PI), 255] : [255, 80, 0]),
  normal: (u, v) => [128 + (v > 0.23 && v < 0.31 ? 70 * Math.sin(u * 120 * Math.PI) : 0), 128, 240],
  coat: (_, v) => [isBare(v) ? 0 : 255, 0, 0],
  coatRoughness: (u) => [0, 30 + 20 * Math.sin(u * 6 * Math.PI), 0],
};

/** It has three maps of this `side`, or five if it `hasCoat`. */
export async function writeChurn(file: string, side: number, hasCoat = false): Promise<void> {
  const document = new Document();
  const buffer = document.createBuffer();
  const mapOf = async (name: string): Promise<Texture> => {
    const levels = new Uint8Array(3 * side * side);
    for (let i = 0; i < side * side; i++)
      levels.set(PAINTS[name](((i % side) + 0.5) / side, 1 - i / side / side), 3 * i);
    const png = await sharp(levels, { raw: { width: side, height: side, channels: 3 } })
      .png()
      .toBuffer();
    return document.createTexture(name).setMimeType('image/png').setImage(png);
  };
  const material = document
    .createMaterial('enamel')
    .setBaseColorTexture(await mapOf('color'))
    .setMetallicRoughnessTexture(await mapOf('packed'))
    .setNormalTexture(await mapOf('normal'));
  if (hasCoat) {
    const coat = document
      .createExtension(KHRMaterialsClearcoat)
      .createClearcoat()
      .setClearcoatFactor(1)
      .setClearcoatRoughnessFactor(1);
    coat.setClearcoatTexture(await mapOf('coat')).setClearcoatRoughnessTexture(await mapOf('coatRoughness'));
    material.setExtension(coat.extensionName, coat);
  }
  const row = AROUND + 1;
  const vertices = Array.from({ length: row * (ALONG + 1) }, (_, i) =>
    vertexAt((i % row) / AROUND, Math.floor(i / row) / ALONG),
  );
  const quads = Array.from({ length: AROUND * ALONG }, (_, i) => i + Math.floor(i / AROUND));
  const indices = Uint32Array.from(
    quads.flatMap((first) => [0, 1, row + 1, 0, row + 1, row].map((step) => first + step)),
  );
  const primitive = document
    .createPrimitive()
    .setMaterial(material)
    .setIndices(document.createAccessor('', buffer).setArray(indices));
  for (const [i, name] of ['POSITION', 'NORMAL', 'TEXCOORD_0'].entries()) {
    const values = Float32Array.from(vertices.flatMap((vertex) => vertex[i]));
    primitive.setAttribute(
      name,
      document
        .createAccessor('', buffer)
        .setType(i < 2 ? 'VEC3' : 'VEC2')
        .setArray(values),
    );
  }
  document.createScene().addChild(document.createNode('churn').setMesh(document.createMesh().addPrimitive(primitive)));
  mkdirSync(dirname(file), { recursive: true });
  await new NodeIO().registerExtensions([KHRMaterialsClearcoat]).write(file, document);
}
