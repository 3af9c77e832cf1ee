import { join } from 'node:path';
import { NodeIO } from '@gltf-transform/core';
import { describe, expect, test } from 'vitest';
import { fromSrgb } from '../../dist/support/srgb.js';
import { bakedGlb, pointsOn, samplerOf, volumeOf } from '../helpers/baking.js';
import { folderOf, imageOf, near, squareGltf } from '../helpers/dressed.js';
import { glbOf } from '../helpers/gltf.js';
import { CUBE, insideOut } from '../helpers/meshes.js';
import { largest, times, worstGap } from '../helpers/numbers.js';
import { riggedGlb } from '../helpers/rigged.js';

const BY_PLACE = { color: '0.5 + 0.25 * p' };
const rigged = await riggedGlb();
const original = (await new NodeIO().readBinary(rigged)).getRoot();
const folder = folderOf({ 'rigged.glb': rigged });
const bakedRig = (object) =>
  bakedGlb({ version: 2, objects: [{ shape: 'mesh', file: 'rigged.glb', ...object }] }, { folder, size: 256 });
const fileOf = (name, content) => join(folderOf({ [name]: content }), name);
const rowsOf = (accessor) => times(accessor.getCount(), (i) => accessor.getElement(i, []));
const primitiveIn = (root, name) =>
  root
    .listMeshes()
    .find((mesh) => mesh.getName() === name)
    .listPrimitives()[0];

/** The worst gap between a primitive's colours, read by the UV set that its material names, and `expected`. */
async function colorGap(primitive, expected) {
  const material = primitive.getMaterial();
  const color = await samplerOf(material.getBaseColorTexture());
  const points = pointsOn(primitive, undefined, material.getBaseColorTextureInfo().getTexCoord());
  return largest(points.map(({ uv, position }) => worstGap(color(uv).slice(0, 3).map(fromSrgb), expected(position))));
}

describe('a baked glTF model', async () => {
  const { root, warnings } = await bakedRig({ material: 'own', parts: { skin: BY_PLACE } });
  const arm = primitiveIn(root, 'limb');

  test('keeps its nodes, skins, animations, cameras and extras', () => {
    const outlineOf = (model) => ({
      nodes: model.listNodes().map((node) => ({
        name: node.getName(),
        children: node.listChildren().map((child) => child.getName()),
        matrix: node.getMatrix(),
        extras: node.getExtras(),
        parts: [node.getMesh(), node.getSkin(), node.getCamera()].map((part) => part?.getName()),
      })),
      joints: model.listSkins().map((skin) => skin.listJoints().map((joint) => joint.getName())),
      channels: model
        .listAnimations()
        .flatMap((animation) =>
          animation
            .listChannels()
            .map((channel) => [
              animation.getName(),
              channel.getTargetNode().getName(),
              rowsOf(channel.getSampler().getOutput()),
            ]),
        ),
    });
    expect([outlineOf(root), warnings]).toEqual([outlineOf(original), []]);
  });

  test("keeps each vertex's attributes and morph targets, though seams split the vertices", () => {
    const positions = rowsOf(arm.getAttribute('POSITION'));
    expect(positions.length).toBeGreaterThan(8);
    const expectEach = (accessor, make) =>
      expect(rowsOf(accessor)).toEqual(positions.map((place) => near(make(place))));
    expectEach(arm.getAttribute('_HEAT'), ([x, y, z]) => [x + 2 * y + 3 * z]);
    expectEach(arm.getAttribute('JOINTS_0'), ([, y]) => [y > 0 ? 1 : 0, 0, 0, 0]);
    expectEach(arm.getAttribute('TEXCOORD_0'), ([x, y]) => [0.5 + x / 4, 0.5 + y / 4]);
    expectEach(arm.listTargets()[0].getAttribute('POSITION'), ([x, , z]) => [x, 0, z]);
  });

  test('has new maps on a new UV set for the chosen part, and its other material as it was', async () => {
    expect(arm.getMaterial().getBaseColorTextureInfo().getTexCoord()).toBe(1);
    expect(await colorGap(arm, (position) => position.map((part) => 0.5 + 0.25 * part))).toBeLessThan(0.02);
    const [tyre, before] = [root, original].map((model) => primitiveIn(model, 'tyre'));
    expect(tyre.listSemantics()).toEqual(before.listSemantics());
    expect(tyre.getMaterial().getExtras()).toEqual({ name: 'rubber' });
    expect([...tyre.getMaterial().getBaseColorTexture().getImage()]).toEqual([
      ...original.listTextures()[0].getImage(),
    ]);
  });
});

