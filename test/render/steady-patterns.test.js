import { describe, expect, test } from 'vitest';
import { beam, meanColor, picture } from '../helpers/media.js';
import { blockOf, CUBE, joined, objOf } from '../helpers/meshes.js';
import { mean, worstGap } from '../helpers/numbers.js';

const BOUNDS = [
  [-2, -2, -2],
  [2, 2, 2],
];

describe.each(['checker(2 * p)', 'brick_random(p, vec3(0.5, 0.25, 0.5))'])('%s', (emission) => {
  const material = { emission };
  const lookAt = (object, position, target) =>
    picture({
      files: { 'cube.obj': objOf(CUBE) },
      image: { width: 24, height: 24, samples: 4 },
      camera: { position, target, fov: 40 / Math.hypot(...position) },
      objects: [object],
    });

  test.each([
    ['a rounded box', { shape: 'box', rounding: 0.1, material }],
    ['a mesh', { shape: 'mesh', file: 'cube.obj', material }],
    ['a field', { shape: 'implicit', field: 'box_distance(p, 2)', bounds: BOUNDS, material }],
    ['a later part', { shape: 'union', material, of: [{ shape: 'sphere', radius: 0.9 }, { shape: 'box' }] }],
    ['a cut', { shape: 'intersection', material, of: [{ shape: 'sphere', radius: 5 }, { shape: 'box' }] }],
    ['a turned part', { shape: 'union', rotate: [0, -40, 0], of: [{ shape: 'box', rotate: [0, 40, 0], material }] }],
  ])('is as clean on the faces of %s as on an exact box', async (_, object) => {
    for (const [position, target] of [
      [
        [1, 2, 6],
        [0, 0, 1],
      ],
      [
        [-70, 20, 10],
        [-1, 0, 0],
      ],
      [
        [0.3, -2, -0.2],
        [0, -1, 0],
      ],
    ]) {
      const [exact, traced] = [
        await lookAt({ shape: 'box', material }, position, target),
        await lookAt(object, position, target),
      ];
      expect(mean(exact.pixels.map((value, i) => Math.abs(value - traced.pixels[i])))).toBeLessThan(0.002);
    }
  });
});

describe("a part's pattern does not depend on where another part is", () => {
  const material = { emission: '0.5 + fbm(3 * p, 4) + 0.1 * occlusion(0.2)' };
  const unionWith = (z, first, more) => ({
    objects: [
      { shape: 'union', material, ...more, of: [first, { shape: 'sphere', radius: 0.3, translate: [0, 0, z] }] },
    ],
  });

  test.each([
    ['in a union', (z) => unionWith(z, { shape: 'box', size: 1.5 })],
    ['on a thin part', (z) => unionWith(3 * z, { shape: 'torus', radius: 0.5, tube: 0.05, rotate: [70, 0, 0] })],
    ['under displace', (z) => unionWith(z, { shape: 'box', size: 1.5 }, { displace: '0.05 * noise(4 * p)' })],
    [
      'in a mesh',
      (z) => ({
        files: {
          'a.obj': objOf(joined(blockOf([-0.7, -0.7, -0.7], [0.7, 0.7, 0.7]), blockOf([0, 0, z], [0.5, 0.5, z + 0.5]))),
        },
        objects: [{ shape: 'mesh', file: 'a.obj', material }],
      }),
    ],
  ])('%s', async (_, sceneAt) => {
    const view = { camera: { ...beam(), height: 1.45 }, background: 0, image: { width: 32, height: 32, samples: 1 } };
    // The other part shows through the ring, so only the pixels away from the middle count.
    const rimOf = ({ pixels }) =>
      pixels.filter((_, i) => Math.hypot((Math.floor(i / 3) % 32) - 15.5, Math.floor(i / 96) - 15.5) > 8);
    const [first, ...others] = await Promise.all([-4, -4.37, -5, -11].map((z) => picture({ ...view, ...sceneAt(z) })));
    expect(meanColor(first)[0]).toBeGreaterThan(0.02);
    for (const other of others) expect(worstGap(rimOf(other), rimOf(first))).toBeLessThan(1e-3);
  });
});
