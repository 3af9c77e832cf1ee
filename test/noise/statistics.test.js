import { expect, test } from 'vitest';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { createNoise } from '../../dist/index.js';
import { NoiseField } from '../../dist/noise/noise-field.js';
import { PRESETS } from '../../dist/noise/presets.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import {
  along,
  correlation,
  deviation,
  largest,
  mean,
  randomDirection,
  randomPoint,
  scale,
  seededRandom,
  subtract,
  tangentsOf,
  times,
  unit,
} from '../helpers/numbers.js';

function scattered(noise, count = 40_000) {
  const random = seededRandom(5);
  return times(count, () => noise.at(...randomPoint(random, 128), ...randomDirection(random)));
}

function onPlane(noise, normal, offset) {
  const [random, [u, v]] = [seededRandom(6), tangentsOf(normal)];
  return times(30_000, () =>
    noise.at(...along(along(scale(normal, offset), u, random(-300, 300)), v, random(-300, 300)), ...normal),
  );
}

test.each([
  { preset: 'improved', falloff: 'cubic' },
  { preset: 'xor', kernel: 'radial', gradients: 'random' },
  { preset: 'wide', kernel: 'separable' },
  { preset: 'projected', falloff: 'quintic' },
  { preset: 'projected-half', even: true },
  ...Object.keys(PRESETS).map((preset) => ({ preset })),
])('%j scales to the deviation asked for', (recipe) => {
  expect(Math.abs(deviation(scattered(createNoise({ ...recipe, deviation: 2 }))) / 2 - 1)).toBeLessThan(0.02);
});

test('the default has the same contrast on every plane, where the plain projection does not', () => {
  const planes = [
    [[0, 0, 1], 0],
    [[0, 0, 1], 0.5],
    [[1, 0, 0], 0.25],
    [unit([1, 1, 0]), 0],
    [unit([1, 1, 1]), 0.3],
  ];
  const contrasts = (preset) =>
    planes.map(([normal, offset]) => deviation(onPlane(createNoise(preset), normal, offset)));
  for (const contrast of contrasts('projected-even')) expect(Math.abs(contrast / 0.27 - 1)).toBeLessThan(0.015);
  expect(Math.max(...contrasts('projected')) / Math.min(...contrasts('projected'))).toBeGreaterThan(1.35);
});

test('projection removes the low frequencies that a slice lets in', () => {
  // Blurring keeps only low frequencies, so the variance left is a measure of them.
  const normal = unit([1, 1, 1]);
  const [u, v] = tangentsOf(normal);
  const blurredDeviation = (noise) => {
    const taps = times(17 * 17, (i) => [((i % 17) - 8) / 2, (Math.floor(i / 17) - 8) / 2]);
    const weights = taps.map(([a, b]) => Math.exp(-(a * a + b * b) / 4));
    const blurredAt = (center) =>
      mean(taps.map(([a, b], i) => weights[i] * noise.at(...along(along(center, u, a), v, b), ...normal)));
    return deviation(times(200, (i) => blurredAt(scale(u, 9.3 * i))));
  };
  const sliced = blurredDeviation(createNoise({ preset: 'wide', deviation: 0.27 }));
  for (const preset of ['projected', 'projected-half', 'projected-even']) {
    expect(blurredDeviation(createNoise({ preset, deviation: 0.27 })) / sliced).toBeLessThan(0.3);
  }
});

test('the half lattice is continuous across cell faces, and has no dead planes', () => {
  const [noise, random] = [createNoise('projected-half'), seededRandom(7)];
  const jumps = times(2000, () => {
    const [[, y, z], normal] = [randomPoint(random, 9), randomDirection(random)];
    return Math.abs(noise.at(2 - 1e-9, y, z, ...normal) - noise.at(2 + 1e-9, y, z, ...normal));
  });
  expect(largest(jumps)).toBeLessThan(1e-8);
  expect(deviation(onPlane(noise, [0, 0, 1], 1))).toBeGreaterThan(0.05);
});

test('the default does not repeat after 256 cells, and seeds are independent', () => {
  const shifted = (noise) => ({ at: (x, ...rest) => noise.at(x + 256, ...rest) });
  const repeat = (preset) =>
    correlation(scattered(createNoise(preset), 9000), scattered(shifted(createNoise(preset)), 9000));
  expect(repeat('projected')).toBeGreaterThan(0.999);
  expect(Math.abs(repeat('projected-even'))).toBeLessThan(0.04);
  for (const preset of ['improved', 'xor', 'projected-even', 'simplex', 'two-level', 'wavelet', 'voronoise']) {
    const [first, ...others] = [0, 1, 0.5, 'oak'].map((seed) => scattered(createNoise({ preset, seed }), 9000));
    for (const other of others) expect(Math.abs(correlation(first, other))).toBeLessThan(0.04);
  }
});

test.each(['xor', 'wide', 'projected', 'projected-half', 'projected-even'])(
  'no choice of gradients takes %s past its limits',
  (preset) => {
    // The noise is linear in its gradients, so a table with one unit vector for each axis, far apart, gives the vector
    // that a lattice point's gradient is dotted with.
    const values = times(8 * 8 * 24 * 3, (i) => Number([0, 8 * 3 + 1, 16 * 3 + 2].includes(i)));
    const recipe = { ...resolveRecipe(preset), deviation: undefined };
    const { parameters, body } = new NoiseField({
      ...recipe,
      hash: 'grid',
      table: { shape: [8, 8, 24, 3], values: Float64Array.from(values) },
    })
      .function()
      .open();
    const { evaluate } = compileFloat64(parameters, [body]);
    const spacing = preset === 'projected-half' ? 2 : 1;
    const points = times(64, (i) => [i % 4, (i >> 2) % 4, i >> 4].map((step) => (step - 1) * spacing));
    const vectorsAt = (place, normal) =>
      points.map((point) =>
        times(3, (axis) => evaluate(...along(subtract(place, point), [0, 0, 8 * spacing], axis), ...normal)),
      );
    const total = (vectors) => vectors.reduce((sum, vector) => sum + Math.hypot(...vector), 0);
    const rate = (before, after) => total(after.map((vector, i) => subtract(vector, before[i]))) / 1e-6;

    const random = seededRandom(8);
    const worst = [0, 0, 0];
    for (let sample = 0; sample < 600; sample++) {
      const [point, normal] = [times(3, () => random(0, spacing)), randomDirection(random)];
      const here = vectorsAt(point, normal);
      const moved = vectorsAt(along(point, randomDirection(random), 1e-6), normal);
      const turned = vectorsAt(point, along(normal, tangentsOf(normal)[0], 1e-6));
      for (const [i, value] of [total(here), rate(here, moved), rate(here, turned)].entries())
        worst[i] = Math.max(worst[i], value);
    }
    const { magnitude, lipschitzBounds } = new NoiseField(recipe).function().limits();
    for (const [i, limit] of [magnitude, ...lipschitzBounds].entries()) {
      expect(worst[i]).toBeLessThanOrEqual(limit);
      expect(worst[i]).toBeGreaterThan(0.6 * limit);
    }
  },
);
