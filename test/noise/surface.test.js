import { describe, expect, test } from 'vitest';
import { sum } from '../../dist/field/algebra.js';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { createNoise } from '../../dist/index.js';
import { filterFiguresOf } from '../../dist/noise/antialiasing/figures.js';
import { worstCase, worstCurvature } from '../../dist/noise/influences.js';
import { NoiseField } from '../../dist/noise/noise-field.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import {
  add,
  along,
  correlation,
  deviation,
  dot,
  largest,
  mean,
  randomDirection,
  randomPoint,
  scale,
  seededRandom,
  subtract,
  times,
  worstGap,
} from '../helpers/numbers.js';
import { frontView, WALL } from '../helpers/scenes.js';
import { lowLeakOf, sliceOf } from '../helpers/spectrum.js';

const random = seededRandom(23);
const surface = createNoise('surface');
const fieldOf = (recipe) => new NoiseField(resolveRecipe({ preset: 'surface', ...recipe }));

/** Unlike `at`, it leaves the normal's length alone. */
function withMeanNormal(recipe) {
  const { parameters, body } = fieldOf(recipe).function().open();
  return compileFloat64(parameters, [body]).evaluate;
}

test('it is the sum of every sliced surflet on the body-centred lattice, over the root of their power', () => {
  const SIDE = 8;
  const values = new Float64Array(3 * SIDE ** 3).map(() => Math.fround(random(-1, 1)));
  const noise = withMeanNormal({ lattice: 'centered', table: { shape: [SIDE, SIDE, SIDE, 3], values } });
  const points = times(SIDE ** 3, (i) => [SIDE ** 2, SIDE, 1].map((unit) => Math.floor(i / unit) % SIDE));
  function expected(position, normal) {
    let [total, power] = [0, 0];
    for (const [i, point] of points.entries()) {
      const offset = scale(subtract(position, point), 0.5);
      const [t, height] = [1 - dot(offset, offset), dot(offset, normal)];
      if (t <= 0 || point.some((part) => (part - point[0]) % 2 !== 0)) continue;
      const ring = 0.697 * (1 - height ** 2);
      total += dot([...values.subarray(3 * i, 3 * i + 3)], along(offset, normal, -height)) * (t - ring) * t ** 3;
      power += t ** 2 * (2 * ring - t) * ring ** 6;
    }
    return total / Math.sqrt(power);
  }
  for (const length of [1, 0.6, 0]) {
    const ratios = times(40, () => {
      const [position, normal] = [times(3, () => random(2, 5)), scale(randomDirection(random), length)];
      return noise(...position, ...normal) / expected(position, normal);
    });
    expect([deviation(ratios) / mean(ratios) < 1e-6, mean(ratios) > 0]).toEqual([true, true]);
  }
});

describe('on planes', () => {
  const PLANES = [
    [1, 0, 0],
    [1, 1, 0],
    [1, 1, 1],
    [0.02, 0.01, 1],
    [2, 1, 0],
    [0.3, -0.5, 0.81],
  ];

  test.each(PLANES)('it leaks at most 0.45%% across (%d, %d, %d)', (...normal) => {
    expect(lowLeakOf(sliceOf(surface, normal))).toBeLessThan(0.0045);
  });

  test('its contrast is 0.27, and varies by at most 5%, wherever a plane cuts the lattice', () => {
    const acrossX = (x) => ({
      fill: (output, positions, normals) =>
        surface.fill(
          output,
          positions.map((part, i) => (i % 3 ? part : x)),
          normals,
        ),
    });
    const contrastOf = (noise, normal) => deviation(sliceOf(noise, normal, { size: 256, cells: 397.3 }));
    const contrasts = [
      ...PLANES.map((normal) => contrastOf(surface, normal)),
      ...[0, 0.25, 0.5, 1].map((x) => contrastOf(acrossX(x), [1, 0, 0])),
    ];
    expect(mean(contrasts)).toBeCloseTo(0.27, 2);
    expect(Math.max(...contrasts) / Math.min(...contrasts)).toBeLessThan(1.05);
  });
});

test.each([0, 0.5, 0.7, 0.85, 0.95])('its deviation holds for a mean normal of length %d', (length) => {
  const noise = withMeanNormal();
  const values = times(30_000, () => noise(...randomPoint(random, 300), ...scale(randomDirection(random), length)));
  expect(Math.abs(deviation(values) / 0.27 - 1)).toBeLessThan(0.02);
});

test('no shift along the lattice, and no other seed, repeats it', () => {
  const points = times(8000, () => randomPoint(random, 100));
  const valuesOf = (noise, shift) => points.map((point) => noise.at(...add(point, shift), 0, 0.6, 0.8));
  const own = valuesOf(surface, [0, 0, 0]);
  const shifts = [
    [4, 0, 0],
    [0, 4, 0],
    [0, 0, 6],
    [3, 3, 3],
    [4, -4, 0],
    [256, 0, 0],
    [0, 65_536, 0],
    [256, 256, 256],
  ];
  for (const shift of shifts) expect(Math.abs(correlation(own, valuesOf(surface, shift)))).toBeLessThan(0.04);
  const other = createNoise({ preset: 'surface', seed: 1 });
  expect(Math.abs(correlation(own, valuesOf(other, [0, 0, 0])))).toBeLessThan(0.04);
});

