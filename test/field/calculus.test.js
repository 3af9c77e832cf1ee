import fc from 'fast-check';
import { expect, test } from 'vitest';
import { input } from '../../dist/field/algebra.js';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { boundsOf } from '../../dist/field/bounds.js';
import { boxDistance } from '../../dist/field/compounds/box-distance.js';
import { norm } from '../../dist/field/compounds/norm.js';
import { signedPower } from '../../dist/field/compounds/signed-power.js';
import { gradient } from '../../dist/field/derivative.js';
import { Vector } from '../../dist/field/vector.js';
import { boundsInBox } from '../../dist/geometry/implicit/displace.js';
import { CONTINUOUS, expressions, fieldOf, ROUGH } from '../helpers/fields.js';
import {
  along,
  finiteGradient,
  randomDirection,
  randomPoint,
  seededRandom,
  times,
  worstGap,
} from '../helpers/numbers.js';

function checkGradient({ field, position, simd }, random) {
  const at = compileFloat64(position.parts, [field]).evaluate;
  const slopes = gradient(field, position).parts;
  const { evaluate, results } = compileFloat64(position.parts, slopes);
  const points = times(8, () => randomPoint(random, 2));
  const lanes = simd?.(points, slopes);
  for (const [i, point] of points.entries()) {
    evaluate(...point);
    const analytic = [...results.subarray(0, 3)];
    const size = 1 + Math.hypot(...analytic);
    expect(worstGap(analytic, finiteGradient(at, point, 1e-7)) / size).toBeLessThan(1e-4);
    if (lanes) expect(worstGap(analytic, lanes.subarray(3 * i, 3 * i + 3)) / size).toBeLessThan(2e-3);
  }
}

/** Samples random stretches of lines, as the marcher takes them. Returns how many had a finite Lipschitz bound. */
function checkBounds({ field, position }, random) {
  const at = compileFloat64(position.parts, [field]).evaluate;
  const [heading, span] = [Vector.input(), input()];
  const inputs = position.parts.map((part, axis) => {
    const start = part.minus(heading.parts[axis].times(span));
    return [part, { low: part.min(start), high: part.max(start), lipschitz: heading.parts[axis].abs() }];
  });
  const bounds = boundsOf(field, new Map(inputs), span);
  const { evaluate, results } = compileFloat64(
    [...position.parts, ...heading.parts, span],
    [bounds.low, bounds.high, bounds.lipschitz],
  );
  const whole = boundsInBox(field, position, { low: [-4, -4, -4], high: [4, 4, 4] });
  let finite = 0;
  for (let stretch = 0; stretch < 24; stretch++) {
    const [end, direction, length] = [randomPoint(random, 2), randomDirection(random), 2 * 10 ** random(-3, 0)];
    evaluate(...end, ...direction, length);
    const values = times(41, (i) => at(...along(end, direction, (-length * i) / 40)));
    for (const { low, high, lipschitz } of [{ low: results[0], high: results[1], lipschitz: results[2] }, whole]) {
      const faults = values.filter((value, i) => {
        const slack = 1e-9 * (1 + Math.abs(value));
        return (
          value < low - slack ||
          value > high + slack ||
          Math.abs(value - values[i - 1]) > (lipschitz * length) / 40 + slack
        );
      });
      expect(faults, `outside [${low}, ${high}] or steeper than ${lipschitz}`).toEqual([]);
    }
    if (Number.isFinite(results[2])) finite++;
  }
  return finite;
}

test('derivatives of random fields match finite differences, on both back ends', () => {
  fc.assert(
    fc.property(expressions(CONTINUOUS), fc.nat(), (text, seed) => checkGradient(fieldOf(text), seededRandom(seed))),
    { numRuns: 150 },
  );
});

test('bounds of random continuous fields hold, and are finite', () => {
  fc.assert(
    fc.property(expressions(CONTINUOUS), fc.nat(), (text, seed) => {
      expect(checkBounds(fieldOf(text), seededRandom(seed))).toBeGreaterThan(20);
    }),
    { numRuns: 150 },
  );
});

test('bounds of random fields with jumps and poles hold', () => {
  fc.assert(
    fc.property(expressions([...ROUGH, ...ROUGH, ...CONTINUOUS]), fc.nat(), (text, seed) => {
      checkBounds(fieldOf(text), seededRandom(seed));
    }),
    { numRuns: 400 },
  );
});

test.each([
  ...[2 / 3, 1, 1.5, 4, 20].map((power) => [`norm ${power}`, (p) => norm(p.parts, power)]),
  ...[0.4, 3, 5.5].map((power) => [`signed power ${power}`, (p) => signedPower(p.x, power)]),
  ['box distance', (p) => boxDistance(p.abs().minus(1.2).parts)],
])('the %s that shapes are made of has true derivatives and bounds', (_, make) => {
  const position = Vector.input();
  const random = seededRandom(3);
  for (let round = 0; round < 10; round++) {
    checkGradient({ position, field: make(position) }, random);
    expect(checkBounds({ position, field: make(position) }, random)).toBeGreaterThan(12);
  }
});

test('a flat stretch under a root has a derivative of 0, not NaN', () => {
  const { field, position, simd } = fieldOf('sqrt(max(p.x, 0)) + pow(max(p.x, 0), 0.3) + length(max(p, 0))');
  expect(simd([[-1, -1, -1]], gradient(field, position).parts).map(Math.abs)).toEqual(new Float32Array(3));
});
