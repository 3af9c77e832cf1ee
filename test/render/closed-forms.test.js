/** One quick check of each way that light travels. The slow tests have the many cases. */
import { describe, test } from 'vitest';
import { colorOf, expectNear, integral } from '../helpers/media.js';

const WHITE = [1, 1, 1];
const WHOLE_BALL = { type: 'orthographic', position: [0, 0, 6], height: 1.4 };

describe('in a furnace, what absorbs nothing vanishes', () => {
  test.each([
    ['paint', { material: { color: 1 } }],
    ['paint with hollows', { material: { color: 1 }, displace: '0.2 * sin(6 * p.x) * sin(6 * p.y)' }],
    ['a mirror', { material: { color: 1, metallic: 1, roughness: 0 } }],
    ['glass', { material: { transmission: 1 } }],
    ['rough glass', { material: { transmission: 1, roughness: 0.6 } }],
    ['wax', { material: { color: 1, subsurface: 0.3 } }],
    ['a cloud', { volume: { density: '4 + 4 * noise(2 * p)', anisotropy: 0.5 } }],
  ])('%s', async (_, keys) => {
    const scene = { camera: WHOLE_BALL, image: { bounces: 256, samples: 64 }, objects: [{ shape: 'sphere', ...keys }] };
    expectNear(await colorOf(scene), WHITE);
  });
});

test('a convex shape under an even sky shows its colour', async () => {
  const color = [0.2, 0.5, 0.9];
  expectNear(await colorOf({ camera: WHOLE_BALL, objects: [{ shape: 'sphere', material: { color } }] }), color, 0.002);
});

test('a volume dims and glows by the law of Beer and Lambert', async () => {
  const volume = { density: '0.6 + 0.5 * sin(3 * p.z + 1)', color: 0, emission: [0, 0.5, 2] };
  const left = Math.exp(-integral((z) => 0.6 + 0.5 * Math.sin(3 * z + 1), -1, 1));
  const expected = volume.emission.map((glow) => left + (1 - left) * glow);
  expectNear(await colorOf({ objects: [{ shape: 'sphere', volume }] }), expected);
});
