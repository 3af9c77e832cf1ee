import { describe, expect, test } from 'vitest';
import { errorsOf, floorView, underLamp, underPolygon } from '../helpers/floors.js';
import { globe, objOf } from '../helpers/meshes.js';
import { add, dot, mean, randomDirection, scale, seededRandom, subtract, times, unit } from '../helpers/numbers.js';
import { renderScene, sceneOf } from '../helpers/scenes.js';

const total = (items, termOf) => items.reduce((sum, item) => sum + termOf(item), 0);

async function expectClean(scene, truthAt, mostError, options) {
  const { error, ratio } = errorsOf(await floorView(scene, options), truthAt);
  expect(error).toBeLessThan(mostError);
  expect(Math.abs(ratio - 1)).toBeLessThan(0.025);
}

const squareAt = (center, side) =>
  [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([x, z]) => add(center, [(x * side) / 2, 0, (z * side) / 2]));

describe('at 16 samples', () => {
  test.each([1e-3, 1, 1e3])('four tiny squares of one mesh light a floor cleanly at scale %d', async (size) => {
    const squares = [
      [-2, 2, -2],
      [2, 1, -2],
      [2, 3, 2],
      [-1, 2, 2],
    ].map((center) => squareAt(center, 0.02));
    const mesh = objOf({ points: squares.flat(), faces: squares.map((_, i) => times(4, (corner) => 4 * i + corner)) });
    const objects = [{ shape: 'mesh', file: 'a.obj', scale: size, material: { emission: 2000 } }];
    const camera = {
      type: 'orthographic',
      position: [0, 0.01 * size, 0],
      target: [0, 0, 0],
      up: [0, 0, -1],
      height: 2 * size,
    };
    const truthAt = (point) => 2000 * total(squares, (square) => underPolygon(square, scale(point, 1 / size)));
    await expectClean({ files: { 'a.obj': mesh }, objects, camera }, truthAt, 0.1, { view: 2 * size });
  });

  test.each([24, 160])('a closed mesh of %d rows lights a floor as a ball does', async (rows) => {
    const objects = [
      { shape: 'mesh', file: 'a.obj', scale: 0.2, translate: [0.3, 1.5, 0], material: { emission: 30 } },
    ];
    const truthAt = (point) => 30 * Math.PI * 0.04 * underLamp([0.3, 1.5, 0], point);
    await expectClean({ files: { 'a.obj': objOf(globe(rows)) }, objects }, truthAt, 0.2);
  });

  const random = seededRandom(3);
  const lamps = times(256, () => ({ center: [random(-8, 8), random(0.5, 2), random(-8, 8)], power: random(0.1, 2) }));
  const underLamps = (point) => total(lamps, ({ center, power }) => power * underLamp(center, point));

  test('256 small emitters are picked by their likely light', async () => {
    const objects = lamps.map(({ center, power }) => ({
      shape: 'sphere',
      radius: 0.02,
      translate: center,
      material: { emission: power / Math.PI / 0.02 ** 2 },
    }));
    await expectClean({ objects }, underLamps, 0.25, { view: 12 });
  });

  test.each([0, 0.3])('256 point lights of radius %d cost four shadow rays a hit', async (radius) => {
    const lights = lamps.map(({ center, power }) => ({ type: 'point', position: center, intensity: power, radius }));
    await expectClean({ lights }, underLamps, 0.15, { view: 12 });
    const camera = { position: [0, 0.1, 0.01] };
    const { stats } = await renderScene(
      { image: { width: 8, bounces: 0 }, camera, lights, objects: [{ shape: 'plane' }] },
      { stats: true },
    );
    expect(stats.shadowRays / stats.cameraRays).toBeLessThanOrEqual(4);
  });

  test('100 suns, of which half are below the floor, add up', async () => {
    const lights = times(100, (i) => ({
      type: 'sun',
      from: randomDirection(random),
      intensity: random(0, 1),
      angle: 10 * (i % 2),
    }));
    await expectClean(
      { lights },
      () => total(lights, ({ from, intensity }) => (intensity * Math.max(0, from[1])) / Math.PI),
      0.1,
    );
  });

  test.each([
    { shape: 'torus', radius: 2, tube: 0.01 },
    {
      shape: 'implicit',
      field: 'length(vec2(length(p.xz) - 2, p.y)) - 0.01',
      bounds: [
        [-2.5, -1, -2.5],
        [2.5, 1, 2.5],
      ],
    },
  ])('a thin ring is sampled along its surface: $shape', async (ring) => {
    const pieces = times(200, (i) => (2 * Math.PI * i) / 200);
    const truthAt = (point) =>
      total(pieces, (angle) => {
        const center = [2 * Math.cos(angle), 1.5, 2 * Math.sin(angle)];
        const sine = Math.sqrt(1 - dot(unit(subtract(center, point)), [-Math.sin(angle), 0, Math.cos(angle)]) ** 2);
        return 100 * 0.02 * ((4 * Math.PI) / 200) * sine * underLamp(center, point);
      });
    await expectClean({ objects: [{ ...ring, translate: [0, 1.5, 0], material: { emission: 100 } }] }, truthAt, 0.3);
  });

  test.each([
    [[0, 1, 0], 0.9998],
    [[0.3, 0.5, -0.8], 0.9998],
    [[0, 0.6, 0.8], 0.99999],
    [[0.8, 0.6, 0], 0.98],
  ])('a sun towards %j in a sky expression is sampled, within a cosine of %d', async (towards, cosine) => {
    const axis = unit(towards);
    const radiance = 1 / (1 - cosine ** 2);
    const background = `0.2 + ${radiance} * step(${cosine}, dot(p, vec3(${axis})))`;
    await expectClean({ background }, () => 0.2 + axis[1], 0.15);
  });
});