test('its stored figures are those that another hash must have worked out', () => {
  const [stored, found] = [fieldOf(), fieldOf({ hash: 'tea' })];
  const [ours, theirs] = [stored, found].map((field) => field.function().limits());
  const figuresOf = (field, { magnitude }) => [magnitude, ...Object.values(filterFiguresOf(field).statistics())];
  const ratios = figuresOf(stored, ours).map((figure, i) => figure / figuresOf(found, theirs)[i]);
  expect(worstGap(ratios, [1, 1, 1])).toBeLessThan(0.06);
});

test('its stored limits are just above Chernoff’s bounds for one chance in a thousand million', () => {
  const construction = fieldOf().construction();
  const { likelyMagnitude, lipschitzBounds, curvature } = construction.limits();
  // The log of the moment generating function of a sum of even random numbers, each from −part to part, over its argument.
  const tailAt = (rate) => (influence) =>
    sum(
      influence
        .map((part) => part.abs().times(rate).max(1e-4))
        .map((x) => x.exp().minus(x.negate().exp()).over(x.times(2)).log().over(rate)),
    );
  const boundAt = (rate, search) => search(tailAt(rate)) + Math.log(1e9) / rate;
  const { influences } = construction;
  // Each search adds a margin of its own, which the stored limits have less of.
  const ratios = [
    likelyMagnitude / boundAt(100, (tail) => worstCase(influences, tail).magnitude / 1.04),
    lipschitzBounds[0] / boundAt(25, (tail) => worstCase(influences, tail).lipschitzBounds[0] / 1.04),
    curvature() / boundAt(6, (tail) => worstCurvature(influences, tail, lipschitzBounds) / 1.5),
  ];
  expect(Math.min(...ratios)).toBeGreaterThan(1);
  expect(largest(ratios)).toBeLessThan(1.35);
});

test('its limits hold, with the normal moving too', () => {
  const { likelyMagnitude: magnitude, lipschitzBounds, curvature } = fieldOf().function().limits();
  const [noise, STEP] = [withMeanNormal(), 1e-4];
  const shares = times(40_000, () => {
    const start = [...randomPoint(random, 50), ...scale(randomDirection(random), 0.999 * random() ** 0.3)];
    const [moving, turning] = [random(), random()];
    const velocity = [...scale(randomDirection(random), moving), ...scale(randomDirection(random), turning)];
    const [before, here, after] = [-STEP, 0, STEP].map((time) => noise(...along(start, velocity, time)));
    return Math.max(
      Math.abs(here) / magnitude,
      Math.abs(after - before) / (2 * STEP) / (lipschitzBounds[0] * moving + lipschitzBounds[1] * turning),
      Math.abs(after - 2 * here + before) /
        STEP ** 2 /
        curvature() /
        (moving ** 2 + ((turning * lipschitzBounds[1]) / lipschitzBounds[0]) ** 2),
    );
  });
  expect(largest(shares)).toBeLessThan(1);
  expect(largest(shares)).toBeGreaterThan(0.5);
});

test.each([1, 2, 4])('in %d dimensions it has the same deviation', (dimensions) => {
  const noise = createNoise({ preset: 'surface', dimensions });
  const values = times(30_000, () =>
    noise.at(...times(dimensions, () => random(-9000, 9000)), ...randomDirection(random)),
  );
  expect(Math.abs(deviation(values) / 0.27 - 1)).toBeLessThan(0.03);
});

describe('a sum of octaves', () => {
  /** Octaves that all meet at the origin change far more around it than away from it. */
  async function aroundOverOutward(recipe) {
    const ratios = [];
    for (let seed = 0; seed < 4; seed++) {
      const scene = {
        noise: { ...recipe, seed, antialias: false },
        objects: [{ ...WALL, material: { emission: 'fbm(p, 12, 1.1, 1)' } }],
      };
      const [size, squares] = [96, [0, 0]];
      const cells = await frontView(scene, { size, view: 4 });
      for (const [i, { x, y, value }] of cells.slice(0, -size).entries()) {
        if (i % size === size - 1) continue;
        const slope = [cells[i + 1].value - value, value - cells[i + size].value];
        for (const [j, way] of [
          [-y, x],
          [x, y],
        ].entries())
          squares[j] += dot(slope, way) ** 2 / dot(way, way);
      }
      ratios.push(Math.sqrt(squares[0] / squares[1]));
    }
    return mean(ratios);
  }

  test('has no starburst at the origin, which it would without its stagger', async () => {
    expect(await aroundOverOutward({ preset: 'surface' })).toBeLessThan(1.1);
    expect(await aroundOverOutward({ preset: 'surface', stagger: false })).toBeGreaterThan(1.3);
  });

  test('keeps its period', async () => {
    const emission = 'fbm(3 * p, 4) - fbm(3 * p + vec3(6, -12, 6), 4)';
    const cells = await frontView({ version: 2, noise: { period: 6 }, objects: [{ ...WALL, material: { emission } }] });
    expect(largest(cells.map(({ value }) => Math.abs(value)))).toBeLessThan(1e-4);
  });
});
