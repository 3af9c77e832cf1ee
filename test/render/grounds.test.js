import { describe, expect, test } from 'vitest';
import { meanColor, picture } from '../helpers/media.js';
import { objOf } from '../helpers/meshes.js';
import { worstGap } from '../helpers/numbers.js';

const quadOf = (half, heightAt = () => 0) =>
  objOf({
    points: [
      [-1, -1],
      [-1, 1],
      [1, 1],
      [1, -1],
    ].map(([x, z]) => [half * x, heightAt(half * x, half * z), half * z]),
    faces: [[0, 1, 2, 3]],
  });
const MESH = { shape: 'mesh', file: 'quad.obj' };

describe('a thin thing casts the same shadow on a huge ground as on a plane', () => {
  const seenOn = async (ground, quad, tilt = 0) => {
    const coin = { shape: 'box', size: [0.02, 0.002, 0.02], translate: [0, 0.001, 0], rotate: [0, 0, tilt] };
    const scene = {
      files: { 'quad.obj': quad ?? '' },
      image: { width: 24, height: 24, samples: 16 },
      camera: { position: [0.01, 0.08, 0.03], fov: 35 },
      lights: [{ type: 'sun', from: [1, 0.3, 0.4] }],
      background: 0.1,
      objects: [coin, { ...ground, material: { color: '0.6 + 0.2 * checker(100 * world.xz + 0.31)' } }],
    };
    return (await picture(scene)).pixels;
  };
  const SLOPE = 1 / 8;
  const TILT = (Math.atan(SLOPE) * 180) / Math.PI;

  test.each([
    ['two triangles', MESH, quadOf(1e5)],
    ['two triangles that are scaled up', { ...MESH, scale: 1e4 }, quadOf(1)],
    ['two triangles on a slope', MESH, quadOf(1e4, (x) => SLOPE * x), TILT],
    ['a ball', { shape: 'sphere', radius: 1e4, translate: [0, -1e4, 0] }],
    ['a ball that is scaled up', { shape: 'sphere', scale: 1e3, translate: [0, -1e3, 0] }],
  ])('of %s', async (_, ground, quad, tilt = 0) => {
    const onPlane = await seenOn({ shape: 'plane', rotate: [0, 0, tilt] }, undefined, tilt);
    expect(worstGap(await seenOn(ground, quad, tilt), onPlane)).toBeLessThan(0.05);
  });
});

test.each([
  ['a plane', { shape: 'plane' }],
  ['hills', { shape: 'plane', displace: '0.2 * sin(p.x) * sin(p.z)' }],
  ['a slope', { shape: 'plane', rotate: [3, 0, 2] }],
  ['a slab', { shape: 'box', size: [90, 0.2, 90] }],
  ['two triangles', MESH],
])("an orthographic camera's rays start above %s", async (_, ground) => {
  const { pixels } = await picture({
    files: { 'quad.obj': quadOf(50) },
    image: { width: 16, height: 16, samples: 4 },
    camera: { type: 'orthographic', position: [4, 1, 4], height: 6 },
    background: 0,
    objects: [
      { ...ground, translate: [0, -1, 0], material: { emission: 'step(0, n.y) * step(0, view.y * dot(n, view))' } },
    ],
  });
  expect(new Set(pixels)).toEqual(new Set([1]));
});

test.each([
  ['a rug in a floor', { shape: 'plane' }, { shape: 'box', size: [2, 0.2, 2], translate: [0, -0.1, 0] }],
  ['a decal on a block', { shape: 'box', size: [5, 1.4, 5], translate: [0, -0.7, 0] }, MESH],
  [
    'a traced inlay',
    { shape: 'cylinder', radius: 3, translate: [0, -1, 0] },
    { shape: 'box', rounding: 0.1, translate: [0, -1, 0] },
  ],
])('of two faces in one plane the smaller shows: %s', async (_, large, small) => {
  const objects = [
    { ...small, material: { emission: 1 } },
    { ...large, material: { color: 0 } },
  ];
  const scene = { files: { 'quad.obj': quadOf(1) }, camera: { position: [3, 7, 5], fov: 4 }, image: { samples: 16 } };
  for (const order of [objects, objects.toReversed()])
    expect(meanColor(await picture({ ...scene, objects: order }))[0]).toBe(1);
});
