import { describe, expect, test } from 'vitest';
import { compileFloat64 } from '../../dist/field/backend/float64.js';
import { gradient } from '../../dist/field/derivative.js';
import { boundsInBox } from '../../dist/geometry/implicit/displace.js';
import { createNoise } from '../../dist/index.js';
import { fieldOf } from '../helpers/fields.js';
import {
  add,
  correlation,
  deviation,
  dot,
  finiteGradient,
  largest,
  mean,
  randomPoint,
  seededRandom,
  subtract,
  times,
  worstGap,
} from '../helpers/numbers.js';
import { frontView, onUnitSphere, sceneOf, WALL } from '../helpers/scenes.js';

const random = seededRandom(4);
const POINTS = times(200, () => randomPoint(random, 3));
const valuesOf = (text, points = POINTS) => {
  const { at } = fieldOf(text);
  return points.map((point) => at(...point));
};

test.each([
  ['remap(3, 2, 6, 10, 50)', 20],
  ['smin(1, 1, 0.4)', 0.9],
  ['smax(1, 2, 0.4) + smin(1, 2, 0)', 3],
  ['rotate_y(vec3(0, 0, 1), 90).x + rotate_x(vec3(0, 1, 0), 90).z + rotate_z(vec3(1, 0, 0), 90).y', 3],
  [
    'rotate(vec3(1, 0, 0), 120, vec3(1, 1, 1)).y + rotate(vec2(1, 0), 90).y + rotate(vec3(0, 1, 0), vec3(90, 90, 0)).x',
    3,
  ],
  ['repeat(7.25, 2)', -0.75],
  ['repeat_around(vec3(0, 0, 2), 4).x', 2],
  ['checker(vec3(0.5)) + 2 * checker(vec3(-0.5, 0.5, 0.5)) + 4 * checker(vec2(1.5))', 2],
  ['brick(vec2(0.3, 0.5), vec2(2, 1)) + 10 * brick(vec2(1.1, 1.5), vec2(2, 1))', 1.3],
  ['box_distance(vec3(4, 6, 0), vec3(2, 4, 1))', 5],
  ['cylinder_distance(vec3(0, 5, 4), 1, 2) + sphere_distance(vec3(3, 4, 0), 1)', 9],
  ['torus_distance(vec3(5, 4, 0), 2, 1) + capsule_distance(vec3(3, 5, 0), vec3(0), vec3(0, 1, 0), 1)', 8],
  ['cone_distance(vec3(0), 3, 4) + cone_distance(vec3(5.5, 5, 0), 3, 4)', 5],
])('%s is %d', (text, expected) => {
  expect(fieldOf(text).at(0, 0, 0)).toBeCloseTo(expected, 9);
});

test.each([
  'smin(p.x, sin(p.y), 0.5 + 0.2 * sin(p.z))',
  'smax(length(p) - 2, p.y, 0.7)',
  'rotate(p, 20 * p.y, vec3(1, 2, 3)).x',
  'length(repeat(p, 1.5))',
  'repeat_around(p, 5).x',
  'brick(p, vec3(1, 0.5, 2))',
  'cone_distance(p, 1, 2) + capsule_distance(p, vec3(0), vec3(1), 0.2)',
  'simplex.noise3(p).y + fbm3(p, 2).z',
  'multifractal(p, 3) + hybrid_multifractal(p, 3) + ridged_multifractal(p, 3)',
  'gradient(noise(p)).y',
  'curl(noise3(p)).x',
  'cell_distance(p, 1, "manhattan") + cell_second(p.xy, 0.5, "chebyshev")',
  'cell_border(p)',
  'p.x + cell_random(p) + cell_center(p).y + hash(floor(p))',
])('%s has its true derivative, stays within its bounds, and is the same in both back ends', (text) => {
  const { field, position, at, simd } = fieldOf(text);
  const slopes = gradient(field, position).parts.map((part) => compileFloat64(position.parts, [part]).evaluate);
  const points = POINTS.slice(0, 40);
  expect(
    largest(
      points.map((point) =>
        worstGap(
          slopes.map((slope) => slope(...point)),
          finiteGradient(at, point),
        ),
      ),
    ),
  ).toBeLessThan(1e-4);
  expect(
    worstGap(
      simd(points),
      points.map((point) => at(...point)),
    ),
  ).toBeLessThan(2e-4);
  const excesses = points.map((corner) => {
    const { low, high, lipschitz } = boundsInBox(field, position, { low: corner, high: add(corner, [0.3, 0.3, 0.3]) });
    const other = add(
      corner,
      times(3, () => random(0, 0.3)),
    );
    return Math.max(low - at(...other), at(...other) - high, Math.abs(at(...other) - at(...corner)) - 0.3 * lipschitz);
  });
  expect(largest(excesses)).toBeLessThan(1e-9);
});

