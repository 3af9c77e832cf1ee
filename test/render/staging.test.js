import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { loadScene, writeImage } from '../../dist/index.js';
import { faceOn, folderOf, near } from '../helpers/dressed.js';

const WALL = { shape: 'plane', rotate: [90, 0, 0], catcher: true };
const BALL = { shape: 'sphere', radius: 0.5, translate: [0, 0, 1] };
const show = (data, samples = 64) => faceOn({}, data, { size: 15, samples });
const image = { transparent: true };

describe('a catcher', () => {
  const lights = [1, 3].map((intensity, i) => ({ type: 'sun', from: [i ? -0.7 : 0.7, 0, 1], intensity }));
  const objects = [WALL, { ...BALL, radius: 0.25 }];

  test.each(['path', 'direct'])("has each shadow's share of the light as its alpha, under %s", async (integrator) => {
    const { at } = await show({ image: { ...image, integrator }, background: 0, lights, objects });
    expect([-0.7, 0.7].map((x) => at('alpha', x, 0))).toEqual(near([0.25, 0.75]));
    expect([at('alpha', 0, 0.8), at('alpha', 0, 0)]).toEqual([0, 1]);
    expect(at('light', 0.7, 0)).toEqual([0, 0, 0]);
  });

  test('darkens an opaque backdrop by as much', async () => {
    const { at } = await show({ image: { integrator: 'direct' }, background: 0.8, lights, objects });
    expect([at('light', 0.7, 0)[0], at('light', 0, 0.8)[0]]).toEqual(near([0.2, 0.8]));
  });

  test("loses the sky by a ball's form factor", async () => {
    const { at } = await show({ image, objects: [WALL, { ...BALL, hidden: true }] }, 1024);
    expect(at('alpha', 0, 0)).toBeCloseTo(0.25, 1.7);
  });

  test('takes the shadow of a lamp that is an object', async () => {
    const lamp = { shape: 'sphere', radius: 0.1, translate: [-2.1, 0, 3], material: { emission: 50 } };
    const { at } = await show({ image, background: 0, objects: [WALL, { ...BALL, radius: 0.25 }, lamp] });
    expect([at('alpha', 0.9, 0), at('alpha', 0, 0.8)]).toEqual(near([1, 0]));
  });

  test('mirrors other objects, and not the sky', async () => {
    const mirror = { ...WALL, material: { color: 0.5, metallic: 1, roughness: 0 } };
    const { at } = await show({
      image,
      objects: [mirror, { ...BALL, hidden: true, material: { emission: [2, 0, 0] } }],
    });
    expect(at('light', 0, 0)).toEqual(near([1, 0, 0], 1.5));
    expect(at('light', 0.8, 0.8)).toEqual([0, 0, 0]);
  });
});

test('a hidden object is not seen, and casts its shadow', async () => {
  const objects = [
    { ...WALL, catcher: false, material: { color: 1 } },
    { ...BALL, hidden: true, material: { color: 0 } },
  ];
  const { at } = await show(
    { background: 0, lights: [{ type: 'sun', from: [0, 0, 1], intensity: Math.PI }], objects },
    4,
  );
  expect([at('depth', 0, 0)[0], at('light', 0, 0)[0], at('light', 0.8, 0.8)[0]]).toEqual(near([5, 0, 1]));
});

test('each object, copy and part has a whole number, which no edge blends', async () => {
  const ball = (y, color) => ({ shape: 'sphere', radius: 0.3, translate: [0.6, y, 0], material: { color } });
  const copies = { shape: 'sphere', radius: 0.3, copies: 2, translate: [-0.6, 'index - 0.5', 0] };
  const { at, aovs } = await show({ objects: [copies, { shape: 'union', of: [ball(-0.5, 0.1), ball(0.5, 0.2)] }] }, 16);
  const ids = [-0.6, 0.6].flatMap((x) => [-0.5, 0.5].map((y) => at('id', x, y)[0]));
  expect(new Set([0, ...ids]).size).toBe(5);
  expect(new Set(aovs.id.pixels)).toEqual(new Set([0, ...ids]));
});

async function levelsOf(picture) {
  const file = join(folderOf({}), 'a.png');
  await writeImage(picture, file);
  return [...(await sharp(file).raw().toBuffer())];
}

test("the neutral curve has Khronos's values", async () => {
  const pixels = Float32Array.of(0.54, 0.24, 0.04, 0.04, 0.04, 0.04, 2.04, 0.54, 0.54);
  // By its formula these become (0.51, 0.21, 0.01), a grey of 0.01, and (0.961, 0.337, 0.337).
  expect(await levelsOf({ width: 3, height: 1, pixels, tonemap: 'neutral' })).toEqual([
    189, 126, 25, 25, 25, 25, 251, 157, 157,
  ]);
});

test.each(['#808080', '#c83c28', '#3264b4'])(
  'in the studio, matte %s faces the camera in its own colour',
  async (color) => {
    const picture = await faceOn(
      {},
      { background: undefined, objects: [{ shape: 'box', size: 3, material: { color } }] },
      { size: 1, samples: 256 },
    );
    for (const [channel, level] of (await levelsOf(picture)).entries())
      expect(Math.abs(level - Number.parseInt(color.substr(1 + 2 * channel, 2), 16))).toBeLessThan(10);
  },
);

describe('daylight', () => {
  const dataFor = (from) => ({ background: { sky: 'daylight' }, lights: [{ type: 'sun', from }], objects: [] });
  const skyAt = async (target, from) =>
    (await faceOn({}, { ...dataFor(from), camera: { position: [0, 0, 0], target, fov: 1 } }, { size: 1 })).at(
      'light',
      0,
      0,
    );
  const sunOf = async (from) => (await loadScene(dataFor(from))).model.lights[0].irradiance;

  test('is blue at noon, and red and brightest towards a low sun', async () => {
    const [noon, towards, away] = [
      await skyAt([1, 1, 0], [0, 1, 0.5]),
      await skyAt([1, 0.06, 0.3], [1, 0.03, 0.3]),
      await skyAt([-1, 0.06, 0.3], [1, 0.03, 0.3]),
    ];
    expect(noon[2]).toBeGreaterThan(2 * noon[0]);
    expect(towards[0]).toBeGreaterThan(2 * Math.max(towards[2], away[0]));
  });

  test("dims the sun by Beer's law, and puts it out below the horizon", async () => {
    expect(await sunOf([0, 1, 0])).toEqual(near([3, 3, 3]));
    const [red, , blue] = await sunOf([Math.sqrt(3), 1, 0]);
    // At 30° the air is twice as deep as overhead, where blue's optical depth is 0.21 more than red's.
    expect(Math.log(red / blue)).toBeCloseTo(0.21, 1.5);
    expect(await sunOf([1, -0.05, 0])).toEqual([0, 0, 0]);
  });
});
