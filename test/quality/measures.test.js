import FFT from 'fft.js';
import { describe, expect, test } from 'vitest';
import { analyze, createNoise } from '../../dist/index.js';
import { measureRendering } from '../../dist/lab/quality/rendering.js';
import { addHarmonicPower } from '../../dist/lab/quality/surfaces/curvature.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import { Threads } from '../../dist/run/schedule/threads.js';
import { finish } from '../../dist/support/work.js';
import { seededRandom, times } from '../helpers/numbers.js';
import { sceneOf } from '../helpers/scenes.js';
import { lowLeakOf, sliceOf } from '../helpers/spectrum.js';

const near = (value, share) => ({
  asymmetricMatch: (found) => typeof found === 'number' && Math.abs(found / value - 1) <= share,
  toAsymmetricMatcher: () => `within ${share * 100}% of ${value}`,
  $$typeof: Symbol.for('jest.asymmetricMatcher'),
});

const imageOf = (width, height, valueAt) => ({
  width,
  height,
  pixels: new Float32Array(width * height).map((_, i) => valueAt(i % width, Math.floor(i / width))),
});

/** Gaussian-like noise on a 512² tile, with equal power wherever `isPassed` holds of a frequency. */
function synthesize(isPassed) {
  const [size, random] = [512, seededRandom(41)];
  const fft = new FFT(size);
  const signed = (bin) => (bin < size / 2 ? bin : bin - size) / size;
  const transform = (entry) => {
    const output = new Float64Array(2 * size);
    fft.transform(
      output,
      output.map((_, i) => entry(i >> 1, i % 2)),
    );
    return output;
  };
  const rows = times(size, (y) => transform((x) => (isPassed(signed(x), signed(y)) ? random(-1, 1) : 0)));
  const columns = times(size, (x) => transform((y, part) => rows[y][2 * x + part]));
  return (x, y) => columns[x][2 * y];
}

describe('signals with known answers', () => {
  test('a sinusoid has one frequency and one direction', async () => {
    const { metrics } = await analyze((x, y) => 3 + 2 * Math.sin((2 * Math.PI * 0.413 * (x - y)) / Math.SQRT2));
    expect(metrics).toMatchObject({
      medianFrequency: near(0.413, 0.01),
      mean: near(3, 0.01),
      deviation: near(Math.SQRT2, 0.01),
      min: near(1, 1e-3),
      max: near(5, 1e-3),
    });
    expect([metrics.lowLeak < 1e-4, metrics.highLeak < 1e-6, metrics.bandwidth < 0.1, metrics.anisotropy > 2]).toEqual([
      true,
      true,
      true,
      true,
    ]);
  });

  test.each([
    [512, 512],
    [601, 333],
    [5000, 40],
  ])('white noise of %d × %d fills its square evenly', async (width, height) => {
    const random = seededRandom(42);
    const { metrics, frequencyUnit, notes } = await analyze(imageOf(width, height, () => random()));
    // A disc of radius 0.5985, cut by the square, has 95% of its area.
    const bandwidth = Math.log2(0.5985 / Math.sqrt(0.05 / Math.PI));
    expect(metrics).toMatchObject({
      medianFrequency: near(Math.sqrt(0.5 / Math.PI), 0.01),
      lowLeak: near(1 / 8, 0.04),
      bandwidth: near(bandwidth, 0.02),
    });
    expect([metrics.anisotropy < 0.03, frequencyUnit, notes]).toEqual([
      true,
      'cycles per pixel',
      [expect.stringMatching(/too coarse/)],
    ]);
    expect(metrics.highLeak).toBeNull();
  });

  test('an ideal ring has the leaks of its area', async () => {
    const [inner, outer] = [0.03, 0.2];
    const ring = synthesize((x, y) => Math.hypot(x, y) > inner && Math.hypot(x, y) < outer);
    const { metrics } = await analyze(imageOf(500, 470, ring), { cells: 100 });
    const quantile = (share) => Math.sqrt(inner ** 2 + share * (outer ** 2 - inner ** 2));
    expect(metrics).toMatchObject({
      medianFrequency: near(5 * quantile(0.5), 0.015),
      lowLeak: near((quantile(0.5) ** 2 / 4 - inner ** 2) / (outer ** 2 - inner ** 2), 0.08),
      bandwidth: near(Math.log2(quantile(0.95) / quantile(0.05)), 0.03),
    });
    expect([metrics.highLeak < 1e-6, metrics.anisotropy < 0.04]).toEqual([true, true]);
  });

  test.each([1.25, 2])('a ring stretched %d to 1 has the anisotropy of its ellipse', async (stretch) => {
    const radius = (x, y) => Math.hypot(stretch * (x + y), x - y);
    const { metrics } = await analyze(
      imageOf(
        512,
        512,
        synthesize((x, y) => radius(x, y) > 0.2 && radius(x, y) < 0.55),
      ),
    );
    expect(metrics.anisotropy).toEqual(near(Math.sqrt((stretch + 1 / stretch) / 2 - 1), 0.1));
  });

  test('a high leak is the power of a second, finer wave', async () => {
    const { metrics } = await analyze(imageOf(256, 256, (x, y) => 3 * Math.sin(0.5 * x) + Math.sin(1.7 * y)));
    expect(metrics.highLeak).toEqual(near(0.1, 0.01));
  });

  test('jumps in value, slope and curvature are told apart', async () => {
    const fraction = (x) => x - Math.floor(x);
    const { metrics } = await analyze(
      (x, y, z) =>
        0.2 * fraction(x) + 0.7 * fraction(y) * (1 - fraction(y)) + 3 * fraction(z) ** 2 * (1 - fraction(z)) ** 3,
    );
    expect(metrics.continuity).toEqual({ value: near(0.2, 1e-6), slope: near(1.4, 1e-5), curvature: near(6, 1e-3) });
  });

  test('spherical harmonics each have one degree', () => {
    const rows = 16;
    const values = imageOf(2 * rows, rows, (column, row) => {
      const [polar, around] = [(Math.PI * (row + 0.5)) / rows, (Math.PI * column) / rows];
      const [x, y, z] = [Math.sin(polar) * Math.cos(around), Math.sin(polar) * Math.sin(around), Math.cos(polar)];
      return 2 + x + 10 * x * y * z + (35 * z ** 4 - 30 * z * z + 3) / 8;
    }).pixels;
    const powers = new Float64Array(8);
    finish(addHarmonicPower(powers, values, rows));
    expect([...powers]).toEqual([4, 1 / 3, 0, 100 / 105, 1 / 9, 0, 0, 0].map((power) => expect.closeTo(power, 6)));
  });
});

