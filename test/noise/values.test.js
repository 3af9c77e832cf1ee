import { readFileSync } from 'node:fs';
import { ImprovedNoise } from 'three/examples/jsm/math/ImprovedNoise.js';
import { describe, expect, test } from 'vitest';
import { createNoise, InputError } from '../../dist/index.js';
import { PRESETS } from '../../dist/noise/presets.js';
import { finiteGradient, randomDirection, randomPoint, seededRandom, times, worstGap } from '../helpers/numbers.js';

const reference = JSON.parse(readFileSync(new URL('../data/noise-values.json', import.meta.url), 'utf8'));
const fill = (noise, points, normals) =>
  noise.fill(new Float32Array(points.length), Float32Array.from(points.flat()), Float32Array.from(normals.flat()));

describe('values from an independent implementation', () => {
  const { points, normals, tables } = reference;
  test.each(reference.cases.map(({ recipe, values }) => [JSON.stringify(recipe), recipe, values]))(
    '%s',
    (_, recipe, values) => {
      const noise = createNoise({ ...recipe, tables });
      expect(
        worstGap(
          values,
          points.map((point, i) => noise.at(...point, ...normals[i])),
        ),
      ).toBeLessThan(1e-6);
      expect(worstGap(values, fill(noise, points, normals))).toBeLessThan(1e-4);
    },
  );
});

test("improved is Perlin's reference noise", () => {
  const [noise, peer, random] = [createNoise('improved'), new ImprovedNoise(), seededRandom(1)];
  expect(noise.at(3.14, 42, 7)).toBe(0.13691995878400012);
  const points = times(2000, () => randomPoint(random, 600));
  expect(
    worstGap(
      points.map((point) => noise.at(...point)),
      points.map((point) => peer.noise(...point)),
    ),
  ).toBeLessThan(1e-12);
});

/** These multiply the position by a number that is not a power of two, which rounds it in float32. */
const RESCALED = ['simplex', 'two-level'];

describe.each(Object.keys(PRESETS))('%s', (preset) => {
  const noise = createNoise(preset);
  const random = seededRandom(2);
  const [points, normals] = [times(2051, () => randomPoint(random, 300)), times(2051, () => randomDirection(random))];

  test('keeps the values that users have built on', () => {
    const pinned = JSON.parse(readFileSync(new URL('../data/pinned-values.json', import.meta.url), 'utf8'));
    expect(pinned.presets[preset].length).toBeGreaterThan(0);
    for (const { seed, values } of pinned.presets[preset]) {
      const seeded = createNoise({ preset, seed });
      expect(
        worstGap(
          values,
          pinned.places.map((place) => seeded.at(...place)),
        ),
      ).toBeLessThan(1e-12);
    }
  });

  test('fills no points', () => expect(fill(noise, [], [])).toHaveLength(0));

  test.each([1, 3, 1024, 2051])('fills %d points as `at` does', (count) => {
    const values = fill(noise, points.slice(0, count), normals.slice(0, count));
    expect(values).toHaveLength(count);
    expect(
      worstGap(
        values,
        points.slice(0, count).map((point, i) => noise.at(...point, ...normals[i])),
      ),
    ).toBeLessThan(RESCALED.includes(preset) ? 1e-4 : 1e-5);
  });

  test('gives a point the same float whatever is beside it', () => {
    const backwards = fill(noise, points.toReversed().slice(1), normals.toReversed().slice(1));
    expect(backwards.reverse()).toEqual(fill(noise, points, normals).subarray(0, -1));
  });

  test('has the gradient that finite differences give', () => {
    for (const [i, point] of points.slice(0, 100).entries()) {
      const expected = finiteGradient((...place) => noise.at(...place, ...normals[i]), point);
      expect(worstGap(noise.gradient(...point, ...normals[i]), expected)).toBeLessThan(1e-5);
    }
  });

  test('survives huge and non-finite coordinates', () => {
    const values = fill(
      noise,
      [
        [1e30, -1e30, 3e9],
        [NaN, 0, 0],
        [0, -Infinity, 0],
      ],
      normals.slice(0, 3),
    );
    expect([...values].map(Number.isFinite)).toEqual([true, false, false]);
    expect(noise.at(1e300, -1e300, 0.5, 0, 0, 1)).not.toBeNaN();
    expect([noise.at(NaN, 0, 0, 0, 0, 1), noise.at(0, 0, Infinity, 0, 0, 1)]).toEqual([NaN, NaN]);
  });
});

