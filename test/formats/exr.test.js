import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { FloatType, HalfFloatType } from 'three';
import { EXRLoader } from 'three/examples/jsm/loaders/EXRLoader.js';
import { describe, expect, test } from 'vitest';
import { encodeImage } from '../../dist/index.js';
import { halfValues, toHalf } from '../../dist/io/image/half.js';
import { decodeImage } from '../../dist/io/image/read-image.js';
import { expectDamageReadOrRefused } from '../helpers/damage.js';
import { exrOf, floats, integers, pattern } from '../helpers/images.js';
import { times, worstGap } from '../helpers/numbers.js';

const fileOf = (name) => readFileSync(`test/data/images/${name}.exr`);
const decoded = (name) => decodeImage(fileOf(name));
const valuesOf = async (layout) => [...(await decodeImage(exrOf({ data: [0, 0, 0, 0], ...layout }))).values];
const constants = (values) => Object.fromEntries(Object.entries(values).map(([name, value]) => [name, () => value]));

describe("a file from OpenEXR's own library", () => {
  const { pixels } = pattern();

  test.each(['rle', 'zips', 'zip', 'piz', 'pxr24'])('with %s compression and mixed types is exact', async (name) => {
    const withAlpha = times(37 * 35, (i) => [...pixels.subarray(3 * i, 3 * i + 3), pixels[3 * i + 1]]).flat();
    expect(await decoded(name)).toMatchObject({ width: 37, height: 35, values: Float32Array.from(withAlpha) });
  });

  test('with more words than the signed wavelet of PIZ can hold is exact', async () => {
    expect(worstGap((await decoded('piz-wrapping')).values, pattern(180, 32, true).pixels)).toBe(0);
  });

  test.each([
    ['b44', 0],
    ['b44a', 0],
    ['dwaa', 0.002],
    ['dwab', 0.002],
    ['dwaa-tiled', 0.002],
    ['dwaa-layered', 0.002],
  ])('with lossy %s is as OpenImageIO reads it', async (name, tolerance) => {
    const { values } = await decoded(name);
    const peer = (await decoded(`decoded/${name}`)).values;
    expect(values.length).toBe(peer.length);
    expect(worstGap(values, peer)).toBeLessThanOrEqual(tolerance);
  });

  test.each(['mipmap', 'ripmap', 'multi-part', 'multi-view'])('as a %s gives its main picture', async (name) => {
    expect((await decoded(name)).values).toEqual(pixels);
  });

  test('converted to ACES comes back as it was', async () => {
    expect(worstGap((await decoded('aces')).values, pixels)).toBeLessThan(0.002);
  });

  test.each(['rle', 'zip', 'piz', 'pxr24', 'b44a', 'dwaa', 'dwaa-tiled', 'multi-part'])(
    'as %s and then damaged is read or refused',
    async (name) => {
      const whole = fileOf(name);
      await expect(decodeImage(whole.subarray(0, -9))).rejects.toThrow(/cut short/);
      await expectDamageReadOrRefused(whole);
    },
  );
});

test('the picture is the display window, and is 0 where there is no data', async () => {
  const side = fc.tuple(fc.integer({ min: -6, max: 6 }), fc.nat(7));
  const window = fc.tuple(side, side).map(([[x, width], [y, height]]) => [x, y, x + width, y + height]);
  const Y = (x, y) => 1000 + x + 32 * y;
  const check = async (data, display) => {
    const [left, top, right, bottom] = display;
    const at = (x, y) => (x >= data[0] && y >= data[1] && x <= data[2] && y <= data[3] ? [Y(x, y), 1] : [0, 0]);
    const expected = times(bottom - top + 1, (y) => times(right - left + 1, (x) => at(left + x, top + y)));
    expect(await valuesOf({ channels: { Y, A: () => 1 }, data, display })).toEqual(expected.flat(2));
  };
  await fc.assert(fc.asyncProperty(window, window, check), { numRuns: 200, seed: 1 });
});

test.each([
  [{ G: 2 }, [2]],
  [{ Z: -7 }, [-7]],
  [{ Y: 2, Z: 9 }, [2]],
  [{ R: 1, G: 2 }, [1, 2, 0]],
  [{ red: 1, green: 2, blue: 3 }, [1, 2, 3]],
  [{ 'N.X': 1, 'N.Y': 2, 'N.Z': 3 }, [1, 2, 3]],
  [{ Y: 5, 'left.R': 1, 'left.G': 2, 'left.B': 3 }, [5]],
  [{ Z: 5, 'a.R': 1, 'a.G': 2, 'a.B': 3 }, [1, 2, 3]],
  [{ R: NaN, G: Infinity, B: -Infinity }, [NaN, Infinity, -Infinity]],
])('the channels %o give %o', async (channels, expected) => {
  expect(await valuesOf({ channels: constants(channels) })).toEqual(expected);
});

test('whole numbers are shares of white in a colour, and themselves in data', async () => {
  expect(await valuesOf({ channels: constants({ R: 0, G: 2 ** 31, B: 2 ** 32 - 1 }), isUint: true })).toEqual([
    0, 0.5, 1,
  ]);
  expect(await valuesOf({ channels: constants({ id: 77 }), isUint: true })).toEqual([77]);
});

