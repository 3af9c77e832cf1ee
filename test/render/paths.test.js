import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadScene, render, writeImage } from '../../dist/index.js';
import { deviation, largest, mean, times, worstGap } from '../helpers/numbers.js';
import { frontView, onUnitSphere, pixelAt, renderScene, temporaryFolder, WALL } from '../helpers/scenes.js';

const traced = (scene, options = {}) =>
  frontView(scene, { ...options, image: { integrator: 'path', ...options.image } });
const valuesOf = (cells) => cells.map(({ value }) => value);
const white = { ...WALL, material: { color: 1 } };
/** A few pixels of the wall's middle. */
const SPOT = { size: 4, view: 1e-3, samples: 256 };

test("the benchmark's blob, without its noise, has the radiance that Cycles gives it", async () => {
  const set = { 'objects.1.subdivisions': 4, 'objects.1.displace': 0, 'objects.1.material.color': 0.5 };
  const image = await render(await loadScene('bench/peers/blob.yaml', { set }), { width: 96, samples: 128 });
  // From `npm run bench -- agreement`, with Blender 3.4: the sphere, the lit floor and the shadow.
  const regions = [
    [38, 17, 20, 20, 0.5862],
    [4, 40, 20, 10, 0.5707],
    [68, 37, 6, 3, 0.2351],
  ];
  for (const [x, y, width, height, radiance] of regions) {
    const found = mean(times(width * height, (i) => pixelAt(image, x + (i % width), y + Math.floor(i / width))[0]));
    expect(Math.abs(found / radiance - 1)).toBeLessThan(0.01);
  }
});

describe('under an even sky', () => {
  const SHAPES = [
    { shape: 'sphere' },
    { shape: 'box', size: 1.3, rotate: [30, 40, 0] },
    { shape: 'torus', radius: 0.6, tube: 0.4, rotate: [60, 0, 0] },
    { shape: 'icosphere', subdivisions: 1, displace: '0.3 * noise(p + 0.3)' },
  ];
  test.each([
    { color: 1 },
    { color: 1, bump: '0.1 * noise(5 * p)' },
    { transmission: 1 },
    { transmission: 1, roughness: 0.5, ior: 2 },
  ])('white %j vanishes', async (material) => {
    const objects = SHAPES.map((shape, i) => ({
      ...shape,
      material,
      translate: [2.2 * (i % 2) - 1.1, 2.2 * Math.floor(i / 2) - 1.1, 0],
    }));
    const cells = await traced(
      { noise: 'improved', background: 0.5, objects },
      { size: 32, view: 4.4, samples: 16, image: { bounces: 64 } },
    );
    for (const { translate } of objects) {
      const own = cells.filter(({ x, y }) => Math.hypot(x - translate[0], y - translate[1]) < 0.9);
      expect(Math.abs(mean(valuesOf(own)) / 0.5 - 1)).toBeLessThan(0.01);
    }
  });

  test('a grey ball shows its colour, with no noise', async () => {
    const cells = await traced({ background: 2, objects: [{ shape: 'sphere', material: { color: 0.3 } }] });
    expect(largest(onUnitSphere(cells).map(({ value }) => Math.abs(value - 0.6)))).toBeLessThan(1e-5);
  });
});

test.each([0, 1, 3, 200])(
  'inside a glowing ball, %d bounces sum that many more terms of the series',
  async (bounces) => {
    const objects = [{ shape: 'sphere', radius: 9, material: { color: 0.6, emission: 1 } }];
    const cells = await traced({ objects }, { size: 16, samples: 128, image: { bounces } });
    expect(mean(valuesOf(cells)) / ((1 - 0.6 ** (bounces + 2)) / 0.4)).toBeCloseTo(1, 2);
  },
);

test('a clamp limits indirect light, and leaves direct light alone', async () => {
  const objects = [{ shape: 'sphere', radius: 9, material: { color: 1, emission: 5 } }];
  expect((await traced({ objects }, { size: 1, image: { bounces: 2, clamp: 0.5 } }))[0].value).toBeCloseTo(
    5 + 5 + 0.5 + 0.5,
    4,
  );
});

