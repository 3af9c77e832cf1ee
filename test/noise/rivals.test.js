import { expect, test } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { NoiseField } from '../../dist/noise/noise-field.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import {
  along,
  correlation,
  deviation,
  largest,
  mean,
  randomDirection,
  randomPoint,
  seededRandom,
  subtract,
  times,
  worstGap,
} from '../helpers/numbers.js';

const random = seededRandom(21);

test("wavelet noise has the paper's variances", () => {
  const variance = (preset) => {
    const noise = createNoise(preset);
    return deviation(times(30_000, () => noise.at(...randomPoint(random, 64), ...randomDirection(random)))) ** 2;
  };
  // The paper gives 0.210 for the solid noise, but its own filters give 0.1956 in closed form.
  expect(variance('wavelet') / 0.1956).toBeCloseTo(1, 1.3);
  expect(variance('wavelet-projected') / 0.296).toBeCloseTo(1, 1.3);
});

test('two-level noise repeats every 72 cells, and hides the repeat of its 8-cell tile', () => {
  const noise = createNoise('two-level');
  const points = times(5000, () => randomPoint(random, 36));
  const shifted = (cells) => points.map(([x, y, z]) => noise.at(x + cells, y, z));
  expect(worstGap(shifted(0), shifted(72))).toBeLessThan(1e-9);
  for (const cells of [8, 16, 24]) expect(Math.abs(correlation(shifted(0), shifted(cells)))).toBeLessThan(0.15);
  // Only the phase changes from tile to tile, so the 729 copies of one place reach the same magnitude both ways.
  const copies = times(729, (i) =>
    noise.at(0.5 + 8 * (i % 9), 0.4 + 8 * (Math.floor(i / 9) % 9), 0.3 + 8 * Math.floor(i / 81)),
  );
  expect(Math.max(...copies) / -Math.min(...copies)).toBeCloseTo(1, 2);
});

/** The points of a cellular noise near the origin: one step down the slope from anywhere lands on the nearest. */
function featurePoints(recipe) {
  const noise = createNoise({ ...recipe, preset: 'cellular' });
  const found = new Map();
  for (let sample = 0; sample < 30_000; sample++) {
    const place = randomPoint(random, 3.5).slice(0, recipe.dimensions);
    const point = along(place, noise.gradient(...place), -noise.at(...place));
    found.set(String(point.map((part) => Math.round(part) + 0)), point);
  }
  return [...found.values()];
}

const distancesFrom = (place, points) => points.map((point) => Math.hypot(...subtract(place, point)));

test.each([2, 3])('cellular noise gives the nearest two of its points in %dD', (dimensions) => {
  const points = featurePoints({ dimensions });
  expect(points.filter((point) => point.every((part) => Math.abs(part) < 2.5))).toHaveLength(5 ** dimensions);
  const noises = ['nearest', 'second', 'difference'].map((distance) =>
    createNoise({ preset: 'cellular', dimensions, distance }),
  );
  for (const place of times(1000, () => randomPoint(random, 1.5).slice(0, dimensions))) {
    const [first, second] = distancesFrom(place, points).sort((a, b) => a - b);
    expect(
      worstGap(
        [first, second, second - first],
        noises.map((noise) => noise.at(...place)),
      ),
    ).toBeLessThan(1e-9);
  }
});

test('with no jitter, cellular noise is the distance to the lattice, ties included', () => {
  const at = (distance) => createNoise({ preset: 'cellular', jitter: 0, distance }).at(-2.5, 3, 7);
  expect([at('nearest'), at('second'), at('difference')]).toEqual([0.5, 0.5, 0]);
});

test("voronoise is Quilez's weighted mean, from flat cells to a smooth blend", () => {
  const points = featurePoints({ dimensions: 2 }).filter((point) => point.every((part) => Math.abs(part) < 3.5));
  const cells = createNoise({ preset: 'voronoise', dimensions: 2, smoothness: 0, jitter: 0 });
  const values = points.map((point) => cells.at(...point.map(Math.round)));
  for (const smoothness of [0, 0.5, 1]) {
    const noise = createNoise({ preset: 'voronoise', dimensions: 2, smoothness });
    const places = times(200, () => randomPoint(random, 1.5).slice(0, 2));
    const expected = places.map((place) => {
      const weights = distancesFrom(place, points).map((distance) => {
        const t = Math.min(1, distance / Math.SQRT2);
        return (1 - t * t * (3 - 2 * t)) ** (1 + 63 * (1 - smoothness) ** 4);
      });
      return mean(weights.map((weight, i) => weight * values[i])) / mean(weights);
    });
    expect(
      worstGap(
        expected,
        places.map((place) => noise.at(...place)),
      ),
    ).toBeLessThan(1e-9);
    expect(worstGap(expected, noise.fill(new Float32Array(200), Float32Array.from(places.flat())))).toBeLessThan(1e-4);
  }
});

test.each(['gabor', 'cellular', 'voronoise', 'two-level', 'jittered', 'simplex', 'wavelet-projected'])(
  '%s is no steeper than the marcher is told',
  (preset) => {
    const noise = createNoise(preset);
    const steepest = largest(
      times(8000, () => Math.hypot(...noise.gradient(...randomPoint(random, 99), ...randomDirection(random)))),
    );
    expect(steepest).toBeLessThanOrEqual(
      new NoiseField(resolveRecipe(preset)).function().limits().lipschitzBounds[0] + 1e-9,
    );
  },
);
