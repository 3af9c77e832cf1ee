import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { encodeImage } from '../../dist/index.js';
import { decodeImage } from '../../dist/io/image/read-image.js';
import { renderOn } from '../../dist/run/jobs/render-image.js';
import { Checkpoint } from '../../dist/run/schedule/checkpoint.js';
import { framebufferFor } from '../../dist/run/schedule/scheduler.js';
import { Threads } from '../../dist/run/schedule/threads.js';
import { toSrgb } from '../../dist/support/srgb.js';
import { deviation, largest, mean, times, worstGap } from '../helpers/numbers.js';
import { renderScene, sceneOf, temporaryFolder, WALL } from '../helpers/scenes.js';

const shown = (value) => toSrgb(Math.min(1, Math.max(0, value)));
const errorOf = (image, truth) =>
  Math.sqrt(mean(Array.from(image.pixels, (value, i) => (shown(value) - shown(truth.pixels[i])) ** 2)));
const partOf = ({ pixels, width }, crop) =>
  times(crop.height, (y) => [
    ...pixels.subarray(3 * (width * (y + crop.y) + crop.x), 3 * (width * (y + crop.y) + crop.x + crop.width)),
  ]).flat();

const FLOOR = { shape: 'plane', translate: [0, -1, 0] };
const GLOSSY = { version: 2, objects: [{ shape: 'sphere', material: { color: 0.3, roughness: 0.1 } }, FLOOR] };

describe('the denoiser', () => {
  const sceneFile = (name) => readFileSync(`scenes/${name}.yaml`, 'utf8');

  async function gainOn(scene, options) {
    const truth = await renderScene(scene, { ...options, samples: 512, seed: 1, denoise: false });
    const [noisy, denoised] = [
      await renderScene(scene, { ...options, denoise: false }),
      await renderScene(scene, { ...options, denoise: true }),
    ];
    return errorOf(noisy, truth) / errorOf(denoised, truth);
  }

  test.each([
    ['room', 2.5, { width: 240, crop: { x: 70, y: 80, width: 90, height: 70 } }],
    ['starter', 1.2, { width: 200, crop: { x: 70, y: 50, width: 90, height: 55 } }],
    ['glass-and-metal', 1.3, { width: 240, crop: { x: 50, y: 30, width: 110, height: 55 } }],
  ])('lowers the error of %s by over %d times', async (name, bar, options) => {
    expect(await gainOn(sceneFile(name), { ...options, samples: 32 })).toBeGreaterThan(bar);
  });

  const TEXTURE = { color: '0.5 + 0.45 * sin(25 * p.x + 9 * noise(6 * p))' };
  const FRONT = { type: 'orthographic', position: [0, 0, 3], target: [0, 0, 0], height: 2 };
  const SOFT = [{ type: 'sun', from: [0, 0, 1], angle: 170 }];

  test.each([
    ['seen directly', [{ ...WALL, material: TEXTURE }]],
    [
      'in a mirror',
      [
        { ...WALL, rotate: [45, 0, 0], material: { metallic: 1, color: 1, roughness: 0 } },
        { shape: 'plane', translate: [0, 2, 0], material: TEXTURE },
      ],
    ],
    [
      'behind glass',
      [
        { ...WALL, material: TEXTURE },
        { shape: 'box', size: [9, 9, 0.1], translate: [0, 0, 1], material: { transmission: 1 } },
      ],
    ],
  ])('keeps the contrast of a fine texture %s', async (_, objects) => {
    const scene = { version: 2, image: { width: 48, height: 48, samples: 8 }, camera: FRONT, lights: SOFT, objects };
    const truth = await renderScene(scene, { samples: 256, footprint: 8 ** -0.5 });
    const [noisy, denoised] = [await renderScene(scene), await renderScene(scene, { denoise: true })];
    const contrastOf = ({ pixels }) => deviation([...pixels]) / mean([...pixels]);
    expect(contrastOf(denoised) / contrastOf(truth)).toBeCloseTo(1, 1);
    expect(errorOf(denoised, truth)).toBeLessThan(errorOf(noisy, truth) / 1.3);
  });

  test.each([
    ['an emissive texture', { objects: [{ ...WALL, material: { emission: TEXTURE.color } }] }],
    ['a sky', { background: TEXTURE.color, objects: [] }],
    ['one sample', { ...GLOSSY, image: { samples: 1 } }],
  ])('leaves %s exactly as it is', async (_, scene) => {
    const [noisy, denoised] = [
      await renderScene(scene, { width: 40 }),
      await renderScene(scene, { width: 40, denoise: true }),
    ];
    expect(worstGap(denoised.pixels, noisy.pixels)).toBe(0);
  });

  test.each([
    [
      'hard shadows on bumps',
      {
        image: { integrator: 'direct' },
        lights: [{ type: 'sun' }],
        objects: [{ shape: 'torus', material: { bump: '0.03 * noise(9 * p)', roughness: 0.3 } }, FLOOR],
      },
    ],
    [
      'a blurred texture',
      {
        camera: { position: [0, 1, 5], aperture: 0.6, focus: 2 },
        objects: [{ shape: 'sphere', material: TEXTURE }, FLOOR],
      },
    ],
    ['a cut-out', { ...GLOSSY, image: { transparent: true, filter: 'gaussian' } }],
  ])('does not raise the error of %s', async (_, scene) => {
    expect(await gainOn(scene, { width: 64, samples: 16 })).toBeGreaterThanOrEqual(1);
  });
});

