import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadScene, render } from '../../dist/index.js';
import { RgbePixels } from '../../dist/render/lighting/sky/pixels.js';
import { exrOf } from '../helpers/images.js';
import { times } from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

function sumsOf(color, width) {
  const pixels = new RgbePixels(width, 1);
  const sums = new Float64Array(width);
  pixels.setRow(0, Float32Array.from(times(width, () => color).flat()));
  pixels.sumRow(0, sums);
  return [...sums];
}

test('four bytes keep a pixel to within 0.8% at any brightness, and a patch to within 0.01%', () => {
  const check = (power, share, channel) => {
    const value = Math.fround((1 + share) * 2 ** power);
    const errors = sumsOf([0, 0, 0].with(channel, value), 500).map((sum) => sum / value - 1);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.008);
    expect(Math.abs(errors.reduce((total, error) => total + error) / 500)).toBeLessThan(1e-4);
  };
  const share = fc.float({ min: 0, max: 1, noNaN: true });
  fc.assert(fc.property(fc.integer({ min: -100, max: 100 }), share, fc.nat(2), check), { seed: 3 });
  expect([sumsOf([255, 1, 7], 3), sumsOf([0, 0, 0], 1)]).toEqual([[263, 263, 263], [0]]);
});

async function sceneUnder(bytes, scene = {}, length = bytes.length) {
  const image = join(temporaryFolder(), 'sky');
  writeFileSync(image, bytes);
  truncateSync(image, length);
  return loadScene({ background: { image }, objects: [], ...scene });
}

test('a sun of millions in a large sky lights a floor as its closed form says', async () => {
  const [width, height, top, side] = [4200, 2100, 600, 6];
  const sun = [3e6, 2e6, 1e5];
  const channels = { R: () => sun[0], G: () => sun[1], B: () => sun[2] };
  const bytes = exrOf({ channels, data: [50, top, 49 + side, top + side - 1], display: [0, 0, width - 1, height - 1] });
  const scene = await sceneUnder(bytes, {
    image: { width: 4, height: 4, samples: 256, integrator: 'path' },
    camera: { position: [0, 1, 0.1] },
    lights: [],
    objects: [{ shape: 'plane', material: { color: [1, 1, 1] } }],
  });
  const { pixels } = await render(scene, { threads: 1 });
  const sineSquared = (row) => Math.sin((Math.PI * row) / height) ** 2;
  const share = (side / width) * (sineSquared(top + side) - sineSquared(top));
  const means = times(3, (color) => pixels.reduce((total, value, i) => total + (i % 3 === color ? value / 16 : 0), 0));
  expect(means.map((mean, color) => mean / (share * sun[color]))).toEqual(times(3, () => expect.closeTo(1, 1.5)));
});

test('a sky past the limit is refused from its header, even in a file too long to read', async () => {
  await expect(sceneUnder(Buffer.from('#?RADIANCE\n\n-Y 16384 +X 32768\n'), {}, 2 ** 31 + 1)).rejects.toThrow(
    /sky: 32768 × 16384 is past the limit/,
  );
});

test('a cube map is not taken for latitude and longitude', async () => {
  const bytes = exrOf({ channels: { Y: () => 1 }, data: [0, 0, 0, 5], attributes: { envmap: Buffer.of(1) } });
  await expect(sceneUnder(bytes)).rejects.toThrow(/a cube map as a sky is not supported/);
});
