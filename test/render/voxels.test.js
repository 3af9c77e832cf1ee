import { expect, test } from 'vitest';
import { loadScene, render } from '../../dist/index.js';
import { mean, worstGap } from '../helpers/numbers.js';

const cloudOf = (density, detail) =>
  loadScene({
    noise: 'improved',
    image: { width: 160, height: 160, samples: 28, bounces: 8, detail },
    camera: { position: [0, 0, 5], fov: 22 },
    background: 0,
    lights: [{ type: 'sun', from: [3, 1, -2], intensity: 3 }],
    objects: [{ shape: 'sphere', volume: { density, color: 0.9 } }],
  });

test.each([
  ['takes voxels', '25 * smoothstep(0, 0.1, 0.7 - length(p) + 0.6 * fbm(3 * p, 4))', true],
  ['is too fine for voxels', '80 * smoothstep(0, 0.02, fbm(12 * p, 3) - 0.15)', false],
])('a cloud that %s keeps its brightness, and its floats in any split', async (_, density, isSampled) => {
  const scene = await cloudOf(density, 1);
  const [sampled, exact] = [await render(scene), await render(await cloudOf(density, 0))];
  expect(Math.abs(mean(sampled.pixels) / mean(exact.pixels) - 1)).toBeLessThan(0.01);
  expect(worstGap([...sampled.pixels], [...exact.pixels]) > 0).toBe(isSampled);
  const row = await render(scene, { threads: 1, crop: { x: 37, y: 81, width: 50, height: 1 } });
  expect(row.pixels).toEqual(sampled.pixels.slice(3 * (81 * 160 + 37), 3 * (81 * 160 + 87)));
});