describe('an emissive object is sampled as a light', () => {
  const glow = (object) => ({ material: { emission: 1000 }, ...object, translate: object.translate ?? [0, 0, 10] });
  /** The form factor of a square of half side `half` that is `height` above. */
  const square = (half, height) => {
    const share = half / Math.hypot(half, height);
    return (4 / Math.PI) * share * Math.atan(share);
  };
  test.each([
    ['a ball', [{ shape: 'sphere', radius: 0.2 }], 0.0004],
    ['a flattened ball', [{ shape: 'sphere', scale: [0.3, 0.3, 0.001] }], 0.09 / 100.09],
    ['a panel', [{ shape: 'box', scale: [0.3, 0.3, 1e-4], rotate: [0, 0, 30] }], square(0.3, 10)],
    ['a mesh', [{ shape: 'icosphere', radius: 0.2 }], 0.0004],
    ['a ring', [{ shape: 'torus', radius: 0.2, tube: 0.1, rotate: [90, 0, 0] }], (0.3 ** 2 - 0.1 ** 2) / 100],
    ['half a texture', [{ shape: 'sphere', radius: 0.2, material: { emission: '1000 * step(0, p.x)' } }], 0.0002],
    ['a near, wide ball', [{ shape: 'sphere', radius: 93, translate: [0, 0, 100] }], 0.93 ** 2],
    [
      'five balls',
      times(5, (i) => ({ shape: 'sphere', radius: 0.1 * (i + 1), translate: [6 * Math.cos(i), 6 * Math.sin(i), 8] })),
      (0.55 / 100) * 0.8,
    ],
  ])('%s gives the light of its form factor, with little noise', async (_, objects, factor) => {
    const values = valuesOf(await traced({ objects: [white, ...objects.map(glow)] }, SPOT)).map(
      (value) => value / (1000 * factor),
    );
    expect([mean(values), deviation(values) < 0.05]).toEqual([expect.closeTo(1, 1.5), true]);
  });
});

describe('lamps that a scattered ray can also meet', () => {
  test.each([
    { type: 'sun', from: [0, 1, 4], angle: 50, intensity: 2 },
    { type: 'point', position: [0, 1, 8], radius: 1.9, intensity: 100 },
  ])('%j lights rough metal as it does under the direct integrator', async (light) => {
    const scene = { lights: [light], objects: [{ ...WALL, material: { color: 0.8, metallic: 0.7, roughness: 0.5 } }] };
    expect(mean(valuesOf(await traced(scene, SPOT))) / mean(valuesOf(await frontView(scene, SPOT)))).toBeCloseTo(1, 2);
  });

  test('a mirror shows the radiance of a sun, which the camera does not see', async () => {
    const lights = [1, -1].map((side) => ({ type: 'sun', from: [0, 0, side], angle: 60, intensity: 3 }));
    const cells = await traced(
      { lights, objects: [{ shape: 'box', size: 1, material: { color: 1, metallic: 1, roughness: 0 } }] },
      { size: 5, samples: 16 },
    );
    expect([cells[12].value, cells[0].value]).toEqual([expect.closeTo(3 / (Math.PI * 0.25), 2), 0]);
  });
});

test("glass bends by Snell's law, and passes Fresnel's share in its colour", async () => {
  const slab = {
    shape: 'box',
    size: [40, 40, 1],
    rotate: [0, 45, 0],
    material: { transmission: 1, color: [1, 0.5, 1] },
  };
  const behind = { shape: 'box', size: [9, 9, 1], translate: [0, 0, -30], material: { emission: [1, 1, 'p.x'] } };
  const { image } = await traced({ objects: [slab, behind] }, { ...SPOT, samples: 2048, image: { bounces: 1 } });
  const [red, green, blue] = times(3, (channel) => mean(times(16, (i) => image.pixels[3 * i + channel])));
  const [outside, inside] = [Math.PI / 4, Math.asin(Math.SQRT1_2 / 1.5)];
  const reflected = mean([Math.sin, Math.tan].map((wave) => (wave(outside - inside) / wave(outside + inside)) ** 2));
  expect([red, green / red, blue / red]).toEqual([
    expect.closeTo((1 - reflected) ** 2, 2),
    expect.closeTo(0.5, 4),
    expect.closeTo(-Math.sin(outside - inside) / Math.cos(inside), 2),
  ]);
});