test('any preset is called by its name', () => {
  for (const [call, preset] of [
    ['simplex', 'simplex'],
    ['perlin_1985', 'perlin-1985'],
    ['cellular', 'cellular'],
  ])
    expect(
      worstGap(
        valuesOf(`${call}(p)`),
        POINTS.map((point) => createNoise(preset).at(...point)),
      ),
    ).toBeLessThan(1e-12);
  expect(() => fieldOf('two-level(p)')).toThrow(/Write two_level/);
});

test('a curl has no divergence, and vector noise has unrelated parts', () => {
  const divergence = [...'xyz'].map((axis) => `gradient(curl(wide.noise3(p)).${axis}).${axis}`).join(' + ');
  expect(largest(valuesOf(divergence, POINTS.slice(0, 10)).map(Math.abs))).toBeLessThan(1e-9);
  expect(Math.abs(correlation(valuesOf('noise3(5 * p).x'), valuesOf('noise3(5 * p).y')))).toBeLessThan(0.2);
});

test('hash is even and unrelated between neighbours, and a constant has the value that a kernel gives it', () => {
  const row = times(4000, (i) => [i - 2000, 0, 0]);
  const [values, next] = [valuesOf('hash(p.x)', row), valuesOf('hash(p.x + 1)', row)];
  expect(mean(values)).toBeCloseTo(0.5, 1.5);
  expect(deviation(values)).toBeCloseTo(12 ** -0.5, 1.8);
  expect(
    Math.abs(
      correlation(
        values.map((value) => value - 0.5),
        next.map((value) => value - 0.5),
      ),
    ),
  ).toBeLessThan(0.05);
  expect(fieldOf('hash3(-3.25, 7).y').field.constant).toBe(fieldOf('hash3(p.xy).y').simd([[-3.25, 7, 0]])[0]);
});

describe('cells, against a search of all the points nearby', () => {
  const centerAt = [...'xyz'].map((axis) => fieldOf(`cell_center(p).${axis}`).at);
  const centerOf = (point) => centerAt.map((at) => at(...point));
  const grid = times(25 ** 3, (i) =>
    [i % 25, Math.floor(i / 25) % 25, Math.floor(i / 625)].map((step) => (step - 12) / 4),
  );
  const sites = [...new Map(grid.map(centerOf).map((site) => [String(site), site])).values()];
  const points = times(150, () => randomPoint(random, 0.9));
  const NORMS = {
    euclidean: Math.hypot,
    manhattan: (...parts) => parts.reduce((sum, part) => sum + Math.abs(part), 0),
    chebyshev: (...parts) => Math.max(...parts.map(Math.abs)),
  };

  test.each(Object.keys(NORMS))('the nearest and the next by the %s metric', (metric) => {
    const sorted = points.map((point) =>
      sites.map((site) => NORMS[metric](...subtract(site, point))).sort((a, b) => a - b),
    );
    expect(
      worstGap(
        valuesOf(`cell_distance(p, 1, "${metric}")`, points),
        sorted.map(([first]) => first),
      ),
    ).toBeLessThan(1e-9);
    expect(
      worstGap(
        valuesOf(`cell_second(p, 1, "${metric}")`, points),
        sorted.map(([, second]) => second),
      ),
    ).toBeLessThan(1e-9);
  });

  test('the border is the nearest bisecting plane, and the random value is one for each cell', () => {
    const borders = points.map((point) => {
      const own = centerOf(point);
      const toPlane = (site) =>
        dot(
          subtract(
            add(site, own).map((part) => part / 2),
            point,
          ),
          subtract(site, own),
        ) / Math.hypot(...subtract(site, own));
      return Math.min(...sites.filter((site) => String(site) !== String(own)).map(toPlane));
    });
    expect(worstGap(valuesOf('cell_border(p)', points), borders)).toBeLessThan(1e-9);
    expect(valuesOf('cell_random(p)', points)).toEqual(valuesOf('cell_random(p)', points.map(centerOf)));
    expect(new Set(valuesOf('cell_random(p)', sites)).size).toBe(sites.length);
  });
});

