import { expect, test } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { deviation, dot, unit } from '../helpers/numbers.js';
import { lowLeakOf, sliceOf, spectrumOf } from '../helpers/spectrum.js';

const OBLIQUE = [
  [1, 1, 1],
  [0.3, -0.5, 0.81],
];

test.each([
  ['projected', 0.005],
  ['projected-even', 0.005],
  ['projected-half', 0.006],
  ['projected-stabilized', 0.0025],
  [{ preset: 'projected', lattice: 'simplex' }, 0.005],
  [{ preset: 'projected', hash: 'tea', jitter: 1 }, 0.005],
])('%j leaks at most %d of its power to low frequencies', (recipe, most) => {
  for (const normal of OBLIQUE) expect(lowLeakOf(sliceOf(createNoise(recipe), normal))).toBeLessThan(most);
});

test('each frame of a 4D projected noise is band-limited', () => {
  const noise = createNoise({ dimensions: 4 });
  const withTime = (positions) =>
    new Float32Array((positions.length / 3) * 4).map((_, i) => (i % 4 === 3 ? 0.6 : positions[i - (i >> 2)]));
  const frame = { fill: (output, positions, normals) => noise.fill(output, withTime(positions), normals) };
  expect(lowLeakOf(sliceOf(frame, OBLIQUE[1]))).toBeLessThan(0.005);
});

test('the deviation of the default varies by under 3% across planes', () => {
  const normals = [...OBLIQUE, [1, 0, 0], [1, 1, 0], [0.02, 0, 1], [2, 1, 0]];
  const contrasts = normals.map((normal) => deviation(sliceOf(createNoise(), normal, { size: 200, cells: 397.3 })));
  expect(Math.max(...contrasts) / Math.min(...contrasts)).toBeLessThan(1.03);
});

test('Gabor noise has its power in a ring, or in the lobes that its orientation asks for', () => {
  const share = (orientation, isInside) => {
    const noise = createNoise({ preset: 'gabor', dimensions: 2, orientation });
    const positions = new Float32Array(2 * 128 ** 2).map((_, i) => (i % 2 ? i >> 8 : (i >> 1) % 128) / 3);
    const bins = spectrumOf(noise.fill(new Float32Array(128 ** 2), positions));
    const total = (list) => list.reduce((sum, { power }) => sum + power, 0);
    return total(bins.filter(({ x, y }) => isInside([(3 * x) / 128, (3 * y) / 128]))) / total(bins);
  };
  // The power of a kernel falls as exp(−2π d² / a²) at a distance d from its frequency, and a is ½.
  const isInRing = (frequency) => Math.abs(Math.hypot(...frequency) - 0.625) < 0.25;
  const isInLobe = (frequency) =>
    Math.hypot(Math.abs(dot(frequency, unit([2, 1]))) - 0.625, dot(frequency, unit([-1, 2]))) < 0.25;
  expect(share('isotropic', isInRing)).toBeCloseTo(0.92, 1);
  expect(share({ direction: [2, 1] }, isInLobe)).toBeCloseTo(1 - Math.exp(-Math.PI / 2), 1);
  expect(share({ direction: [2, 1], spread: 45 }, isInLobe)).toBeLessThan(0.5);
});
