import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { ssim } from 'ssim.js';
import { describe, expect, test } from 'vitest';
import { analyze, createNoise, writeImage } from '../../dist/index.js';
import { readImage } from '../../dist/io/image/read-image.js';
import { differenceOf } from '../../dist/lab/quality/difference.js';
import { workspaceWith } from '../helpers/commands.js';
import { seededRandom, times } from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

function floatBytes(values, isLittleEndian) {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  for (const [i, value] of values.entries()) view.setFloat32(4 * i, value, isLittleEndian);
  return Buffer.from(view.buffer);
}

/** A 2 × 2 TIFF of float samples in one strip. */
function floatTiff(values) {
  const samples = values.length / 4;
  const tags = [
    [256, 2],
    [257, 2],
    [258, 32],
    [259, 1],
    [262, samples === 1 ? 1 : 2],
    [273, 8],
    [277, samples],
    [278, 2],
    [279, 4 * values.length],
    [339, 3],
  ];
  const words = (list) => Buffer.from(Uint16Array.from(list).buffer);
  const directory = words([tags.length, ...tags.flatMap(([tag, value]) => [tag, 3, 1, 0, value, 0]), 0, 0]);
  return Buffer.concat([Buffer.from('II'), words([42, 8 + 4 * values.length, 0]), floatBytes(values, true), directory]);
}

const raw = (levels, channels = 1) => sharp(levels, { raw: { width: 2, height: 2, channels } });
const BYTES = Uint8Array.of(0, 51, 102, 255);
const WORDS = Uint16Array.of(1, 13_108, 26_214, 65_535);
const FLOATS = [-2, 0.2, 0.4, 7];
const tripled = (values) => [...values].flatMap((value) => [value, value, value]);
const pfm = (header, values, isLittleEndian) =>
  Buffer.concat([Buffer.from(header), floatBytes(values, isLittleEndian)]);

async function saved(name, bytes) {
  const file = join(temporaryFolder(), name);
  writeFileSync(file, await bytes);
  return file;
}

describe('an image is read as the numbers that it stores', () => {
  test.each([
    ['grey.png', () => raw(BYTES).toColourspace('b-w').png().toBuffer(), [0, 0.4, 1]],
    ['palette.PNG', () => raw(BYTES).png({ palette: true }).toBuffer(), [0, 0.4, 1]],
    [
      'alpha.png',
      () =>
        raw(Uint8Array.of(0, 9, 51, 9, 102, 9, 255, 9), 2)
          .png()
          .toBuffer(),
      [0, 0.4, 1],
    ],
    ['deep.png', () => raw(WORDS).toColourspace('grey16').png().toBuffer(), [1 / 65_535, 0.4 + 0.5 / 65_535, 1]],
    [
      'deep.tif',
      () =>
        raw(Uint16Array.from(tripled(WORDS)), 3)
          .toColourspace('rgb16')
          .tiff({ compression: 'lzw' })
          .toBuffer(),
      [1 / 65_535, 0.4 + 0.5 / 65_535, 1],
    ],
    ['float.tiff', () => floatTiff(FLOATS), [-2, 1.4, 7]],
    ['float-colour.tif', () => floatTiff(tripled(FLOATS)), [-2, 1.4, 7]],
    ['grey.pfm', () => pfm('Pf\n2 2\n1.0\n', FLOATS, false), [-2, 1.4, 7]],
    ['windows.pfm', () => pfm('PF\r\n2 2\r\n-1.000000\r\n', tripled(FLOATS), true), [-2, 1.4, 7]],
  ])('%s', async (name, make, expected) => {
    const { min, mean, max } = (await analyze(await saved(name, make()))).metrics;
    expect([min, mean, max]).toEqual(expected.map((value) => expect.closeTo(value, 6)));
  });

  test('unless its sRGB curve is to be decoded', async () => {
    const file = await saved(
      'a.png',
      raw(Uint8Array.of(188, 188, 188, 188))
        .png()
        .toBuffer(),
    );
    expect((await analyze(file, { srgb: true })).metrics.mean).toBeCloseTo(0.503, 3);
  });

  test('with the top row first', async () => {
    expect([...(await readImage(await saved('a.pfm', pfm('Pf 1 2 -1\n', [1, 2], true)))).values]).toEqual([2, 1]);
  });

  test.each([
    ['short.pfm', () => pfm('Pf\n9 9\n-1\n', FLOATS, true), /short.pfm: the file is cut short/],
    ['huge.pfm', () => pfm('PF\n99999 99999\n-1\n', FLOATS, true), /past the limit/],
    ['hole.pfm', () => pfm('Pf\n2 1\n-1\n', [0, NaN], true), /the pixel at 1, 0 is NaN/],
    ['text.png', () => 'hello', /text.png: cannot be read as an image/],
    [
      'cut.png',
      async () =>
        (
          await sharp(Buffer.from(times(4096, (i) => (i * i) % 251)), { raw: { width: 64, height: 64, channels: 1 } })
            .png()
            .toBuffer()
        ).subarray(0, 300),
      /cut.png: cannot be read as an image/,
    ],
  ])('and %s is refused', async (name, make, message) => {
    await expect(analyze(await saved(name, make()))).rejects.toThrow(message);
  });
});

describe('diff', () => {
  test('gives the similarity that another implementation does', () => {
    const [noise, random, width, height] = [createNoise('improved'), seededRandom(51), 60, 45];
    const first = times(width * height, (i) => Math.round(128 + 120 * noise.at((i % width) / 7, i / width / 7, 0.4)));
    const second = first.map((level) => Math.round(0.8 * level + random(0, 40)));
    const ours = [first, second].map((levels) => ({
      width,
      height,
      channels: 1,
      values: Float32Array.from(levels, (level) => level / 255),
    }));
    const theirs = [first, second].map((levels) => ({
      width,
      height,
      data: Uint8ClampedArray.from(levels.flatMap((level) => [level, level, level, 255])),
    }));
    const { mssim } = ssim(...theirs, { ssim: 'original', downsample: false });
    expect([differenceOf(...ours).difference.ssim, mssim < 0.9]).toEqual([expect.closeTo(mssim, 4), true]);
  });

  test('reports the error, writes the difference, and fails past its threshold', async () => {
    const { run, folder } = workspaceWith();
    const write = (name, pixels) =>
      writeImage({ width: 2, height: 1, pixels: Float32Array.from(pixels) }, join(folder, name));
    await Promise.all([
      write('a.pfm', [0, 0, 0, 1, 1, 1]),
      write('a.png', [0, 0, 0, 1, 1, 1]),
      write('b.pfm', [0, 0, 0, 1.25, 1.25, 1.25]),
    ]);
    const { status, stdout } = run('diff', 'a.pfm', 'b.pfm', '--threshold', '0.17', '-o', 'd.png', '--json');
    expect([status, JSON.parse(stdout)]).toMatchObject([
      1,
      { rmse: expect.closeTo(0.25 / Math.SQRT2, 9), psnr: expect.closeTo(15.05, 2), maxDifference: 0.25 },
    ]);
    expect([...(await readImage(join(folder, 'd.png'))).values]).toEqual([0, 1]);
    expect(run('diff', 'a.png', 'b.pfm', '--threshold', '0', '--require', 'psnr>99').status).toBe(0);
    await writeImage({ width: 1, height: 2, pixels: new Float32Array(6) }, join(folder, 'c.png'));
    expect(run('diff', 'a.png', 'c.png')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/2 × 1, but c.png is 1 × 2/),
    });
  });
});
