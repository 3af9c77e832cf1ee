import { describe, expect, test } from 'vitest';
import { BUILTINS } from '../../dist/field/language/builtins.js';
import { fieldOf } from '../helpers/fields.js';
import { largest, randomPoint, seededRandom, times } from '../helpers/numbers.js';

const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

const MEANINGS = {
  'p.x + p.y * p.z - 1 / 4': (x, y, z) => x + y * z - 0.25,
  '-p.x - -p.y': (x, y) => y - x,
  'p.x % 0.7 + mod(p.y, -2)': (x, y) => x - 0.7 * Math.floor(x / 0.7) + y + 2 * Math.floor(y / -2),
  'p.x > 0 && p.y <= 1 || !(p.z >= -2) ? 3 : p.x < -1 ? 4 : 5': (x, y, z) =>
    (x > 0 && y <= 1) || z < -2 ? 3 : x < -1 ? 4 : 5,
  'float(floor(p.xy) == vec2(1, 0)) + float(floor(p.z) != 0)': (x, y, z) =>
    (Math.floor(x) === 1 && Math.floor(y) === 0) + (Math.floor(z) !== 0),
  'p.zyx.x + p.rgb.g * p[0] + vec4(p, 7).w': (x, y, z) => z + y * x + 7,
  'dot(p, vec3(1, vec2(2, 3)))': (x, y, z) => x + 2 * y + 3 * z,
  'cross(p, [1, 2, 3]).y': (x, _, z) => z - 3 * x,
  'length(p) + distance(p.xy, vec2(1))': (x, y, z) => Math.hypot(x, y, z) + Math.hypot(x - 1, y - 1),
  'normalize(p).z': (x, y, z) => z / Math.hypot(x, y, z),
  'reflect(p, vec3(0, 1, 0)).y': (_, y) => -y,
  'mix(p.x, p.y, p.z)': (x, y, z) => x + z * (y - x),
  'clamp(p.x, -1, 2) + step(p.y, p.z)': (x, y, z) => clamp(x, -1, 2) + (z >= y),
  'smoothstep(-1, 3, p.x)': (x) => 3 * clamp((x + 1) / 4, 0, 1) ** 2 - 2 * clamp((x + 1) / 4, 0, 1) ** 3,
  'min(p.x, p.y, p.z) - max(p.x, p.y)': (x, y, z) => Math.min(x, y, z) - Math.max(x, y),
  'abs(p.x) * sign(p.y)': (x, y) => Math.abs(x) * Math.sign(y),
  'ceil(p.x) + 10 * round(p.y) + 100 * trunc(p.z)': (x, y, z) =>
    Math.ceil(x) + 10 * Math.round(y) + 100 * Math.trunc(z),
  'fract(p.x)': (x) => x - Math.floor(x),
  'sqrt(abs(p.x)) + inversesqrt(abs(p.y))': (x, y) => Math.abs(x) ** 0.5 + Math.abs(y) ** -0.5,
  'pow(p.x, 5) + pow(p.y, -2)': (x, y) => x ** 5 + y ** -2,
  'pow(abs(p.x), p.y)': (x, y) => Math.abs(x) ** y,
  'exp(16 * p.x)': (x) => Math.exp(16 * x),
  'exp2(p.x) + log2(abs(p.y))': (x, y) => 2 ** x + Math.log2(Math.abs(y)),
  'log(abs(p.x) * 1e-20) + log(abs(p.y) * 1e20)': (x, y) => Math.log(Math.abs(x * y)),
  'sin(p.x * 1024)': (x) => Math.sin(x * 1024),
  'cos(p.x * 1024)': (x) => Math.cos(x * 1024),
  'tan(p.x / 4)': (x) => Math.tan(x / 4),
  'asin(p.x / 4) + 3 * acos(p.y / 4)': (x, y) => Math.asin(x / 4) + 3 * Math.acos(y / 4),
  'atan(p.y, p.x) + 3 * atan(p.z)': (x, y, z) => Math.atan2(y, x) + 3 * Math.atan(z),
  'sinh(p.x) + cosh(p.y) + tanh(64 * p.z)': (x, y, z) => Math.sinh(x) + Math.cosh(y) + Math.tanh(64 * z),
  'radians(p.x) + degrees(p.y) + pi + tau + time': (x, y) => (x * Math.PI) / 180 + (y * 180) / Math.PI + 3 * Math.PI,
  'stripes(p.x, 1.6)': (x) => (0.5 + 0.5 * Math.sin(2 * Math.PI * 1.6 * x)) ** 2 - 0.5,
  'color("#ff9933").g + color("navy").b': () => ((0.6 + 0.055) / 1.055) ** 2.4 + ((128 / 255 + 0.055) / 1.055) ** 2.4,
  'ramp(p.x, -1, 2, 0, 4, 2, vec3(0, 1, 5)).y': (x) => (x < 0 ? 4 + 2 * Math.max(x, -1) : 4 - 1.5 * Math.min(x, 2)),
  'ramp(p.x, 1, 2, 1, 7)': (x) => (x < 1 ? 2 : 7),
  'spline(p.x, 0, 1, 1, 3)': (x) => 1 + 2 * (3 * clamp(x, 0, 1) ** 2 - 2 * clamp(x, 0, 1) ** 3),
};

