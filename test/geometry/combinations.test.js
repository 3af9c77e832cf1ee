import { describe, expect, test } from 'vitest';
import { largest, mean, times, worstGap } from '../helpers/numbers.js';
import { frontView, renderScene, sceneOf } from '../helpers/scenes.js';

const ball = (x, z, more) => ({ shape: 'sphere', translate: [x, 0, z], ...more });
const glowing = (emission) => ({ material: { emission } });

/** Where a ray along −z through x and y enters and leaves a unit ball, with the outward normals there. */
function spanOf([centerX, , centerZ], x, y) {
  const half = Math.sqrt(1 - (x - centerX) ** 2 - y ** 2);
  return [1, -1].map((side) => ({ z: centerZ + side * half, normal: [x - centerX, y, side * half] }));
}

const RULES = { union: (a, b) => a || b, intersection: (a, b) => a && b, difference: (a, b) => a && !b };

test.each(Object.keys(RULES))(
  'the %s of two balls has the outline, depth and normals of its closed form',
  async (shape) => {
    const of = [ball(-0.3, 0), ball(0.4, 0.5)];
    const cells = await frontView(
      { objects: [{ shape, of, ...glowing('vec3(n.xy, p.z + 5)') }] },
      { size: 40, view: 3 },
    );
    const gaps = cells.map(({ x, y, color }) => {
      const spans = of.map(({ translate }) => spanOf(translate, x, y));
      const isInside = (z) => RULES[shape](...spans.map(([front, back]) => z < front.z && z > back.z));
      const crossings = spans.flatMap((span, part) =>
        span.map((end) => ({ ...end, sign: shape === 'difference' && part === 1 ? -1 : 1 })),
      );
      const [hit] = crossings.filter(({ z }) => isInside(z - 1e-9)).sort((a, b) => b.z - a.z);
      return worstGap(color, hit ? [hit.sign * hit.normal[0], hit.sign * hit.normal[1], hit.z + 5] : [0, 0, 0]);
    });
    expect(largest(gaps)).toBeLessThan(1e-3);
    expect(cells.filter(({ color }) => color[2] > 0).length).toBeGreaterThan(200);
  },
);

test.each([
  { shape: 'box', size: [1, 1.5, 0.5] },
  { shape: 'cylinder', rounding: 0.2 },
  { shape: 'torus', displace: '0.05 * sin(9 * p.x)' },
  { shape: 'superquadric', exponents: [0.4, 1.5] },
  {
    shape: 'implicit',
    field: 'p.y - 0.3 * sin(4 * p.x)',
    bounds: [
      [-1, -1, -1],
      [1, 1, 1],
    ],
  },
  { shape: 'plane' },
])('a $shape that is nested twice under transforms looks as it does alone', async (part) => {
  const placed = { scale: [0.9, 0.6, 0.8], rotate: [50, 20, 10], translate: [0.1, 0.2, 0] };
  const material = { emission: 'p + 3 * n + 9' };
  const alone = await frontView({ objects: [{ ...part, ...placed, material }] }, { size: 20 });
  const { scale, rotate, translate } = placed;
  const inner = { shape: 'intersection', rotate, of: [{ ...part, scale, material }] };
  const nested = await frontView({ objects: [{ shape: 'union', translate, of: [inner] }] }, { size: 20 });
  expect(worstGap(nested.image.pixels, alone.image.pixels)).toBeLessThan(0.03);
});

test('a blend between a floor and a wall is a quarter circle of its radius', async () => {
  const of = [{ shape: 'plane' }, { shape: 'plane', rotate: [90, 0, 0] }];
  const cells = await frontView(
    { objects: [{ shape: 'union', blend: 0.8, of, ...glowing('p.z') }] },
    { size: 20, view: 2 },
  );
  const above = cells.filter(({ y }) => y > 0);
  expect(
    worstGap(
      above.map(({ value }) => value),
      above.map(({ y }) => (y < 0.8 ? 0.8 - Math.sqrt(0.64 - (0.8 - y) ** 2) : 0)),
    ),
  ).toBeLessThan(1e-3);
});

describe('a cut shows', () => {
  const shown = async (whole, first, cutter) => {
    const of = [ball(0, 0, first), { shape: 'box', translate: [1, 0, 1], ...cutter }];
    const cells = await frontView({ objects: [{ shape: 'difference', of, ...whole }] }, { size: 2, view: 1 });
    return [cells[0].value, cells[1].value];
  };
  test.each([
    ["the cutter's material", glowing(1), {}, glowing(3), [1, 3]],
    ["the whole's", glowing(1), {}, {}, [1, 1]],
    ["the whole's beside a part's", glowing(1), glowing(2), {}, [2, 1]],
    ['that of what is cut, if the whole has none', {}, glowing(2), {}, [2, 2]],
  ])('%s', async (_, whole, first, cutter, expected) => {
    expect(await shown(whole, first, cutter)).toEqual(expected);
  });
});

