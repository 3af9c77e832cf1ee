import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { float, input, integer, select } from '../../dist/field/algebra.js';
import { compileToJavaScript } from '../../dist/field/backend/float64/javascript.js';
import { compileToWasm } from '../../dist/field/backend/float64/wasm.js';
import { derivative } from '../../dist/field/derivative.js';
import { FieldFunction } from '../../dist/field/function.js';
import { FloatTable } from '../../dist/field/table.js';
import { Vector } from '../../dist/field/vector.js';
import { createNoise } from '../../dist/index.js';
import { NoiseField } from '../../dist/noise/noise-field.js';
import { PRESETS } from '../../dist/noise/presets.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import { CONTINUOUS, expressions, fieldOf, ROUGH } from '../helpers/fields.js';

const EDGE_CASES = [0, -0, 1, -1, 0.5, 2 ** 31, -(2 ** 31) - 1, 2 ** 32 + 5, 2 ** 63 + 2 ** 20, -1e25, Infinity, NaN];
const coordinate = fc.oneof(
  { weight: 6, arbitrary: fc.integer({ min: -3e6, max: 3e6 }).map((steps) => steps / 99_991) },
  { weight: 1, arbitrary: fc.constantFrom(...EDGE_CASES) },
  { weight: 1, arbitrary: fc.double() },
);
const pointsOf = (length, count) =>
  fc.array(fc.array(coordinate, { minLength: length, maxLength: length }), { minLength: count, maxLength: count });

/** `toEqual` tells 0 from −0, and takes all NaNs as one. */
function expectSameBits(parameters, fields, points) {
  const [found, wanted] = [compileToWasm, compileToJavaScript].map((compile) => {
    const { evaluate, results } = compile(parameters, fields);
    return points.map((point) => [evaluate(...point), ...results.slice(1, fields.length)]);
  });
  expect(found).toEqual(wanted);
}

const withGradient = (field, position) => [field, ...position.map((part) => derivative(field, part))];

describe('WebAssembly gives the bits that JavaScript does', () => {
  test('for random expressions and their gradients', () => {
    fc.assert(
      fc.property(expressions([...CONTINUOUS, ...ROUGH]), pointsOf(3, 20), (text, points) => {
        const { position, field } = fieldOf(text);
        expectSameBits(position.parts, withGradient(field, position.parts), points);
      }),
      { numRuns: 150 },
    );
  });

  test.each([
    ...Object.keys(PRESETS).map((preset) => ({ preset })),
    { preset: 'surface', dimensions: 4, period: 6 },
    { preset: 'simplex', dimensions: 2, hash: 'tea' },
    { preset: 'value', dimensions: 1, hash: 'grid', period: 10 },
    { preset: 'cellular', distance: 'difference' },
    { preset: 'voronoise', smoothness: 0.3 },
  ])('for %j and its gradient', (recipe) => {
    const noise = new NoiseField(resolveRecipe({ ...recipe, seed: 'oak' }));
    const position = Array.from({ length: noise.recipe.dimensions }, input);
    const normal = Vector.input();
    const parameters = [...position, ...normal.parts];
    const value = noise.at(position, normal.normalize());
    const [points] = fc.sample(pointsOf(parameters.length, 200), 1);
    expectSameBits(parameters, [value], points);
    expectSameBits(parameters, withGradient(value, position), points);
  });

  test('for integers that wrap, and for conditions', () => {
    const [x, y] = [input(), input()];
    const [i, j] = [x.toInteger(), y.toInteger()];
    const words = [i, i.plus(j), i.minus(j), i.times(j), i.or(j), i.xor(j), i.shiftLeft(7), i.shiftRight(0)];
    const masks = [i.lessThan(j), i.equals(j), x.equals(y).or(x.atMost(0).not()), x.lessThan(y).and(y.isFinite())];
    const fields = [
      ...words.map((word) => word.toFloat()),
      ...masks.map((mask) => mask.choose(i, integer(-3)).toFloat()),
      x.min(y),
      x.max(y),
      x.pow(y),
      x.atan2(y),
      select(x.lessThan(y), -Infinity, NaN),
    ];
    expectSameBits(
      [x, y],
      fields,
      EDGE_CASES.flatMap((a) => EDGE_CASES.map((b) => [a, b])),
    );
  });

  test('for a call that only some samples need', () => {
    const x = input();
    const cube = new FieldFunction('cube', [1], ([[t]]) => t.pow(3));
    expectSameBits([x], withGradient(cube.call([x], x.lessThan(1)), [x]), [[0.5], [2], [-3]]);
  });

  test('for constants', () => expectSameBits([], [float(1.5), float(-2)], [[]]));
});

test('modules that share a memory, or outgrow it, keep their own tables', () => {
  const index = input();
  const sizes = [3, 300_001, 300_001, 5, 700_000, 1];
  const lookups = sizes.map((size, i) => {
    const table = new FloatTable(new Float64Array(size).fill(i + 1), 1);
    return compileToWasm([index], table.at(index.toInteger())).evaluate;
  });
  expect(lookups.map((lookup, i) => [lookup(0), lookup(sizes[i] - 1)])).toEqual(sizes.map((_, i) => [i + 1, i + 1]));
});

test('a Node that may not generate code falls back on WebAssembly', () => {
  const script = `import { createNoise } from 'surflet/noise';
    console.log(createNoise('surface').at(0.3, 1.7, 2.2, 0, 3, 4));`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module'];
  const printed = execFileSync(process.execPath, [...flags, '--eval', script], { encoding: 'utf8' });
  expect(Number(printed)).toBe(createNoise('surface').at(0.3, 1.7, 2.2, 0, 3, 4));
});