describe('expressions mean what they do in GLSL', () => {
  const random = seededRandom(1);
  const points = times(203, () => randomPoint(random, 4));

  test.each(Object.entries(MEANINGS))('%s', (text, expected) => {
    const { at, simd } = fieldOf(text);
    const error = (value, point) => Math.abs(value - expected(...point)) / (1 + Math.abs(expected(...point)));
    expect(largest(points.map((point) => error(at(...point), point)))).toBeLessThan(1e-12);
    expect(largest(Array.from(simd(points), (value, i) => error(value, points[i])))).toBeLessThan(1e-5);
  });

  test('and every function is among them', () => {
    const used = Object.keys(MEANINGS).join(' ');
    expect([...BUILTINS.keys()].filter((name) => !new RegExp(`\\b${name}\\(`).test(used))).toEqual([]);
  });
});

test.each([
  ['sqrt(p.x)', -1, NaN],
  ['0 * sqrt(p.x)', -1, NaN],
  ['log(p.x)', -1, NaN],
  ['log(p.x)', 0, -Infinity],
  ['log(p.x)', Infinity, Infinity],
  ['exp(p.x)', 1000, Infinity],
  ['exp(p.x)', -1000, 0],
  ['exp(p.x)', NaN, NaN],
  ['sin(p.x)', Infinity, NaN],
  ['atan(p.x)', NaN, NaN],
  ['pow(p.x, 2.5)', 0, 0],
  ['pow(p.x, 2.5)', -1, NaN],
  ['pow(p.y, p.x)', 0, 1],
  ['clamp(p.x, 0, 1)', NaN, NaN],
  ['smooth(p)', NaN, NaN],
  ['flat(p)', Infinity, NaN],
])('%s at x = %d is %d on both back ends', (text, x, expected) => {
  const { at, simd } = fieldOf(text);
  expect([at(x, 0, 0), simd([[x, 0, 0]])[0]]).toEqual([expected, expected]);
});

test('spline passes through its stops, smoothly and without overshoot', () => {
  const stops = [
    [-1, 0],
    [0, 0.9],
    [0.2, 1],
    [1, 0.3],
    [3, 0.3],
  ];
  const { at } = fieldOf(`spline(p.x, ${stops.flat()})`);
  for (const [i, [position, value]] of stops.entries()) {
    expect(at(position, 0, 0)).toBeCloseTo(value, 12);
    expect((at(position + 1e-7, 0, 0) - value) / 1e-7).toBeCloseTo((value - at(position - 1e-7, 0, 0)) / 1e-7, 4);
    const [end, next] = stops[i + 1] ?? [9, value];
    const between = times(50, (k) => at(position + ((end - position) * k) / 50, 0, 0));
    expect(largest(between.map((sample) => (sample - value) * (sample - next)))).toBeLessThan(1e-12);
  }
});

test('equal subexpressions are one node, and constants are folded', () => {
  const { field } = fieldOf('sin(p.x * (1 + 1)) - sin(p.x * sqrt(4))');
  expect(field.operands[0]).toBe(field.operands[1]);
  expect(fieldOf('length(vec2(3, 4)) * smoothstep(0, 2, 1)').field.constant).toBe(2.5);
});

test('a sum of thousands of terms compiles', () => {
  const { at, simd } = fieldOf(Array(3000).fill('p.x').join('+'));
  expect([at(1, 0, 0), simd([[1, 0, 0]])[0]]).toEqual([3000, 3000]);
});
