import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { FloatType } from 'three';
import { EXRLoader } from 'three/examples/jsm/loaders/EXRLoader.js';
import { describe, expect, test } from 'vitest';
import { InputError, writeImage } from '../../dist/index.js';
import { decodeImage, readImage } from '../../dist/io/image/read-image.js';
import { workspaceWith } from '../helpers/commands.js';
import { CUBE, objOf } from '../helpers/meshes.js';
import { times, worstGap } from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

async function written(image, extension, options) {
  const file = join(temporaryFolder(), `a.${extension}`);
  await writeImage(image, file, options);
  return readFileSync(file);
}

const readExr = (bytes) => new EXRLoader().setDataType(FloatType).parse(new Uint8Array(bytes).buffer);

test('an EXR holds the floats untouched, as another reader finds them', async () => {
  const image = {
    width: 1,
    height: 40,
    pixels: Float32Array.from(times(120, (i) => (i - 9) * 1.1 ** i)),
    alpha: Float32Array.from(times(40, (i) => i / 40)),
    exposure: 3,
    tonemap: 'filmic',
  };
  expect([...readExr(await written(image, 'exr')).data]).toEqual(
    times(40, (i) => [...image.pixels.subarray(3 * i, 3 * i + 3), image.alpha[i]])
      .toReversed()
      .flat(),
  );
});

test.each([
  ['png', 8, 0],
  ['png', 16, 0],
  ['tif', 16, 0],
  ['webp', 8, 3],
  ['avif', 8, 3],
])('a .%s of %d bits has straight alpha, so its edges keep their colour', async (extension, depth, tolerance) => {
  const alpha = Float32Array.from(times(256, (i) => (i % 16 < 8 ? 0.2 : 1)));
  const pixels = new Float32Array(768).map((_, i) => 0.5 * alpha[Math.floor(i / 3)]);
  const bytes = await written({ width: 16, height: 16, pixels, alpha }, extension, { depth });
  const levels = await sharp(bytes).raw().toBuffer();
  const expected = Array.from(alpha).flatMap((coverage) => [188, 188, 188, Math.round(255 * coverage)]);
  expect(worstGap(expected, levels)).toBeLessThanOrEqual(tolerance);
  expect((await sharp(bytes).metadata()).depth).toBe(depth === 8 ? 'uchar' : 'ushort');
});

test('the filmic tone map keeps black and middle grey, and tells highlights apart', async () => {
  const pixels = Float32Array.from([0, 0.18, 1, 2, 4, 1e30].flatMap((value) => [value, value, value]));
  const [black, grey, ...bright] = (
    await sharp(await written({ width: 6, height: 1, pixels, tonemap: 'filmic' }, 'png'))
      .raw()
      .toBuffer()
  ).filter((_, i) => i % 3 === 0);
  expect([black, Math.abs(grey - 118) < 4, new Set(bright).size, bright[3]]).toEqual([0, true, 4, 255]);
});

describe('a sky that OpenImageIO wrote', () => {
  test.each(['piz.exr', 'tiled.exr', 'packed.hdr'])('as %s is read', async (name) => {
    const { width, height, values } = await readImage(`test/data/skies/${name}`);
    const corners = [0, 15, 112, 127].flatMap((pixel) => [...values.subarray(3 * pixel, 3 * pixel + 3)]);
    expect([width, height, corners]).toEqual([16, 8, [8, 0, 0, 0, 4, 0, 0, 0, 2, 0.5, 0.5, 0.5]]);
  });

  test('with the lossy DWA compression is read', async () => {
    const { width, height, channels, values } = await readImage('test/data/skies/dwa.exr');
    const corners = [0, 63, 1984, 2047].flatMap((pixel) => [
      ...values.subarray(channels * pixel, channels * pixel + 3),
    ]);
    expect([width, height]).toEqual([64, 32]);
    expect(worstGap([8, 1, 1, 1, 4, 1, 1, 1, 2, 0.5, 0.5, 0.5], corners)).toBeLessThan(0.2);
  });

  test('with DWA and then damaged is refused', async () => {
    const whole = readFileSync('test/data/skies/dwa.exr');
    await expect(decodeImage(whole.subarray(0, -9))).rejects.toThrow(/download it again/);
  });

  test('with a changed coefficient of DWA, which no reader can notice, has the mean that OpenImageIO gives', async () => {
    const { values } = await decodeImage(readFileSync('test/data/skies/dwa.exr').fill(255, 2102, 2103));
    const meanOf = (color) => values.reduce((sum, value, i) => sum + (i % 3 === color ? value : 0), 0) / 2048;
    expect(worstGap(times(3, meanOf), [2.618403, 1.624507, 1.128141])).toBeLessThan(1e-3);
  });

  test.each(['piz.exr', 'packed.hdr'])('as %s and then damaged is read or refused', async (name) => {
    const whole = readFileSync(`test/data/skies/${name}`);
    await expect(decodeImage(whole.subarray(0, -9))).rejects.toThrow(/download it again/);
    const check = async (changes) => {
      const bytes = Buffer.from(whole);
      for (const [place, value] of changes) bytes[place] = value;
      await decodeImage(bytes).catch((error) => expect(error).toBeInstanceOf(InputError));
    };
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 3 }), check),
      { numRuns: 200 },
    );
  });
});

