/** A helper that returns a number for empty input lets a test pass without checking anything. */
import { expect, test } from 'vitest';
import { correlation, deviation, largest, mean, worstGap } from './helpers/numbers.js';
import { lowLeakOf, spectrumOf } from './helpers/spectrum.js';
import { slopeOf, stepAcrossMiddle } from './helpers/surfaces.js';

test('the statistics give known values', () => {
  expect(mean([1, 2, 6])).toBe(3);
  expect(largest([-3, -1, -2])).toBe(-1);
  expect(deviation([1, 5])).toBe(2);
  expect(worstGap(Float32Array.of(1, 2, 3), [1, 4, 2])).toBe(2);
  expect(correlation([1, -1], [-3, 3])).toBe(-1);
});

test.each(Object.entries({ mean, largest, deviation, worstGap, correlation, spectrumOf, lowLeakOf }))(
  '%s refuses empty input',
  (_, statistic) => {
    expect(() => statistic([], [])).toThrow('no values');
    expect(() => statistic(new Float32Array(0), new Float32Array(0))).toThrow('no values');
  },
);

test.each(Object.entries({ worstGap, correlation }))('%s refuses lists of unequal lengths', (_, statistic) => {
  expect(() => statistic([1], [1, 2])).toThrow('lists of 1 and 2 values');
  expect(() => statistic([1, 2], [1])).toThrow('lists of 2 and 1 values');
  expect(() => statistic([], [1])).toThrow('lists of 0 and 1 values');
});

test('a NaN is never hidden by the other values', () => {
  expect(largest([1, Number.NaN, 2])).toBeNaN();
  expect(worstGap([1, Number.NaN, 2], [1, 1, 1])).toBeNaN();
});

test.each(Object.entries({ slopeOf, stepAcrossMiddle }))('%s refuses a picture with no object in it', (_, measure) => {
  const blank = new Float32Array(16 * 16);
  expect(() => measure({ values: blank, covered: blank, size: 16 })).toThrow('found no');
});