describe('in a material', () => {
  const shown = (object, emission, options) =>
    frontView({ version: 2, objects: [{ ...object, material: { emission } }] }, options);

  test('world is the place in the scene, and view points at the camera', async () => {
    const cells = await shown(
      { shape: 'box', scale: [3, 2, 1], rotate: [0, 180, 90], translate: [0.3, 0.2, -1] },
      'world',
      { size: 6 },
    );
    expect(largest(cells.map(({ x, y, color }) => worstGap(color, [x, y, 0])))).toBeLessThan(1e-5);
    const ball = onUnitSphere(await shown({ shape: 'sphere', rotate: [20, 70, 0] }, 'dot(view, n)', { size: 12 }));
    expect(largest(ball.map(({ point, value }) => Math.abs(value - point[2])))).toBeLessThan(1e-4);
  });

  test("gradient sees through a sum's filter", async () => {
    const cells = await shown(WALL, 'gradient(improved.fbm(p, 2)).x', { size: 6 });
    const { at } = fieldOf('fbm(p, 2)');
    expect(largest(cells.map(({ x, y, value }) => Math.abs(value - finiteGradient(at, [x, 0, -y])[0])))).toBeLessThan(
      1e-3,
    );
  });

  test.each([
    [{ shape: 'sphere', radius: 2 }, 0.5],
    [{ shape: 'icosphere', subdivisions: 5 }, 1],
    [{ shape: 'cylinder' }, 0.5],
    [
      {
        shape: 'difference',
        of: [
          { shape: 'box', size: [4, 4, 2], translate: [0, 0, -1] },
          { shape: 'sphere', radius: 0.8 },
        ],
      },
      -1.25,
    ],
    [WALL, 0],
  ])('the curvature of %j is %d', async (object, expected) => {
    const cells = await shown(object, 'curvature', { size: 6, view: 0.6 });
    expect(mean(cells.map(({ value }) => value))).toBeCloseTo(expected, 0.7);
  });

  test('curvature marks an edge, and occlusion an inside corner', async () => {
    const valuesAcross = async (object, name) =>
      (await shown(object, name, { size: 9, view: 1.6 })).slice(36, 45).map(({ value }) => value);
    const ridge = { shape: 'box', rotate: [0, 45, 0] };
    const groove = {
      shape: 'difference',
      of: [
        { shape: 'box', size: [4, 4, 2] },
        { ...ridge, size: [2, 9, 2], translate: [0, 0, 1.2] },
      ],
    };
    const [edge, open, corner] = [
      await valuesAcross(ridge, 'curvature'),
      await valuesAcross(ridge, 'occlusion'),
      await valuesAcross(groove, 'occlusion'),
    ];
    expect(edge[4]).toBeGreaterThan(4);
    expect(largest([Math.abs(edge[0]), ...open, corner[0]])).toBeLessThan(0.05);
    expect(corner[4]).toBeCloseTo(0.5, 0.5);
  });

  test.each(['world.x', 'view.x', 'curvature', 'occlusion(1)', 'index'])(
    '%s is refused where it has no value',
    (text) => {
      expect(() => sceneOf({ objects: [{ shape: 'sphere', displace: text }] })).toThrow(/has a value only in/);
      expect(() => sceneOf({ background: text, objects: [] })).toThrow(/has a value only in/);
    },
  );
});