describe('figures from an independent implementation', () => {
  test.each([
    ['improved', 0.1, 0.014, 2.2],
    ['wide', 0.13, 0.002, 2.2],
    ['wavelet', 0.11, 0.012, 2.2],
    ['wavelet-projected', 0.025, 0.004, 1.4],
    ['projected', 0.0038, 0.0005, 0.93],
    ['projected-half', 0.0043, 0.0006, 0.95],
    [{ preset: 'wide', dimensions: 2 }, 0.0038, 0.0005, 0.94],
    // That implementation gives a low leak of 5%, but the transform of the surflet itself gives 6.2%.
    [{ preset: 'xor', dimensions: 2 }, 0.062, 0.007, 1.7],
  ])('%j', async (noise, lowLeak, highLeak, bandwidth) => {
    expect((await analyze(noise)).metrics).toMatchObject({
      lowLeak: near(lowLeak, 0.25),
      highLeak: near(highLeak, 0.25),
      bandwidth: near(bandwidth, 0.1),
    });
  });

  test.each([
    ['nested', 0.78],
    ['xor', 0.1],
    ['grid', 0.06],
  ])('the %s hash has a striation of %d', async (hash, striation) => {
    expect((await analyze({ preset: 'xor', dimensions: 2, hash })).metrics).toMatchObject({
      striation: near(striation, 0.1),
      latticePinning: 0,
      contrastSpread: null,
    });
  });

  test('plain projection has the contrast spread of its axis planes, and even projection has none', async () => {
    expect((await analyze('projected')).metrics.contrastSpread).toEqual(near(0.226 / 0.159, 0.05));
    expect((await analyze('projected-even')).metrics.contrastSpread).toBeLessThan(1.03);
  });
});

test('a recipe, its noise and its function are measured alike, on any plane', async () => {
  const [noise, options] = [createNoise('perlin-1985'), { normal: [3, -1, 2] }];
  const [{ metrics }, ...others] = await Promise.all(
    ['perlin-1985', noise, (x, y, z) => noise.at(x, y, z)].map((source) => analyze(source, options)),
  );
  expect(metrics.lowLeak).toEqual(near(lowLeakOf(sliceOf(noise, options.normal)), 0.02));
  for (const other of others)
    expect(other.metrics).toMatchObject({ lowLeak: near(metrics.lowLeak, 1e-3), continuity: metrics.continuity });
  expect([metrics.continuity.slope < 1e-6, metrics.continuity.curvature > 5]).toEqual([true, true]);
});