test.each([{ denoise: true }, { tolerance: 0.02 }, { denoise: true, tolerance: 0.02 }])(
  'with %j, the floats are the same for any threads and crop',
  async (keys) => {
    const scene = { ...GLOSSY, image: { width: 90, height: 70, samples: 40, ...keys } };
    const whole = await renderScene(scene);
    expect((await renderScene(scene, { threads: 3 })).pixels).toEqual(whole.pixels);
    for (const crop of [
      { x: 37, y: 29, width: 21, height: 18 },
      { x: 89, y: 0, width: 1, height: 9 },
    ])
      expect([...(await renderScene(scene, { crop })).pixels]).toEqual(partOf(whole, crop));
  },
);

test('a denoised, adaptive render resumes to the same floats', async () => {
  const scene = sceneOf({ ...GLOSSY, image: { width: 60, height: 40, samples: 40, denoise: true, tolerance: 0.02 } });
  const file = join(temporaryFolder(), 'a.checkpoint');
  const saving = () => ({ checkpoint: new Checkpoint(file, { resume: true, note() {}, warn() {} }), name: 'a' });
  const pool = new Threads(1);
  onTestFinished(() => pool.close());
  const halfway = {
    async fill(request, framebuffer, watch) {
      const whole = framebufferFor(request, framebuffer.shared.region);
      await pool.fill(request, whole, watch);
      framebuffer.unpack(whole.pack([1, 2, 5, 6]));
      throw new Error('stopped');
    },
  };
  await expect(renderOn(halfway, scene, {}, saving())).rejects.toThrow('stopped');
  const fractions = [];
  const resumed = await renderOn(pool, scene, { onProgress: ({ fraction }) => fractions.push(fraction) }, saving());
  expect(fractions[0]).toBeGreaterThan(0.3);
  expect(resumed.pixels).toEqual((await renderOn(pool, scene, {})).pixels);
});

