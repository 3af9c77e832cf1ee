import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { input, integer } from '../../dist/field/algebra.js';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { createNoise, InputError } from '../../dist/index.js';
import { entryTable } from '../../dist/noise/parts/gradients.js';
import { encrypt } from '../../dist/noise/parts/hashes.js';
import { PRESETS } from '../../dist/noise/presets.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import {
  add,
  along,
  dot,
  largest,
  mean,
  randomDirection,
  scale,
  seededRandom,
  subtract,
  times,
  unit,
  worstGap,
} from '../helpers/numbers.js';

const random = seededRandom(11);
const pointIn = (dimensions, reach, draw = random) => times(dimensions, () => Math.fround(draw(-reach, reach)));
const grid = (dimensions, low, high) =>
  dimensions === 0
    ? [[]]
    : grid(dimensions - 1, low, high).flatMap((rest) => times(high - low + 1, (i) => [...rest, low + i]));

const smooth = (t) => (t <= 0 ? 0 : t * t * (3 - 2 * t));
const FALLOFFS = {
  linear: (r) => Math.max(0, 1 - r),
  cubic: (r) => smooth(1 - r),
  quintic: (r) => (r < 1 ? 1 - (6 * r ** 5 - 15 * r ** 4 + 10 * r ** 3) : 0),
  wide: (r) => (r < 2 ? ((2 - r) ** 4 * (2 + r) ** 4 * (1 - r) * (1 + r)) / 256 : 0),
  bspline: (r) => (r < 0.5 ? 0.75 - r * r : r < 1.5 ? (1.5 - r) ** 2 / 2 : 0),
};

function surflet({ falloff, kernel, projection, gradients }, offset, entry, normal) {
  const fade = FALLOFFS[falloff];
  const ramp = (vector) => (gradients === 'value' ? entry[0] : dot(vector, entry));
  const product = (vector) => vector.reduce((weight, part) => weight * fade(Math.abs(part)), 1);
  if (!projection) return ramp(offset) * (kernel === 'radial' ? fade(Math.hypot(...offset)) : product(offset));
  const height = dot(offset, normal);
  const flat = along(offset, normal, -height);
  if (kernel === 'separable') return ramp(flat) * product(along(offset, normal, -height / 2));
  return ramp(flat) * fade(Math.hypot(...flat)) * smooth(1 - Math.abs(height));
}

const shapes = (dimensions) =>
  Object.keys(FALLOFFS).flatMap((falloff) => [
    { falloff, kernel: 'separable' },
    { falloff, kernel: 'radial' },
    ...(dimensions === 3 ? [{ falloff, kernel: 'radial', projection: 'full' }] : []),
  ]);
/** The clipping of the wide projected surflet that the paper's stencil accepts. */
const toleranceFor = ({ projection, falloff }) => (!projection ? 1e-12 : falloff === 'wide' ? 4e-4 : 1e-6);

describe.each([1, 2, 3, 4])('in %d dimensions', (dimensions) => {
  const shuffle = () =>
    times(256, (i) => [random(), i])
      .sort(([a], [b]) => a - b)
      .map(([, i]) => i);
  const tables = { permutations: times(4, shuffle), gradients: times(256, () => unit(pointIn(dimensions, 1))) };
  const HASHES = {
    nested: (point) => point.reduce((hash, part) => tables.permutations[0][(hash + part) & 255], 0),
    xor: (point) => point.reduce((hash, part, axis) => hash ^ tables.permutations[axis][part & 255], 0),
  };

  test('the noise is the sum of every surflet on the square lattice', () => {
    const wavelets = dimensions === 3 ? [{ falloff: 'bspline', kernel: 'separable', projection: 'full' }] : [];
    const steps = dimensions === 4 ? grid(4, -2, 2) : grid(dimensions, -4, 5);
    for (const [i, shape] of [...shapes(dimensions), ...wavelets, ...wavelets].entries()) {
      for (const gradients of ['even', 'value']) {
        const recipe = { preset: 'xor', dimensions, hash: i % 2 ? 'nested' : 'xor', gradients, tables, ...shape };
        const noise = createNoise(recipe);
        for (const position of times(6, () => pointIn(dimensions, 300))) {
          const normal = randomDirection(random);
          const points = steps.map((step) => add(position.map(Math.floor), step));
          const terms = points.map((point) =>
            surflet(recipe, subtract(position, point), tables.gradients[HASHES[recipe.hash](point)], normal),
          );
          expect(
            Math.abs(noise.at(...position, ...normal) - mean(terms) * terms.length),
            JSON.stringify(shape),
          ).toBeLessThan(toleranceFor(shape));
        }
      }
    }
  });

  test('a periodic patch integrates to 0', () => {
    const side = [64, 32, 16, 8][dimensions - 1];
    for (const parts of [{ preset: 'improved' }, { preset: 'perlin-1985' }, { preset: 'wide' }]) {
      const noise = createNoise({ ...parts, dimensions, period: 2 });
      const values = grid(dimensions, 0, side - 1).map((point) => noise.at(...scale(point, 2 / side)));
      expect(Math.abs(mean(values))).toBeLessThan(1e-12);
      expect(largest(values)).toBeGreaterThan(0.02);
    }
  });
});

