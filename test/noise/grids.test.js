import { expect, test } from 'vitest';
import { createNoise, InputError, texture } from '../../dist/index.js';
import { PRESETS } from '../../dist/noise/presets.js';
import { deviation, finiteGradient, mean, seededRandom, times, worstGap } from '../helpers/numbers.js';

const random = seededRandom(28);

function byPoints(noise, { size, origin, step, normal }) {
  const count = size.reduce((a, b) => a * b);
  return times(count, (i) => {
    const place = times(noise.dimensions, (axis) => {
      const before = size.slice(0, axis).reduce((a, b) => a * b, 1);
      return origin[axis] + (Math.floor(i / before) % (size[axis] ?? 1)) * (step[axis] ?? 0);
    });
    return noise.at(...place, ...normal);
  });
}

test.each([
  ...Object.keys(PRESETS),
  ...[1, 2, 4].map((dimensions) => ({ dimensions })),
  { preset: 'simplex', dimensions: 2, period: 6, seed: 3 },
  { expression: 'noise(p + noise3(2 * p))' },
])('a grid of octaves of %j has the values of `at`', (recipe) => {
  const noise = createNoise(recipe).fractal({ octaves: 2.5, lacunarity: 2.3, kind: 'ridged' });
  const size = [13, 5, 2, 2].slice(0, noise.dimensions);
  const [origin, normal] = [times(noise.dimensions, () => random(-5, 5)), times(3, () => random(-2, 2))];
  const options = { size, origin, step: size.map(() => random(-0.4, 0.4)), normal };
  const expected = byPoints(noise, options);
  expect(worstGap([...noise.grid(new Float32Array(expected.length), options)], expected)).toBeLessThan(2e-4);
});

test('a wide, flat grid is projected along z, and a second call starts afresh', () => {
  const noise = createNoise();
  const [size, origin] = [
    [2100, 3],
    [0.3, 0.4, 0.6],
  ];
  const expected = byPoints(noise, { size, origin, step: [0.01, 0.01], normal: [0, 0, 1] });
  const output = new Float32Array(expected.length);
  for (const _ of [1, 2])
    expect(worstGap([...noise.grid(output, { size, origin, step: 0.01 })], expected)).toBeLessThan(1e-4);
});

test.each(['fbm', 'turbulence', 'ridged'])(
  '%s is the function of that name, with its gradient and statistics',
  async (kind) => {
    const noise = createNoise('xor').fractal({ octaves: 4, lacunarity: 1.9, gain: 0.6, kind });
    const drawn = await texture('xor', {
      expression: `${kind}(p, 4, 1.9, 0.6)`,
      size: 8,
      cells: 0.008,
      origin: [0.3, 0.2, 0.7],
    });
    expect(drawn.pixels[56]).toBeCloseTo(noise.at(0.3005, 0.2005, 0.7), 3);
    const point = [1.3, -0.4, 2.2];
    expect(worstGap(noise.gradient(...point), finiteGradient(noise.at, point))).toBeLessThan(1e-4);
    const values = noise.grid(new Float32Array(40 ** 3), { size: [40, 40, 40], step: 0.731 });
    const { range, ...figures } = noise.statistics();
    expect(figures).toEqual({ mean: expect.closeTo(mean(values), 1), deviation: expect.closeTo(deviation(values), 1) });
    expect(values.every((value) => value >= range[0] && value <= range[1])).toBe(true);
  },
);

test.each([
  [(noise) => noise.fractal({ octave: 3 }), /Did you mean "octaves"/],
  [(noise) => noise.fractal({ octaves: 99 }), /24/],
  [(noise) => noise.grid(new Float32Array(5), { size: [2, 2] }), /4 numbers/],
  [(noise) => noise.grid(new Float32Array(8), { size: [2, 2, 2] }), /size/],
])('a mistake is an input error: %#', (call, message) => {
  expect(() => call(createNoise({ dimensions: 2 }))).toThrow(InputError);
  expect(() => call(createNoise({ dimensions: 2 }))).toThrow(message);
});
