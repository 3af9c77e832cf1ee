import { expect, test } from 'vitest';
import { encodeImage } from '../../dist/index.js';
import { decodeImage } from '../../dist/io/image/read-image.js';
import { renderScene } from '../helpers/scenes.js';

const FLOOR = { shape: 'plane', translate: [0, -1, 0] };

/** The true depth and the written level of each pixel. */
async function depthsOf(objects, bits) {
  const scene = { image: { width: 96, height: 54, samples: 1 }, camera: { position: [0, 1.5, 6] }, objects };
  const { depth } = (await renderScene(scene, { aov: ['depth'] })).aovs;
  const { values } = await decodeImage(Buffer.from(await encodeImage(depth, 'png', { depth: bits })));
  return Array.from(depth.pixels, (truth, i) => ({ truth, level: Math.round(values[i] * (2 ** bits - 1)) }));
}

test.each([8, 16])('in %d bits, depths keep their order before a floor that runs to the horizon', async (bits) => {
  const pixels = (await depthsOf([{ shape: 'sphere' }, FLOOR], bits)).sort((a, b) => a.truth - b.truth);
  expect(pixels.at(-1).truth).toBeGreaterThan(200);
  expect(pixels.every(({ truth, level }) => (truth === 0) === (level === 0))).toBe(true);
  expect(pixels.every(({ level }, i) => i === 0 || level >= pixels[i - 1].level)).toBe(true);
  const onBall = pixels.filter(({ truth }) => truth > 5.2 && truth < 6.2);
  expect(new Set(onBall.map(({ level }) => level)).size).toBeGreaterThanOrEqual(9);
});

test('depths of a bounded scene are linear, from 0 to the farthest', async () => {
  const pixels = await depthsOf([{ shape: 'sphere' }], 8);
  const farthest = Math.max(...pixels.map(({ truth }) => truth));
  for (const { truth, level } of pixels) expect(Math.abs(level - (255 * truth) / farthest)).toBeLessThan(0.501);
});
