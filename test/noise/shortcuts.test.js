/** The faster ways of evaluating a noise give what the plain ones do. */
import { expect, test } from 'vitest';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { gradient } from '../../dist/field/derivative.js';
import { Vector } from '../../dist/field/vector.js';
import { createNoise } from '../../dist/index.js';
import { filterFiguresOf } from '../../dist/noise/antialiasing/figures.js';
import { NoiseField } from '../../dist/noise/noise-field.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import { recent } from '../../dist/support/recent.js';
import {
  add,
  dot,
  finiteGradient,
  randomDirection,
  randomPoint,
  seededRandom,
  tangentsOf,
  times,
} from '../helpers/numbers.js';

test.each([
  ...[
    'improved',
    'xor',
    'wide',
    'projected',
    'projected-half',
    'projected-even',
    'wavelet',
    'gabor',
    'two-level',
    'jittered',
  ].map((preset) => ({ preset })),
  { period: 5 },
  { preset: 'value', hash: 'tea' },
])('%j has the same bits whether or not the samples beside it share its cell', (recipe) => {
  const [noise, random] = [createNoise(recipe), seededRandom(8)];
  const points = times(32, () => randomPoint(random, 50)).flatMap((center) =>
    times(4, () => add(center, randomPoint(random, 0.02))),
  );
  const normals = points.map(() => randomDirection(random));
  const valuesIn = (order) =>
    noise.fill(
      new Float32Array(128),
      ...[points, normals].map((list) => Float32Array.from(order.flatMap((i) => list[i]))),
    );
  const scattered = times(128, (i) => (i * 37) % 128);
  const together = valuesIn(times(128, (i) => i));
  expect([...valuesIn(scattered)]).toEqual(scattered.map((i) => together[i]));
});

test.each([
  {},
  { preset: 'projected-half' },
  { preset: 'projected', falloff: 'quintic', jitter: 0.5 },
  { lattice: 'simplex', period: [3, 4, 7] },
])('%j, as materials use it, has its own values and its own slopes along the surface', (recipe) => {
  const [position, normal, random, noise] = [Vector.input(), Vector.input(), seededRandom(9), createNoise(recipe)];
  const value = new NoiseField(resolveRecipe(recipe)).at(position.parts, normal, undefined, true);
  const { evaluate, results } = compileFloat64(
    [...position.parts, ...normal.parts],
    [value, ...gradient(value, position).parts],
  );
  for (let round = 0; round < 40; round++) {
    const [point, facing] = [randomPoint(random, 9), randomDirection(random)];
    const slope = finiteGradient((...place) => noise.at(...place, ...facing), point);
    expect(evaluate(...point, ...facing)).toBeCloseTo(noise.at(...point, ...facing), 12);
    for (const tangent of tangentsOf(facing))
      expect(dot(tangent, results.slice(1))).toBeCloseTo(dot(tangent, slope), 6);
  }
});

test('recipes that differ in one key do not share what was measured of them', () => {
  const frequencyOf = (recipe) => filterFiguresOf(new NoiseField(resolveRecipe(recipe))).statistics().frequency;
  const [solid, again, wide] = [{}, {}, { falloff: 'wide' }].map((keys) => frequencyOf({ preset: 'xor', ...keys }));
  expect([again, wide < 0.9 * solid]).toEqual([solid, true]);

  const deviationOf = (size) => {
    const values = new Float64Array(64).map((_, i) => size * Math.sin(i * i));
    return createNoise({ preset: 'stabilized', table: { shape: [4, 4, 4], values } }).statistics().deviation;
  };
  expect(deviationOf(0.4) / deviationOf(0.1)).toBeCloseTo(4, 1);
});

test('a store makes again only what it dropped, the longest unused first, to stay within its size', () => {
  const [kept, made] = [recent(5, (word) => word.length), []];
  const words = ['aaa', 'b', 'c', 'aaa', 'dd', 'aaa', 'b', 'dd'];
  expect(words.map((word) => kept(word, () => made.push(word) && word))).toEqual(words);
  expect(made).toEqual(['aaa', 'b', 'c', 'dd', 'b', 'dd']);
});