describe('adaptive sampling', () => {
  const sceneWith = (image) => ({ ...GLOSSY, image: { width: 48, height: 32, samples: 1024, ...image } });

  test('meets its tolerance with a fraction of the samples, and counts them', async () => {
    const truth = await renderScene(sceneWith({ seed: 1 }));
    const image = await renderScene(sceneWith({ tolerance: 0.02 }), { aov: ['samples'], stats: true });
    const counts = [...image.aovs.samples.pixels];
    const errors = Array.from(image.pixels, (value, i) => (value - truth.pixels[i]) ** 2 / truth.pixels[i]);
    expect(Math.sqrt(mean(errors))).toBeLessThan(0.02);
    expect(mean(counts)).toBeLessThan(1024 / 5);
    expect([Math.min(...counts), largest(counts)]).toEqual([64, 1024]);
    expect(image.stats.cameraRays).toBe(Math.round(48 * 32 * mean(counts)));
  });

  test('takes the same samples as a plain render where it does not stop', async () => {
    const [plain, adaptive] = [
      await renderScene(sceneWith({ samples: 100 })),
      await renderScene(sceneWith({ samples: 100, tolerance: 1e-9 }), { aov: ['samples'] }),
    ];
    const gaps = Array.from(plain.pixels, (value, i) => Math.abs(value - adaptive.pixels[i]));
    expect(largest(gaps.filter((_, i) => adaptive.aovs.samples.pixels[i] === 100))).toBeLessThan(1e-5);
  });
});

test.each([{ roughness: 0.1 }, { metallic: 1, roughness: 0.05 }, { transmission: 1 }])(
  'by default, a ball of %j throws no fireflies on a floor',
  async (material) => {
    const specksUnder = async (caustics) => {
      const scene = {
        image: { width: 64, height: 64, caustics },
        camera: { position: [0, 0, 4], target: [0, -1, 2.3], fov: 30 },
        objects: [{ shape: 'sphere', material }, FLOOR],
      };
      const [image, truth] = [await renderScene(scene), await renderScene(scene, { samples: 256, seed: 1 })];
      return image.pixels.filter((value, i) => value > 1.75 * truth.pixels[i]).length;
    };
    expect(await specksUnder('sharp')).toBeGreaterThan(0);
    expect(await specksUnder(undefined)).toBe(0);
  },
);

describe('dither', () => {
  const gradient = (more, dither) => ({
    image: { width: 400, height: 16, samples: 1, dither },
    camera: { position: [0, 0, 5], fov: 1 },
    background: 'mix(0.005, 0.012, 0.5 + p.x)',
    objects: [],
    ...more,
  });
  const levelsOf = async (image, depth = 8) =>
    Array.from((await decodeImage(Buffer.from(await encodeImage(image, 'png', { depth })))).values, (value) =>
      Math.round(value * (2 ** depth - 1)),
    );
  const worstBand = async (dither) => {
    const image = await renderScene(gradient({}, dither));
    const errors = (await levelsOf(image)).map((level, i) => level - 255 * toSrgb(image.pixels[i]));
    return largest(
      times(100, (strip) => Math.abs(mean(errors.filter((_, i) => Math.floor((i % 1200) / 12) === strip)))),
    );
  };

  test('takes the bands out of a dark gradient unless it is turned off', async () => {
    expect(await worstBand(false)).toBeGreaterThan(0.4);
    expect(await worstBand(undefined)).toBeLessThan(0.06);
  });

  test('leaves a colour that is a level, 16 bits and data alone', async () => {
    const flat = await renderScene(gradient({ background: '#212121' }));
    expect(new Set(await levelsOf(flat))).toEqual(new Set([0x21]));
    const wall = await renderScene(gradient({ objects: [{ ...WALL, material: { color: 0.3 } }], background: 0.7 }), {
      aov: ['albedo', 'normal'],
    });
    expect(new Set(await levelsOf(wall.aovs.albedo)).size).toBe(1);
    expect(new Set(await levelsOf(wall.aovs.normal)).size).toBe(2);
    expect(new Set(await levelsOf(await renderScene(gradient({ background: 0.3 })), 16)).size).toBe(1);
  });

  test('gives a crop the levels of the whole image', async () => {
    const crop = { x: 33, y: 5, width: 20, height: 7 };
    const whole = Float32Array.from(await levelsOf(await renderScene(gradient())));
    expect(await levelsOf(await renderScene(gradient(), { crop }))).toEqual(
      partOf({ pixels: whole, width: 400 }, crop),
    );
  });
});