test("Radiance's flat pixels, old runs, exposure and row order are read", async () => {
  const bytes = Buffer.concat([
    Buffer.from('#?RGBE\nEXPOSURE=2\n\n+Y 2 +X 3\n'),
    Buffer.from([128, 64, 0, 130, 1, 1, 1, 2, 0, 0, 128, 129, 1, 1, 1, 2]),
  ]);
  expect([...(await decodeImage(bytes)).values]).toEqual(
    [...times(3, () => [0, 0, 0.5]), ...times(3, () => [1, 0.5, 0])].flat(),
  );
});

test.each([
  ['XYZ colours', '#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\nabcd'],
  ['stored by columns', '#?RADIANCE\n\n+X 1 -Y 1\nabcd'],
  ['BMP', 'BMabcd\0\0\0\0abcd'],
  ['JPEG XL', '\xff\nabcd'],
  ['Netpbm', 'P6 1 1 255 abc'],
])('a valid image is called unsupported for: %s', async (cause, text) => {
  await expect(decodeImage(Buffer.from(text, 'latin1'))).rejects.toThrow(
    new RegExp(`^unsupported image: .*${cause}(?!.*(damaged|again))`),
  );
});

test('a JPEG of a kind that its codec lacks is called unsupported', async () => {
  const bytes = await written({ width: 1, height: 1, pixels: new Float32Array(3) }, 'jpg');
  // From a baseline frame to a hierarchical one.
  bytes[bytes.indexOf('ffc0', 0, 'hex') + 1] = 0xc5;
  await expect(decodeImage(bytes)).rejects.toThrow(/^unsupported image: .*JPEG process/);
});

test('a mesh file renders by itself, framed and lit, with its layers beside it', () => {
  const { run, read } = workspaceWith({
    'Model.OBJ': objOf({ ...CUBE, points: CUBE.points.map((point) => point.map((part) => 900 + 40 * part)) }),
  });
  const { stdout } = run(
    'render',
    'Model.OBJ',
    '--width',
    '32',
    '--samples',
    '4',
    '--aov',
    'depth,normal',
    '--set',
    'image.transparent=true',
    '-o',
    'a.exr',
    '--json',
  );
  expect(JSON.parse(stdout).aovs).toEqual({ depth: 'a.depth.exr', normal: 'a.normal.exr' });
  const [color, depth] = ['a.exr', 'a.depth.exr'].map((name) => readExr(read(name)).data);
  const border = times(32, (i) => [i, 32 * i, 32 * i + 31, 992 + i]).flat();
  const middle = 4 * (16 * 32 + 16);
  expect([
    border.filter((pixel) => color[4 * pixel + 3] > 0),
    color[middle + 3],
    times(16, (i) => color[middle + 4 * (i - 8)]).filter((red) => red > 0.1).length > 8,
    depth[middle],
  ]).toEqual([[], 1, true, expect.closeTo(3.2, 0.5)]);
  expect(run('render', 'model.fbx')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: model.fbx.*not a supported kind of mesh/),
  });
});