test('a normal may have any length', () => {
  const noise = createNoise();
  expect(noise.at(0.3, 1.7, 2.2, 0, 30, 40)).toBeCloseTo(noise.at(0.3, 1.7, 2.2, 0, 0.6, 0.8), 12);
});

test.each([
  [() => createNoise('projectd'), /"projectd".*"projected"/],
  [() => createNoise({ preset: 'xor', falof: 'wide' }), /"falof".*"falloff"/],
  [() => createNoise({ preset: 'projected', kernel: 'separable' }), /radial kernel/],
  [() => createNoise({ preset: 'wide', even: true }), /projected noise/],
  [() => createNoise({ preset: 'projected', falloff: 'cubic', even: true }), /wide falloff/],
  [() => createNoise({ preset: 'projected-half', falloff: 'quintic' }), /wide falloff/],
  [() => createNoise({ deviation: 0 }), /deviation: needs at least/],
  [() => createNoise({ preset: 'xor', tables: { permutations: [times(256, (i) => i)] } }), /3 permutations/],
  [
    () => createNoise({ tables: { permutations: [times(256, (i) => i + 1)] } }),
    /permutations\[0\]\[255\]: 256 is past/,
  ],
  [() => createNoise({ tables: { gradients: [[1, 0, 0]] } }), /256 entries/],
  [() => createNoise({ preset: 'projected-half', lattice: 'simplex' }), /lattice: half projection.*simplex/],
  [() => createNoise({ preset: 'projected-half', jitter: 0.5 }), /jitter: half projection/],
  [() => createNoise({ dimensions: 2, projection: 'full' }), /never sliced/],
  [() => createNoise({ dimensions: 5 }), /dimensions: 5 is past the limit of 4/],
  [() => createNoise({ jitter: 1.5 }), /jitter: 1.5 is past/],
  [() => createNoise({ period: 2.5 }), /period: expected a whole number/],
  [() => createNoise({ period: [4, 4] }), /2 periods for 3 dimensions/],
  [() => createNoise({ preset: 'two-level', period: 8 }), /every 72 cells/],
  [() => createNoise({ preset: 'cellular', falloff: 'wide' }), /cellular has no "falloff"/],
  [() => createNoise({ preset: 'xor', distance: 'second' }), /start from the preset cellular/],
  [() => createNoise({ preset: 'gabor', orientation: { direction: [0, 0, 0] } }), /not all 0/],
  [() => createNoise({ preset: 'stabilized', hash: 'xor' }), /nothing to pick/],
  [() => createNoise({ preset: 'xor', tables: { gradients: times(256, () => [1, 0]) } }), /needs 3 components/],
  [() => createNoise({ preset: 'wavelet', period: 1, deviation: 0.5 }), /is constant/],
  [() => createNoise('xor').at(1, 2), /takes 3 coordinates, but got 2/],
  [() => createNoise().at(1, 2, 3), /needs the surface normal/],
  [() => createNoise().gradient(1, 2, 3), /needs the surface normal/],
  [() => createNoise().fill(new Float32Array(1), new Float32Array(3)), /needs the surface normal/],
  [() => createNoise('xor').fill(new Float32Array(2), new Float32Array(5)), /positions has 5 numbers.*needs 6/],
])('misuse %# is refused with its cause', (action, message) => {
  expect(action).toThrow(message);
  expect(action).toThrow(InputError);
});

test('a quoted number is read where a list is also allowed', () => {
  const [quoted, plain] = ['6', 6].map((period) => createNoise({ preset: 'xor', period }).at(6.3, 1.2, -0.4));
  expect(quoted).toBe(plain);
});