test('an even sky expression costs no shadow ray', async () => {
  const scene = {
    image: { width: 8 },
    background: 'mix(0.02, 1, smoothstep(0, 0.8, p.y))',
    objects: [{ shape: 'sphere' }],
  };
  expect((await renderScene(scene, { stats: true })).stats.shadowRays).toBe(0);
});

describe('an area light', () => {
  const light = { type: 'area', position: [0.2, 1, 0], target: [0.2, 0, 0], size: [2, 0.5], intensity: 3 };
  const corners = [
    [-0.8, 1, -0.25],
    [1.2, 1, -0.25],
    [1.2, 1, 0.25],
    [-0.8, 1, 0.25],
  ];

  test.each(['path', 'direct'])("follows Lambert's formula under the %s integrator", (integrator) =>
    expectClean(
      { lights: [light], image: { integrator, bounces: undefined } },
      (point) => 3 * underPolygon(corners, point),
      0.06,
    ),
  );

  test('is dark behind', async () => {
    const cells = await floorView({ lights: [{ ...light, target: [0.2, 5, 0] }] });
    expect(mean(cells.map(({ value }) => value))).toBe(0);
  });

  test.each([1, 20])('shows its radiance in a mirror, as one of %d', async (count) => {
    const others = times(count - 1, (i) => ({ type: 'point', position: [5 + i, 1, 0], radius: 0.1 }));
    const objects = [{ shape: 'plane', translate: [0, 0.001, 0], material: { metallic: 1, color: 1, roughness: 0 } }];
    const cells = await floorView({ lights: [light, ...others], objects }, { view: 0.2 });
    expect(mean(cells.map(({ value }) => value))).toBeCloseTo(3, 1);
  });

  test('at its own target is refused', () => {
    expect(() => sceneOf({ lights: [{ type: 'area', position: [0, 0, 0] }], objects: [] })).toThrow(/another "target"/);
  });
});

test('a floor inside a lamp is lit as it is inside an emissive ball', async () => {
  const lights = [{ type: 'point', position: [0, -0.1, 0], radius: 0.5, intensity: 1 }];
  await expectClean({ lights }, () => 1 / (Math.PI * 0.25), 0.1, { view: 0.6 });
});

test('many lights of every kind give the same floats in a crop', async () => {
  const random = seededRandom(8);
  const place = () => [random(-3, 3), random(0, 2), random(-3, 3)];
  const scene = {
    image: { width: 24, height: 16, samples: 3 },
    background: '0.1 + 900 * step(0.999, p.y)',
    lights: times(20, (i) => ({ type: i % 2 ? 'area' : 'point', position: place(), intensity: 1 })),
    objects: [
      { shape: 'plane', translate: [0, -1, 0] },
      { shape: 'box', size: [4, 0.1, 4], translate: [0, -0.3, 0], material: { transmission: 1 } },
      ...times(9, (i) => ({
        shape: ['icosphere', 'torus', 'box'][i % 3],
        scale: 0.3,
        translate: place(),
        material: { emission: 3, color: 0.5 },
      })),
    ],
  };
  const whole = await renderScene(scene);
  const part = await renderScene(scene, { crop: { x: 5, y: 3, width: 13, height: 11 } });
  expect([...part.pixels]).toEqual(
    times(11, (y) => [...whole.pixels.subarray(3 * (24 * (y + 3) + 5), 3 * (24 * (y + 3) + 18))]).flat(),
  );
});