test('a cutter that is flush with a face leaves no film', async () => {
  const objects = [
    {
      shape: 'difference',
      rotate: [0, 0, 20],
      ...glowing(1),
      of: [
        { shape: 'box', size: 1.4 },
        { shape: 'box', size: [1, 1, 1.4] },
      ],
    },
  ];
  expect(largest((await frontView({ objects }, { size: 20, view: 0.6 })).map(({ value }) => value))).toBe(0);
});

test('two glass blocks that touch are one block', async () => {
  const scene = (object) => ({
    image: { width: 16, height: 16, samples: 16 },
    camera: { position: [2.5, 1, 3], fov: 25 },
    background: '0.5 + 0.5 * p',
    objects: [{ ...object, material: { transmission: 1 } }],
  });
  const halves = [-0.5, 0.5].map((x) => ({ shape: 'box', size: [1, 2, 2], translate: [x, 0, 0] }));
  const [one, two] = [
    await renderScene(scene({ shape: 'box' })),
    await renderScene(scene({ shape: 'union', of: halves })),
  ];
  expect(mean(Array.from(one.pixels, (value, i) => Math.abs(value - two.pixels[i])))).toBeLessThan(0.003);
});

test('an emissive part lights a floor as it does alone', async () => {
  const lamp = { shape: 'sphere', radius: 0.2, translate: [0, 0, 1], ...glowing(20) };
  const lit = async (object) => {
    const camera = { type: 'orthographic', position: [0, 0, 0.5], target: [0, 0, 0], height: 1 };
    const wall = { shape: 'plane', rotate: [90, 0, 0] };
    return mean([
      ...(
        await renderScene({
          image: { width: 12, height: 12, samples: 64, bounces: 0 },
          camera,
          background: 0,
          objects: [wall, object],
        })
      ).pixels,
    ]);
  };
  expect((await lit({ shape: 'union', of: [ball(0, 2.5), lamp] })) / (await lit(lamp))).toBeCloseTo(1, 1.2);
});

test('too many parts, and one that is no shape, are refused with the reason', () => {
  const unionOf = (...of) => sceneOf({ objects: [{ shape: 'union', of }] });
  expect(() => unionOf(ball(0, 0, { copies: 300 }))).toThrow(/limit of 256 parts/);
  expect(() => unionOf({ shape: 'spere' })).toThrow(/of\[0\].shape: .*Did you mean "sphere"/);
});

describe('copies', () => {
  const row = (more) => ({ shape: 'sphere', radius: 0.2, copies: 4, translate: ['0.6 * index - 0.9', 0, 0], ...more });
  const middles = async (objects) => (await frontView({ objects }, { size: 4, view: 2.4 })).slice(4, 8);

  test('have the same index and random in their transform and their material, and share their geometry', async () => {
    const objects = [
      row({ translate: ['0.6 * index - 0.9', 0.3, 'random'], ...glowing('vec3(index, random, world.z - 0.2)') }),
    ];
    const cells = await middles(objects);
    expect(cells.map(({ color }) => color[0])).toEqual([0, 1, 2, 3]);
    expect(
      worstGap(
        cells.map(({ color }) => color[1]),
        cells.map(({ color }) => color[2]),
      ),
    ).toBeLessThan(1e-5);
    const { model } = sceneOf({ objects });
    expect([
      new Set(cells.map(({ color }) => color[1])).size,
      ...['form', 'material'].map((key) => new Set(model.objects.map((object) => object[key])).size),
    ]).toEqual([4, 1, 1]);
  });

  test.each(['sphere', 'icosphere'])('of a %s may be displaced differently, also by way of let', async (shape) => {
    const objects = [
      {
        shape,
        scale: 0.1,
        copies: 4,
        translate: ['0.6 * index - 0.9', 0.3, 0],
        displace: 'growth',
        ...glowing('length(p)'),
      },
    ];
    const cells = (await frontView({ let: { growth: '0.5 * index' }, objects }, { size: 4, view: 2.4 })).slice(4, 8);
    expect(
      worstGap(
        cells.map(({ value }) => value),
        [1, 1.5, 2, 2.5],
      ),
    ).toBeLessThan(0.01);
  });

  test('may be parts, each with its own material', async () => {
    const cells = await middles([{ shape: 'union', translate: [0, 0.3, 0], of: [row(glowing('index + 1'))] }]);
    expect(cells.map(({ value }) => value)).toEqual([1, 2, 3, 4]);
  });

  test('count towards the limit on objects', () => {
    expect(() => sceneOf({ objects: times(2, () => row({ copies: 60_000 })) })).toThrow(
      /120000 objects, past the limit/,
    );
  });
});