describe('a sky image', () => {
  async function under(width, height, valueAt, scene, background = {}) {
    const folder = temporaryFolder();
    const pixels = new Float32Array(3 * width * height).map((_, i) =>
      valueAt(Math.floor(i / 3) % width, Math.floor(i / 3 / width)),
    );
    await writeImage({ width, height, pixels }, join(folder, 'sky.pfm'));
    writeFileSync(
      join(folder, 'scene.json'),
      JSON.stringify({ background: { image: 'sky.pfm', ...background }, objects: [], ...scene }),
    );
    const { pixels: found } = await render(await loadScene(join(folder, 'scene.json')), { threads: 1 });
    return times(found.length / 3, (i) => found[3 * i]);
  }
  const floor = {
    image: { width: 4, height: 4, samples: 64 },
    camera: { position: [0, 1, 0] },
    objects: [{ shape: 'plane', material: { color: 1 } }],
  };

  test.each([
    [[0, 0, -1], 0, 31.5 + 1550],
    [[1, 1, 0], 0, 47.5 + 750],
    [[-1, 0, 0], 90, 31.5 + 1550],
  ])('seen towards %j when turned by %d has the right pixel', async (target, rotate, expected) => {
    const scene = { image: { width: 1, height: 1, samples: 1 }, camera: { position: [0, 0, 0], target } };
    expect((await under(64, 32, (x, y) => x + 100 * y, scene, { rotate, intensity: 2 }))[0]).toBeCloseTo(
      2 * expected,
      1,
    );
  });

  test.each([512, 2048])('%d wide with a sun of one pixel lights a floor with little noise', async (width) => {
    const [row, step] = [width / 8, (2 * Math.PI) / width];
    const angle = (row + 0.5) * step;
    const values = await under(
      width,
      width / 2,
      (x, y) => (x === 0 && y === row ? Math.PI / (step ** 2 * Math.sin(angle) * Math.cos(angle)) : 0.25),
      floor,
    );
    expect([mean(values), deviation(values) < 0.12]).toEqual([expect.closeTo(1.25, 1.2), true]);
  });

  test('that is finer than the grid it is sampled by gives all its light', async () => {
    expect(mean(await under(6000, 2, (x) => (x >= 100 && x < 130 ? 200 : 0), floor))).toBeCloseTo(1, 1.3);
  });

  test.each([0, 1])('of one pixel of %d is an even sky', async (value) => {
    expect(mean(await under(1, 1, () => value, floor))).toBeCloseTo(value, 1.7);
  });
});

describe('the camera', () => {
  /** The mean square distance from the middle at which one pixel's rays meet a wall. */
  const spreadOn = async (depth, image, camera) =>
    (
      await renderScene({
        image: { width: 1, height: 1, samples: 4096, ...image },
        camera,
        background: 0,
        objects: [{ ...WALL, translate: [0, 0, depth], material: { emission: 'dot(p, p)' } }],
      })
    ).pixels[0];

  test('is sharp at its target, and blurs by its aperture elsewhere', async () => {
    const camera = { position: [0, 0, 4], aperture: 0.6, fov: 1e-3 };
    expect([
      await spreadOn(0, {}, camera),
      await spreadOn(-8, {}, camera),
      await spreadOn(-8, {}, { ...camera, focus: 12 }),
    ]).toEqual([0, 0.6 ** 2 / 2, 0].map((value) => expect.closeTo(value, 3)));
  });

  test.each([
    ['box', 1 / 6],
    ['tent', 1 / 3],
    ['gaussian', 0.3964],
  ])('has a %s filter of the right width', async (filter, squares) => {
    expect(await spreadOn(0, { filter }, { type: 'orthographic', position: [0, 0, 4], height: 1 })).toBeCloseTo(
      squares,
      2.5,
    );
  });
});