test('nodes that share a mesh each get the pattern of their own place', async () => {
  const { root } = await bakedRig({ material: BY_PLACE });
  for (const node of root.listNodes().filter((each) => each.getName().startsWith('wheel'))) {
    const shift = node.getTranslation();
    const expected = (position) => position.map((part, axis) => 0.5 + 0.25 * (part + shift[axis]));
    expect(await colorGap(node.getMesh().listPrimitives()[0], expected)).toBeLessThan(0.02);
  }
});

test("a mix of a model's own material and a solid one is baked", async () => {
  const { root } = await bakedRig({ material: { mix: ['own', { color: [0, 0, 1] }], mask: 0.5 } });
  const left = root
    .listNodes()
    .find((node) => node.getName() === 'arm')
    .getMesh()
    .listPrimitives()[0];
  const color = await samplerOf(left.getMaterial().getBaseColorTexture());
  const { uv } = pointsOn(left, undefined, 1).find(({ position: [x] }) => x < -0.29);
  expect(color(uv).slice(0, 3).map(fromSrgb)).toEqual(near([0.5, fromSrgb(128 / 255) / 2, 0.5], 1));
});

test('a model that is copied or displaced says that it loses its rig', async () => {
  for (const change of [{ copies: 2 }, { displace: '0.01 * p.x' }]) {
    const { warnings, root } = await bakedRig({ material: BY_PLACE, ...change });
    expect([warnings, root.listSkins()]).toEqual([[expect.stringMatching(/one plain mesh/)], []]);
  }
});

test('a model that is wound inward comes back facing outward', async () => {
  const file = fileOf('inward.glb', await glbOf(insideOut(CUBE), ({ node }) => node()));
  const [primitive] = (await bakedGlb(file, { material: BY_PLACE })).primitives;
  const corners = [...primitive.getIndices().getArray()].map((i) =>
    primitive.getAttribute('POSITION').getElement(i, []),
  );
  expect(volumeOf(times(12, (i) => corners.slice(3 * i, 3 * i + 3)))).toBeGreaterThan(0);
});

test('UVs that a transform spreads over the map are used as it spreads them', async () => {
  const TEXCOORD_0 = [
    [0, 1],
    [1, 1],
    [1, 0],
    [0, 0],
  ].map((uv) => uv.map((part) => part / 16));
  const baseColorTexture = { index: 0, extensions: { KHR_texture_transform: { scale: [16, 16] } } };
  const model = squareGltf({
    attributes: { TEXCOORD_0 },
    material: { pbrMetallicRoughness: { baseColorTexture } },
    images: [await imageOf(2, 2, () => [9, 9, 9])],
    extensionsUsed: ['KHR_texture_transform'],
  });
  const { primitives, material, notes } = await bakedGlb(fileOf('packed.gltf', model), { material: BY_PLACE });
  const info = material.getBaseColorTextureInfo();
  const spread = info.getExtension('KHR_texture_transform')?.getScale()[0] ?? 1;
  expect([spread * primitives[0].getAttribute(`TEXCOORD_${info.getTexCoord()}`).getMax([])[0], notes]).toEqual([1, []]);
});

describe("a square's two UV islands", () => {
  const corners = [
    [-1, -1, 0],
    [1, -1, 0],
    [1, 1, 0],
    [-1, -1, 0],
    [1, 1, 0],
    [-1, 1, 0],
  ];
  const plyOf = (uvs) =>
    `ply\nformat ascii 1.0\nelement vertex 6\n${[...'xyz'].map((axis) => `property float ${axis}\n`).join('')}element face 2
property list uchar int vertex_indices\nproperty list uchar float texcoord\nend_header\n${corners.map((place) => place.join(' ')).join('\n')}
3 0 1 2 6 ${uvs.slice(0, 6).join(' ')}\n3 3 4 5 6 ${uvs.slice(6).join(' ')}\n`;

  test.each([
    ['are kept with a gap between them', [0.1, 0, 1, 0, 1, 0.9, 0, 0.1, 0.9, 1, 0, 1], []],
    ['are replaced if they touch', [0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 1, 1], [/no gap/]],
    ['are replaced if one is a speck', [0.1, 0, 1, 0, 1, 0.9, 0, 0.5, 0.02, 0.52, 0, 0.52], [/too few texels/]],
  ])('%s', async (_, uvs, expected) => {
    const { primitives, notes } = await bakedGlb({
      version: 2,
      objects: [{ shape: 'mesh', file: fileOf('square.ply', plyOf(uvs)), material: BY_PLACE }],
    });
    expect(notes).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
    expect(await colorGap(primitives[0], (position) => position.map((part) => 0.5 + 0.25 * part))).toBeLessThan(0.02);
  });
});