const ON_SURFACES = ['roughening', 'edgeJump', 'brightnessShift'];

test.each([
  [
    'a constant',
    () => 2,
    [
      'medianFrequency',
      'lowLeak',
      'highLeak',
      'bandwidth',
      'anisotropy',
      'striation',
      'contrastSpread',
      'latticePinning',
      ...ON_SURFACES,
    ],
  ],
  ['a line', { preset: 'xor', dimensions: 1 }, ['anisotropy', 'striation', 'contrastSpread', ...ON_SURFACES]],
  [
    'an image',
    imageOf(40, 40, (x, y) => Math.sin(0.7 * x + 0.02 * y * y)),
    ['striation', 'contrastSpread', 'latticePinning', 'continuity', ...ON_SURFACES],
  ],
  [
    'a tiny image',
    imageOf(2, 1, (x) => x),
    [
      'medianFrequency',
      'lowLeak',
      'highLeak',
      'bandwidth',
      'anisotropy',
      'striation',
      'contrastSpread',
      'latticePinning',
      'continuity',
      ...ON_SURFACES,
    ],
  ],
])('what cannot apply to %s is null, with a reason', async (_, source, names) => {
  const { metrics, notApplicable } = await analyze(source);
  expect([Object.keys(metrics).filter((name) => metrics[name] === null), Object.keys(notApplicable)]).toEqual([
    names,
    names,
  ]);
});

test.each([
  [() => Number.NaN, {}, /the function gave NaN at \(/],
  ['xor', { srgb: true }, /"srgb" does not apply/],
  ['xor', { on: 'sphre' }, /"sphre".*"sphere"/],
  ['xor', { on: 'sphere', frequency: 0.5 }, /Raise the frequency/],
  ['xor', { on: 'sphere', object: 1 }, /there is no object 1/],
  ['xor', { normal: [0, 0, 0] }, /cannot be \[0, 0, 0\]/],
])('misuse %# is refused', (source, options, message) => expect(analyze(source, options)).rejects.toThrow(message));

describe('on a real surface', () => {
  test('the places measured are on the object, at its frequency', async () => {
    const on = sceneOf({
      objects: [{ shape: 'plane' }, { shape: 'icosphere', subdivisions: 6, displace: 1, scale: 7 }],
    });
    const radii = [];
    await analyze((x, y, z) => radii.push(Math.hypot(x, y, z)) % 7, { on, frequency: 40 });
    expect(radii.length).toBeGreaterThanOrEqual(128 ** 2);
    expect(radii.slice(0, 128 ** 2).filter((radius) => !(Math.abs(radius - 80) <= 0.02))).toEqual([]);
  });

  test('projection holds on a gentle curve, and fails as the radius nears a cell', async () => {
    const { metrics, surface } = await analyze('projected-half', { on: 'sphere' });
    expect([metrics.lowLeak, surface.flatLowLeak]).toEqual([near(0.0043, 0.3), near(0.0043, 0.3)]);
    const leaks = surface.curvature.map(({ lowLeak }) => lowLeak);
    expect(leaks).toEqual(leaks.toSorted((a, b) => a - b));
    expect([leaks[0] < 0.01, leaks.at(-1) > 0.1]).toEqual([true, true]);
  });
});

test('the rendering error splits into aliasing and lost detail, against a render that has converged', async () => {
  const pool = new Threads(1);
  const measure = (recipe, convergedSamples) =>
    measureRendering(pool, resolveRecipe(recipe), { medianFrequency: 0.54, convergedSamples });
  const [filtered, finer, plain] = [
    await measure('improved'),
    await measure('improved', 1024),
    await measure({ preset: 'improved', antialias: false }),
  ];
  await pool.close();
  for (const view of ['plane', 'sphere']) {
    const { error, aliasing, lostDetail, unfiltered } = filtered[view];
    expect(finer[view]).toMatchObject({
      error: near(error, 0.005),
      aliasing: near(aliasing, 0.02),
      lostDetail: near(lostDetail, 0.01),
    });
    expect(plain[view]).toEqual({ error: unfiltered, aliasing: near(unfiltered, 1e-9), lostDetail: 0, unfiltered });
    expect([aliasing < unfiltered / 2, lostDetail > 0.1]).toEqual([true, true]);
  }
});

test('a crease that passes near a face is not a jump in value', async () => {
  expect((await analyze('cellular', { seed: 3, size: 64 })).metrics.continuity.value).toBeLessThan(1e-7);
});
