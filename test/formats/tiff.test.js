import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodeImage } from '../../dist/io/image/read-image.js';
import { expectDamageReadOrRefused } from '../helpers/damage.js';
import { pattern, tiffOf } from '../helpers/images.js';
import { times, worstGap } from '../helpers/numbers.js';

const fileOf = (name) => readFileSync(`test/data/images/${name}.tif`);
const valuesOf = async (layout) => [...(await decodeImage(tiffOf(layout))).values];

test.each([false, true])('integers of 1 to 32 bits, signed: %s, have their largest as 1', async (isSigned) => {
  for (let bits = 1; bits <= 32; bits++) {
    for (const channels of [1, 3]) {
      const most = 2 ** (bits - Number(isSigned)) - 1;
      const least = isSigned ? -most - 1 : 0;
      const rows = times(2, (y) => times(5 * channels, (i) => [most, least, Math.floor(most / 3), 0][(i + y) % 4]));
      const image = await decodeImage(tiffOf({ rows, bits, channels, isSigned }));
      const expected = rows.flat().map((level) => Math.max(-1, level / (most || 1)));
      expect(image, `${bits} bits`).toMatchObject({ width: 5, height: 2, channels, isFloat: false });
      expect(worstGap(expected, image.values), `${bits} bits`).toBeLessThan(1e-7);
    }
  }
});

const FILES = [
  ['uint32-tiled-lzw', 1e-7],
  ['int32-big-lzw', 1e-7],
  ['int16-planar-packbits', 2 ** -15],
  ['uint12-zip', 2 ** -12],
  ['float-zip', 0],
  ['double-zip', 0],
];

test.each(FILES)('%s, from libtiff, is read to within its precision', async (name, tolerance) => {
  expect(worstGap(pattern().pixels, (await decodeImage(fileOf(name))).values)).toBeLessThanOrEqual(tolerance);
});

test.each(FILES)('%s, when damaged, is read or refused', async (name) => {
  const whole = fileOf(name);
  await expect(decodeImage(whole.subarray(0, 200))).rejects.toThrow(/cut short/);
  await expectDamageReadOrRefused(whole);
});

test.each([
  ['white as zero', { bits: 3, rows: [[0, 7]], tags: { 262: [0] } }, [1, 0]],
  ['the lowest bit first', { bits: 1, rows: [[0, 0, 0, 0, 0, 0, 0, 1]], tags: { 266: [2] } }, [1, 0, 0, 0, 0, 0, 0, 0]],
  ['premultiplied alpha', { bits: 4, channels: 2, rows: [[3, 6]], tags: { 338: [1] } }, [0.5, 0.4]],
  ['channels past alpha', { bits: 8, channels: 5, rows: [[255, 0, 51, 255, 9]] }, [1, 0, 0.2, 1]],
  ['a private tag', { bits: 8, rows: [[51]], tags: { 40000: [1] } }, [0.2]],
  ['a palette', { bits: 1, rows: [[1, 0]], tags: { 262: [3], 320: [0, 65535, 0, 0, 65535, 0] } }, [1, 0, 0, 0, 0, 1]],
])('a TIFF with %s is read', async (_, layout, expected) => {
  expect(await valuesOf(layout)).toEqual(expected.map((value) => expect.closeTo(value, 6)));
});

test('the white of a CIELAB TIFF is white, to within a level', async () => {
  const values = await valuesOf({ bits: 8, channels: 3, rows: [[255, 0, 0]], tags: { 262: [8] } });
  expect(values).toEqual(Array(3).fill(expect.closeTo(1, 2)));
});

test.each([
  ['64-bit integers', { bits: 64 }],
  ['Zstandard', { tags: { 259: [50000] } }],
  ['complex numbers', { tags: { 339: [6] } }],
  ['differ in depth', { channels: 3, tags: { 258: [5, 6, 5] } }],
  ['CMYK', { bits: 32, channels: 4, tags: { 262: [5] } }],
  ['colour model number 32803', { tags: { 262: [32803] } }],
])('a valid TIFF is called unsupported for: %s', async (cause, layout) => {
  await expect(valuesOf({ rows: [times(12, () => 1)], bits: 8, ...layout })).rejects.toThrow(
    new RegExp(`^unsupported image: .*${cause}(?!.*(damaged|again))`),
  );
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  'orientation %d turns a picture as libvips does, at any depth',
  async (orientation) => {
    const layout = { rows: times(2, (y) => times(9, (i) => 9 * y + i)), channels: 3, tags: { 274: [orientation] } };
    const { data, info } = await sharp(tiffOf({ ...layout, bits: 8 }))
      .autoOrient()
      .raw()
      .toBuffer({ resolveWithObject: true });
    for (const bits of [8, 12, 16]) {
      const { width, height, values } = await decodeImage(tiffOf({ ...layout, bits }));
      expect([width, height]).toEqual([info.width, info.height]);
      expect(Array.from(values, (value) => Math.round(value * (2 ** bits - 1)))).toEqual([...data]);
    }
  },
);