// Triangles and tetrahedra that are 1 high: a hexagonal lattice, and a body-centred cubic one.
test.each([
  [2, [2 / Math.sqrt(3), 2]],
  [3, [Math.SQRT2, Math.SQRT2, Math.SQRT2]],
])('the noise is the sum of every surflet on the %dD simplex lattice', (dimensions, cell) => {
  const points = grid(dimensions, -5, 5).flatMap((corner) =>
    [0, 0.5].map((shift) => corner.map((part, axis) => (part + shift) * cell[axis])),
  );
  const entry = unit([3, -1, 2].slice(0, dimensions));
  for (const shape of shapes(dimensions)) {
    const noise = createNoise({
      preset: 'simplex',
      dimensions,
      tables: { gradients: times(256, () => entry) },
      ...shape,
    });
    for (const position of times(12, () => pointIn(dimensions, 2))) {
      const normal = randomDirection(random);
      const expected = points.reduce(
        (total, point) => total + surflet(shape, subtract(position, point), entry, normal),
        0,
      );
      expect(Math.abs(noise.at(...position, ...normal) - expected), JSON.stringify(shape)).toBeLessThan(
        toleranceFor(shape),
      );
    }
  }
});

test('the TEA hash is the published cipher', () => {
  const zero = input();
  const words = encrypt(
    [zero.toInteger(), zero.toInteger()],
    times(4, () => integer(0)),
    32,
  );
  const { evaluate, results } = compileFloat64(
    [zero],
    words.map((word) => word.toFloat()),
  );
  evaluate(0);
  expect([results[0] >>> 0, results[1] >>> 0]).toEqual([0x41ea3a0a, 0x94baa940]);
});

describe('gradients', () => {
  const tableOf = (gradients, dimensions, seed) =>
    entryTable(resolveRecipe({ preset: 'xor', gradients, dimensions, seed }));
  const nearestGap = (table) =>
    Math.min(...table.flatMap((a, i) => table.slice(0, i).map((b) => Math.hypot(...subtract(a, b)))));

  test('from a cube lean to the diagonals, and random ones do not', () => {
    const fourthPower = (kind) =>
      mean(
        times(20, (seed) => tableOf(kind, 3, seed))
          .flat(2)
          .map((part) => part ** 4),
      );
    expect(fourthPower('random')).toBeCloseTo(1 / 5, 2);
    expect(fourthPower('cube')).toBeLessThan(0.185);
  });

  test.each([
    [3, 0.17],
    [4, 0.2],
  ])('that are even or relaxed keep apart in %dD, where random ones clump', (dimensions, gap) => {
    expect(['even', 'relaxed', 'random'].map((kind) => nearestGap(tableOf(kind, dimensions)) > gap)).toEqual([
      true,
      true,
      false,
    ]);
  });

  test('along edges are the 12 of a cube and the 32 of a tesseract', () => {
    expect([3, 4].map((dimensions) => new Set(tableOf('edges', dimensions).map(String)).size)).toEqual([12, 32]);
  });
});

/** Walks a line through the origin's cells, and returns the largest surprise in value and in slope. */
function jumpsAlong(noise, draw, step = 2e-3) {
  const { dimensions } = noise;
  const [start, heading, normal] = [
    pointIn(dimensions, 0.5, draw),
    unit(pointIn(dimensions, 1, draw)),
    randomDirection(draw),
  ];
  const samples = times(1500, (i) => {
    const place = [...along(start, heading, (i - 750) * step), ...normal];
    return { value: noise.at(...place), slope: dot(noise.gradient(...place), heading) };
  });
  const pairs = samples.slice(1).map((sample, i) => [samples[i], sample]);
  return {
    value: largest(pairs.map(([a, b]) => Math.abs(b.value - a.value - (step * (a.slope + b.slope)) / 2))),
    slope: largest(pairs.map(([a, b]) => Math.abs(b.slope - a.slope))),
  };
}