describe('colour', () => {
  const XYZ = floats(1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3);
  const ACES_CG = floats(0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767);
  /** The first column of the published matrix from ACEScg to Rec. 709. */
  const ACES_CG_RED = [1.7051, -0.1303, -0.024];

  test.each([
    ['red in XYZ', { chromaticities: XYZ }, [0.4124, 0.2126, 0.0193], [1, 0, 0]],
    ['D65 in XYZ', { chromaticities: XYZ }, [0.9505, 1, 1.089], [1, 1, 1]],
    ['an adopted D50', { chromaticities: XYZ, adoptedNeutral: floats(0.3457, 0.3585) }, [0.9643, 1, 0.8251], [1, 1, 1]],
    ['white in ACEScg', { chromaticities: ACES_CG }, [1, 1, 1], [1, 1, 1]],
    ['red in ACEScg', { chromaticities: ACES_CG }, [1, 0, 0], ACES_CG_RED],
    ['a space by its name', { colorInteropID: Buffer.from('lin_ap1_scene') }, [1, 0, 0], ACES_CG_RED],
    ['an ACES container', { acesImageContainerFlag: integers(1) }, [1, 0, 0], [2.5217, -0.2765, -0.0154]],
    ['chromaticities of zeros', { chromaticities: Buffer.alloc(32) }, [1, 2, 3], [1, 2, 3]],
  ])('%s is converted', async (_, attributes, [R, G, B], expected) => {
    expect(worstGap(await valuesOf({ channels: constants({ R, G, B }), attributes }), expected)).toBeLessThan(1e-3);
  });

  test('an infinite sun stays one', async () => {
    const channels = constants({ R: Infinity, G: Infinity, B: Infinity });
    expect(await valuesOf({ channels, attributes: { chromaticities: XYZ } })).toEqual(times(3, () => Infinity));
  });

  test('subsampled chroma is interpolated, and gives back the luminance', async () => {
    const Y = (x, y) => 1 + ((x + y) & 1);
    const RY = (x, y) => 0.1 * x + 0.05 * y;
    const BY = (x) => -0.02 * x;
    const layout = {
      channels: { Y, RY, BY },
      sampling: { RY: 2, BY: 2 },
      data: [-2, -4, 5, 3],
      display: [-2, -4, 4, 2],
    };
    const expected = times(49, (i) => {
      const place = [(i % 7) - 2, Math.floor(i / 7) - 4];
      const [red, blue] = [RY, BY].map((chroma) => (1 + chroma(...place)) * Y(...place));
      return [red, (Y(...place) - 0.2126 * red - 0.0722 * blue) / 0.7152, blue];
    });
    expect(worstGap(expected.flat(), await valuesOf(layout))).toBeLessThan(1e-3);
  });

  test('luminance and chroma follow the chromaticities', async () => {
    const channels = constants({ Y: 0.2126, RY: 0.4124 / 0.2126 - 1, BY: 0.0193 / 0.2126 - 1 });
    expect(worstGap([1, 0, 0], await valuesOf({ channels, attributes: { chromaticities: XYZ } }))).toBeLessThan(1e-3);
  });
});

test.each([
  ['deep data', () => decoded('deep')],
  ['HTJ2K', () => valuesOf({ channels: constants({ Y: 1 }), attributes: { compression: Buffer.of(10) } })],
  [
    'compression number 40',
    () => valuesOf({ channels: constants({ Y: 1 }), attributes: { compression: Buffer.of(40) } }),
  ],
  ['name no colour', () => valuesOf({ channels: constants({ u: 1, v: 2 }) })],
])('a valid file is called unsupported for: %s', async (cause, read) => {
  await expect(read()).rejects.toThrow(new RegExp(`^unsupported image: .*${cause}(?!.*(damaged|again))`));
});

test.each(['data', 'display'])('a %s window past the limit is refused from the header', async (window) => {
  const layout = { channels: { Y: null }, display: [0, 0, 0, 0], [window]: [0, 0, 32767, 16383], isEmpty: true };
  await expect(valuesOf(layout)).rejects.toThrow(/32768 × 16384 is past the limit/);
});

describe('writing', () => {
  const readPeer = async (image, depth) =>
    new EXRLoader()
      .setDataType(depth === 16 ? HalfFloatType : FloatType)
      .parse((await encodeImage(image, 'exr', { depth })).buffer).data;

  test('every half is kept, as another reader finds it', async () => {
    const all = times(2 ** 16, (bits) => bits).filter((bits) => !Number.isNaN(halfValues()[bits]));
    const image = {
      width: all.length,
      height: 1,
      isGrey: true,
      pixels: Float32Array.from(all, (bits) => halfValues()[bits]),
    };
    expect(
      worstGap(
        all,
        (await readPeer(image, 16)).filter((_, i) => i % 4 === 0),
      ),
    ).toBe(0);
    expect([1, 0x3c00, 0x7bff, 0xc000].map((bits) => halfValues()[bits])).toEqual([2 ** -24, 1, 65504, -2]);
  });

  test('a float is rounded to the nearest half, and a tie to the even one', () => {
    const values = halfValues();
    const wrong = times(0x7bff, (bits) => bits).filter((bits) => {
      const [below, tie, above] = [0.49, 0.5, 0.51].map((share) =>
        toHalf(values[bits] + share * (values[bits + 1] - values[bits])),
      );
      return below !== bits || above !== bits + 1 || tie !== bits + (bits % 2);
    });
    expect([wrong, toHalf(65519), toHalf(65520), values[toHalf(NaN)]]).toEqual([[], 0x7bff, 0x7c00, NaN]);
  });

  test('a chunk that does not shrink is stored as it is', async () => {
    const pixels = Float32Array.of(Math.PI, -Math.E, 1e-20);
    expect([...(await readPeer({ width: 1, height: 1, pixels }, 32))]).toEqual([...pixels, 1]);
  });
});