describe("a noise's footprint", () => {
  // The textured wall is behind the camera, or behind the glass.
  const contrastVia = async (object, depth, frequency) => {
    const wall = { ...WALL, translate: [0, 0, depth], material: { emission: `noise(${frequency} * p)` } };
    return deviation(valuesOf(await traced({ objects: [object, wall] }, { size: 32, view: 0.32 })));
  };
  const mirror = { color: 1, metallic: 1, roughness: 0 };

  test('keeps its size in a flat mirror, and grows in a bulging one', async () => {
    expect(await contrastVia({ ...WALL, material: mirror }, 11, 25)).toBeGreaterThan(0.2);
    expect(await contrastVia({ ...WALL, material: mirror }, 11, 150)).toBe(0);
    // A ball of radius 1 spreads rays 21 times as wide by 10 units away.
    expect(await contrastVia({ shape: 'sphere', material: mirror }, 11, 1)).toBeGreaterThan(0.2);
    expect(await contrastVia({ shape: 'sphere', material: mirror }, 11, 8)).toBe(0);
  });

  test('passes through the focus of a glass ball, and grows beyond it', async () => {
    // Its focus is 1.5 from its middle, so rays are 10 times as far apart at 16.5.
    const ball = { shape: 'sphere', material: { transmission: 1 } };
    expect(await contrastVia(ball, -16.5, 3)).toBeGreaterThan(0.2);
    expect(await contrastVia(ball, -16.5, 16)).toBeLessThan(0.01);
  });
});

test('a transparent background gives coverage as alpha, and the other layers describe the first hit', async () => {
  const image = await renderScene(
    {
      image: { width: 3, height: 1, samples: 64, transparent: true },
      camera: { type: 'orthographic', position: [0, 0, 6], height: 1 },
      background: 1,
      objects: [{ shape: 'box', size: [2, 4, 2], translate: [1, 0, 0], material: { color: [0.2, 0.4, 0.6] } }],
    },
    { aov: ['depth', 'albedo', 'normal'] },
  );
  expect([...image.alpha]).toEqual([0, 0.5, 1]);
  expect(worstGap(image.pixels, [0, 0, 0, 0.1, 0.2, 0.3, 0.2, 0.4, 0.6])).toBeLessThan(1e-6);
  expect(worstGap(image.aovs.albedo.pixels, image.pixels)).toBeLessThan(1e-6);
  expect([pixelAt(image.aovs.normal, 2, 0), times(3, (x) => pixelAt(image.aovs.depth, x, 0)[0])]).toEqual([
    [0, 0, 1],
    [0, 5, 5],
  ]);
});

test.each([
  [1e-4, 0],
  [1e4, 0],
  [1, 1e5],
])('bounced and refracted light is the same at scale %d, %d units from the origin', async (size, offset) => {
  const sceneAt = (factor, shift) => ({
    image: { width: 48, height: 20, samples: 8 },
    camera: { position: [shift, 2 * factor, 8 * factor], target: [shift, 0, 0] },
    background: 0.5,
    objects: [
      ['sphere', { transmission: 1 }],
      ['torus', { emission: 2 }],
      ['icosphere', { transmission: 1 }],
      ['box', {}],
      ['plane', {}],
    ].map(([shape, material], i) => ({
      shape,
      material,
      scale: factor,
      translate: [shift + (i - 1.5) * 2.5 * factor, shape === 'plane' ? -1.01 * factor : 0, 0],
    })),
  });
  const [plain, moved] = [await renderScene(sceneAt(1, 0)), await renderScene(sceneAt(size, offset))];
  expect(mean([...plain.pixels].map((value, i) => Math.abs(value - moved.pixels[i])))).toBeLessThan(5e-4);
});

test.each([0, 1, 3])(
  'a smooth icosphere of %d subdivisions is not lit through a lid that nearly touches it',
  async (subdivisions) => {
    const { pixels } = await renderScene({
      image: { width: 48, height: 48, samples: 4 },
      camera: { position: [0, 0.2, 3], fov: 50 },
      background: 0,
      lights: [{ type: 'sun', from: [0, 1, 0.3] }],
      objects: [
        { shape: 'icosphere', subdivisions, rotate: [10, 0, 5] },
        { shape: 'plane', translate: [0, 1.001, 0] },
      ],
    });
    expect(largest([...pixels])).toBe(0);
  },
);

test('a floor whose origin is far away still takes the shadow of a thin slab', async () => {
  const { pixels } = await renderScene({
    image: { width: 4, height: 4, integrator: 'direct' },
    camera: { type: 'orthographic', position: [1.02, 5, 0], target: [1.02, 0, 0], height: 0.01 },
    lights: [{ type: 'sun', from: [-4, 1, 0] }],
    objects: [
      { shape: 'box', size: [2, 0.02, 2] },
      { shape: 'plane', translate: [1e5, 0, 0] },
    ],
  });
  expect(largest([...pixels])).toBe(0);
});