test.each([
  ...Object.keys(PRESETS).map((preset) => ({ preset })),
  { preset: 'jittered', lattice: 'simplex', dimensions: 2 },
  { preset: 'jittered', falloff: 'wide', dimensions: 2 },
  { preset: 'simplex', dimensions: 4 },
  { preset: 'simplex', gradients: 'value', jitter: 0.6, period: 3 },
  { preset: 'projected-half', dimensions: 4 },
  { preset: 'cellular', dimensions: 2, distance: 'second' },
])('%j is continuous, and so is its slope unless it is creased', (recipe) => {
  const [noise, draw] = [createNoise(recipe), seededRandom(12)];
  const isCreased = ['two-level', 'cellular'].includes(recipe.preset);
  const isClipped = noise.isProjected && !/half|wavelet/.test(recipe.preset);
  for (const { value, slope } of times(6, () => jumpsAlong(noise, draw))) {
    expect(value).toBeLessThan(isCreased ? 3e-3 : isClipped ? 1e-3 : 2e-5);
    if (!isCreased) expect(slope).toBeLessThan(0.06);
  }
});

test('any recipe is refused with a reason, or agrees on both back ends, keeps its range and holds its period', () => {
  const oneOf = fc.constantFrom;
  const shared = {
    seed: fc.oneof(fc.string(), fc.double({ noNaN: true, noDefaultInfinity: true })),
    dimensions: oneOf(1, 2, 3, 4),
    period: oneOf(1, 3, 8, 300),
  };
  const lattices = {
    ...shared,
    preset: oneOf('surface', 'xor', 'improved', 'projected', 'projected-even', 'simplex', 'wavelet'),
    lattice: oneOf('square', 'simplex', 'centered'),
    hash: oneOf('nested', 'xor', 'tea', 'mix', 'grid'),
    gradients: oneOf('random', 'cube', 'even', 'edges', 'bits', 'value'),
    falloff: oneOf(...Object.keys(FALLOFFS), 'quartic'),
    jitter: oneOf(0, 0, 0.4, 1),
    projection: oneOf('none', 'full', 'half', 'mean'),
  };
  const rivals = {
    ...shared,
    preset: oneOf('gabor', 'cellular', 'voronoise'),
    hash: oneOf('nested', 'xor', 'tea', 'mix'),
  };
  const recipes = fc.oneof(
    ...[lattices, lattices, rivals].map((keys) => fc.record(keys, { requiredKeys: ['preset'] })),
  );
  let accepted = 0;
  const check = (recipe) => {
    try {
      resolveRecipe(recipe);
    } catch (error) {
      return expect(error).toBeInstanceOf(InputError) && undefined;
    }
    accepted++;
    const noise = createNoise(recipe);
    const [points, normals] = [times(9, () => pointIn(noise.dimensions, 20)), times(9, () => randomDirection(random))];
    const valuesAt = (places) => places.map((place, i) => noise.at(...place, ...normals[i]));
    const values = valuesAt(points);
    const filled = noise.fill(new Float32Array(9), Float32Array.from(points.flat()), Float32Array.from(normals.flat()));
    expect(worstGap(values, filled)).toBeLessThan(1e-4);
    if (noise.dimensions < 4) expect(largest(values.map(Math.abs))).toBeLessThanOrEqual(noise.statistics().range[1]);
    if (!recipe.period) return;
    const shifted = points.map((point) => point.map((part) => part + recipe.period * Math.floor(random(-3, 3))));
    expect(worstGap(values, valuesAt(shifted))).toBeLessThan(1e-9);
  };
  fc.assert(fc.property(recipes, check), { numRuns: 90 });
  expect(accepted).toBeGreaterThan(40);
});

test.each(['improved', 'simplex', 'projected-half', 'projected-even', 'gabor', 'wavelet'])(
  '%s repeats on each axis at its own period, and no sooner',
  (preset) => {
    const period = [5, 12, 7];
    const noise = createNoise({ preset, period });
    const places = times(20, () => [pointIn(3, 9), randomDirection(random)]);
    const shifted = (axis, cells) =>
      places.map(([point, normal]) => noise.at(...point.with(axis, point[axis] + cells), ...normal));
    for (const [axis, cells] of period.entries()) {
      expect(worstGap(shifted(axis, 0), shifted(axis, -cells))).toBeLessThan(1e-9);
      for (let less = 1; less < cells; less++)
        expect(worstGap(shifted(axis, 0), shifted(axis, less))).toBeGreaterThan(0.03);
    }
  },
);
