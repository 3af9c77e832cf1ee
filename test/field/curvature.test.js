import fc from 'fast-check';
import { expect, test } from 'vitest';
import { float, input } from '../../dist/field/algebra.js';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { boundsOf } from '../../dist/field/bounds.js';
import { Vector } from '../../dist/field/vector.js';
import { expressions, fieldOf } from '../helpers/fields.js';
import { along, largest, randomDirection, randomPoint, seededRandom, times } from '../helpers/numbers.js';
import { sceneOf } from '../helpers/scenes.js';

/**
 * For random stretches with a finite bound: how far the field strays from its chord, as a share of the most that the
 * bound allows. `jump` is what the field may jump by.
 */
function straysOf({ field, position }, random, { count = 20, jump = 1e-9, bound: name = 'curvature' } = {}) {
  const [heading, span] = [Vector.input(), input()];
  const inputs = position.parts.map((part, axis) => {
    const start = part.minus(heading.parts[axis].times(span));
    return [part, { low: part.min(start), high: part.max(start), lipschitz: heading.parts[axis].abs() }];
  });
  const curvature = boundsOf(field, new Map(inputs), span)[name]() ?? float(Infinity);
  const boundAt = compileFloat64([...position.parts, ...heading.parts, span], [curvature]).evaluate;
  const at = compileFloat64(position.parts, [field]).evaluate;
  return times(count, () => {
    const [end, direction, length] = [randomPoint(random, 1.5), randomDirection(random), 10 ** random(-1.7, -0.3)];
    const bound = boundAt(...end, ...direction, length);
    const values = times(9, (i) => at(...along(end, direction, (-length * i) / 8)));
    const shares = times(7, (i) => {
      const share = (i + 1) / 8;
      const stray = Math.abs(values[i + 1] - values[0] - share * (values[8] - values[0]));
      return (
        Math.max(0, stray - jump * (1 + Math.abs(values[0]))) / ((bound * share * (1 - share) * length ** 2) / 2) || 0
      );
    });
    return Number.isFinite(bound) ? [largest(shares)] : [];
  }).flat();
}

const PARTS = ['@ + @', '@ - @', '@ * @', '-@', '@ / @', 'abs(@)', 'min(@, @)', 'max(@, @)', 'sin(3 * @)', 'cos(@)'];
const MORE = [
  'exp(sin(@))',
  'sqrt(@)',
  'length(vec3(@, @, @))',
  'normalize(vec3(@, @, @)).y',
  'noise(p + vec3(@, @, @))',
];

test('the curvature of random fields is within its bound, which is mostly finite', () => {
  const strays = fc
    .sample(expressions([...PARTS, ...MORE]), 300)
    .flatMap((text, seed) => straysOf(fieldOf(text), seededRandom(seed)));
  expect(largest(strays)).toBeLessThanOrEqual(1 + 1e-6);
  expect(strays.length).toBeGreaterThan(300 * 10);
});

test('the bending of random fields with creases, blends and repeated space is within its bound', () => {
  const idioms = [
    'mix(@, @, clamp(@, 0, 1))',
    'abs(mod(3 * @, 2) - 1)',
    'length(vec2(fract(2 * @) - 0.5, @))',
    'ridged(p + @, 4)',
  ];
  const strays = fc
    .sample(expressions([...PARTS, ...MORE, ...idioms, 'smoothstep(0, 1, @)', '@ * step(0, @)']), 300)
    .flatMap((text, seed) => straysOf(fieldOf(text), seededRandom(seed), { bound: 'bending' }));
  expect(largest(strays)).toBeLessThanOrEqual(1 + 1e-6);
  expect(strays.length).toBeGreaterThan(300 * 16);
});

test.each([
  ['abs(mod(p.x, 2) - 1)', 1],
  ['length(vec2(fract(p.x) - 0.5, 1))', 1],
  ['abs(p.x - 0.75 * round(p.x / 0.75))', 1],
  ['abs(p.x - round(p.x))', 1],
  ['mix(p.x, floor(p.x), step(9, p.x))', 1],
  ['abs(mod(p.x, 2) - 0.5)', Infinity],
])('%s has a Lipschitz bound of %d across its seams, and stays within its range', (text, expected) => {
  const { field, position, at } = fieldOf(text);
  const boundsBetween = (low, high) =>
    boundsOf(
      field,
      new Map(position.parts.map((part) => [part, { low: float(low), high: float(high), lipschitz: float(1) }])),
    );
  expect(boundsBetween(-3, 3).lipschitz.constant).toBe(expected);
  const random = seededRandom(2);
  const gaps = times(200, () => {
    const [start, length] = [random(-3, 3), random(0, 1)];
    const [{ low, high }, value] = [boundsBetween(start, start + length), at(start + random(0, length), 0, 0)];
    return Math.max(low.constant - value, value - high.constant);
  });
  expect(largest(gaps)).toBeLessThan(1e-12);
});

test.each([
  [{ shape: 'box', rounding: 0.3 }, 'improved'],
  [{ shape: 'torus' }, 'simplex'],
  [{ shape: 'cylinder' }, 'value'],
  [{ shape: 'plane' }, 'perlin-1985'],
  [{ shape: 'plane' }, 'improved'],
  [{ shape: 'plane' }, 'wavelet'],
  [{ shape: 'sphere' }, 'projected-half'],
  [{ shape: 'superquadric', exponents: [0.5, 0.5] }, 'projected-even'],
  [{ shape: 'superquadric', exponents: [0.4, 0.8] }, 'projected'],
])('%j displaced by %s is within its bound, which is at most 20 times too large', (shape, noise) => {
  const { objects, inputs } = sceneOf({ noise, objects: [{ ...shape, displace: '0.1 * noise(3 * p)' }] }).model;
  // The full projection clips its surflets by up to 0.0004.
  const jump = ['projected', 'projected-even'].includes(noise) ? 1e-4 : 1e-9;
  const strays = straysOf({ ...objects[0].form.shape, ...inputs }, seededRandom(5), { count: 3000, jump });
  expect(strays.length).toBeGreaterThan(1000);
  expect(largest(strays)).toBeLessThanOrEqual(1);
  expect(largest(strays)).toBeGreaterThan(0.05);
});

test('a noise with creases has no bound', () => {
  const scene = { noise: { preset: 'xor', falloff: 'linear' }, objects: [{ shape: 'plane', displace: 'noise(p)' }] };
  const { objects, inputs } = sceneOf(scene).model;
  expect(straysOf({ ...objects[0].form.shape, ...inputs }, seededRandom(1))).toEqual([]);
});
