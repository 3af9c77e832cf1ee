import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diff, encodeImage, writeImage } from '../../dist/index.js';
import { decodeImage } from '../../dist/io/image/read-image.js';
import { fromSrgb } from '../../dist/support/srgb.js';
import { exrOf } from '../helpers/images.js';
import { worstGap } from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

const pixelOf = (color, alpha, more) => ({
  width: 1,
  height: 1,
  pixels: Float32Array.from(color),
  alpha: Float32Array.of(alpha),
  ...more,
});

/** The linear colour of a one-pixel file over black, and its alpha. */
async function overBlack(image, format, depth) {
  const [red, green, blue, alpha = 1] = (await decodeImage(Buffer.from(await encodeImage(image, format, { depth }))))
    .values;
  return { color: [red, green, blue].map((level) => fromSrgb(level) * alpha), alpha };
}

const GLOWS = [
  [[0.761, 0.285, 0.048], 0.095],
  [[0.3, 0.1, 0.5], 0],
  [[0.01, 0.004, 0.002], 0.001],
  [[6, 0.5, 0.2], 0.3],
];

test.each(GLOWS)('a glow of %j with an alpha of %d looks the same over black', async (color, alpha) => {
  for (const more of [{}, { exposure: 1 }, { tonemap: 'filmic' }]) {
    const image = pixelOf(color, alpha, more);
    const opaque = await overBlack({ ...image, alpha: undefined }, 'png', 16);
    for (const [format, depth] of [
      ['png', 8],
      ['png', 16],
      ['tif', 16],
    ]) {
      const { color: found } = await overBlack(image, format, depth);
      expect(worstGap(found, opaque.color) / Math.max(...found)).toBeLessThan(more.tonemap ? 0.03 : 0.01);
    }
  }
});

test('a surface that is no brighter than white keeps its alpha', async () => {
  expect((await overBlack(pixelOf([0.25, 0.1, 0], 0.25), 'png', 16)).alpha).toBeCloseTo(0.25, 4);
});

test.each([[[0.4, 0.2, 0.1], 0.5], ...GLOWS])(
  '%j with an alpha of %d is the same in an EXR and a PNG',
  async (color, alpha) => {
    const image = pixelOf(color, alpha);
    const [exr, png] = ['a.exr', 'a.png'].map((name) => join(temporaryFolder(), name));
    await writeImage(image, exr);
    await writeImage(image, png, { depth: 16 });
    expect((await diff(exr, png)).maxDifference).toBeLessThan(1e-4);
    expect((await diff(exr, image)).maxDifference).toBe(0);
  },
);

test("an EXR's colour counts even where its alpha is 0", async () => {
  const [dark, glowing] = [0, 0.5].map((value) => {
    const file = join(temporaryFolder(), 'a.exr');
    writeFileSync(
      file,
      exrOf({ channels: { R: () => value, G: () => 0, B: () => 0, A: () => 0 }, data: [0, 0, 1, 1] }),
    );
    return file;
  });
  expect((await diff(dark, glowing)).maxDifference).toBe(0.5);
});
