import { describe, expect, test } from 'vitest';
import { dumpCode, tracePixel } from '../../dist/index.js';
import { beam, EVERY_MEDIUM, expectNear, picture } from '../helpers/media.js';
import { largest, mean, times, worstGap } from '../helpers/numbers.js';
import { renderScene, sceneOf, WALL } from '../helpers/scenes.js';

const smoke = { shape: 'box', volume: { density: 0.5, color: [0.2, 0.4, 0.6] } };
const channelOf = (values, channel) => mean(values.filter((_, i) => i % 3 === channel));

test('alpha is the share of rays that a volume and a veil stop', async () => {
  const objects = [smoke, { ...WALL, translate: [0, 0, -3], material: { opacity: 0.25 } }];
  const { alpha } = await picture({ objects, image: { transparent: true } });
  expectNear(mean(alpha), 1 - 0.75 * Math.exp(-1));
});

test("a volume's extra images are those of its collisions", async () => {
  const objects = [{ ...smoke, size: 8, volume: { ...smoke.volume, density: 2 } }];
  const { aovs } = await picture({ objects }, { aov: ['albedo', 'depth', 'normal'] });
  expectNear(
    times(3, (channel) => channelOf(aovs.albedo.pixels, channel)),
    [0.2, 0.4, 0.6],
    1e-3,
  );
  expectNear([channelOf(aovs.depth.pixels, 0), channelOf(aovs.normal.pixels, 2)], [2 + 1 / 2, 1], 0.01);
});

test('the extra images see through fog', async () => {
  const scene = { objects: [{ ...WALL, material: { color: 0.3 } }], fog: { density: 0.2 }, image: { samples: 4 } };
  const { aovs } = await picture(scene, { aov: ['albedo', 'depth'] });
  expectNear([...aovs.albedo.pixels, ...aovs.depth.pixels], [...times(192, () => 0.3), ...times(192, () => 6)], 1e-5);
});

describe.each([
  ['fog', { fog: { density: 0.1, color: 1 } }, []],
  ['a volume', {}, [{ shape: 'box', size: 5, volume: { density: '0.25 + 0.05 * p.x' } }]],
])('in %s', (_, more, objects) => {
  test('the denoiser takes out most of the error, over a fine texture', async () => {
    const scene = {
      camera: { ...beam(), height: 2 },
      background: 0.3,
      lights: [{ type: 'sun', from: [1, 1, 2] }],
      objects: [{ ...WALL, material: { color: '0.4 + noise(9 * p)' } }, ...objects],
      ...more,
    };
    const rendered = (image) =>
      picture({ ...scene, image: { width: 40, height: 40, samples: 16, bounces: 2, ...image } });
    const [truth, plain, denoised] = await Promise.all(
      [{ samples: 512, seed: 1 }, {}, { denoise: true }].map(rendered),
    );
    const errorOf = ({ pixels }) => Math.sqrt(mean(pixels.map((value, i) => (value - truth.pixels[i]) ** 2)));
    expect(errorOf(plain) / errorOf(denoised)).toBeGreaterThan(1.8);
  });
});

describe('the denoiser', () => {
  const view = {
    camera: { ...beam(), height: 1 },
    image: { width: 32, height: 32, samples: 16, transparent: true, denoise: true },
  };

  test('filters alpha with the colour, so that white smoke vanishes over white', async () => {
    const { pixels, alpha } = await picture({
      ...view,
      objects: [{ shape: 'box', volume: { density: '0.35 + 0.3 * p.z' } }],
    });
    expect(
      worstGap(
        pixels.filter((_, i) => i % 3 === 0),
        alpha,
      ),
    ).toBeLessThan(1e-4);
  });

  test.each([0, 1])(
    'takes the grain out of the alpha of smoke of colour %d, and leaves a surface covered',
    async (color) => {
      const block = { shape: 'box', size: [1, 4, 1], translate: [0.5, 0, -3] };
      const objects = [{ shape: 'box', volume: { density: 0.35, color } }, block];
      const errorsWith = async (denoise) => {
        const { alpha } = await picture({ ...view, objects, image: { ...view.image, denoise } });
        expect(new Set(alpha.filter((_, i) => i % 32 >= 16))).toEqual(new Set([1]));
        return mean(alpha.filter((_, i) => i % 32 < 16).map((value) => (value - 1 + Math.exp(-0.7)) ** 2));
      };
      expect(await errorsWith(true)).toBeLessThan((await errorsWith(false)) / 3);
    },
  );

  test('raises the error of no part of a sky in thin fog', async () => {
    const scene = {
      camera: { position: [0, 0.9, 8], target: [0, 1.2, 0] },
      background: 'mix(vec3(0.9, 0.4, 0.15), vec3(0.05, 0.09, 0.25), smoothstep(0, 0.3, p.y))',
      lights: [{ type: 'sun', from: [-0.3, 0.11, -1], intensity: 4, color: '#ff9a50', angle: 0.5 }],
      fog: { density: 0.05, height: 0.5, anisotropy: 0.4 },
      objects: [{ shape: 'plane', material: { color: 0.1 } }],
    };
    const [truth, plain, denoised] = await Promise.all(
      [{ samples: 1024, seed: 1 }, {}, { denoise: true }].map((more) =>
        picture({ ...scene, image: { width: 64, height: 36, samples: 16, ...more } }),
      ),
    );
    const gapsIn = ({ pixels }, band) =>
      times(768, (i) => Math.abs(pixels[768 * band + i] - truth.pixels[768 * band + i]));
    const errorIn = (image, band) => mean(gapsIn(image, band).map((gap) => gap * gap));
    for (const band of times(9, (i) => i)) expect(errorIn(denoised, band)).toBeLessThan(errorIn(plain, band));
    // Specks would be high in the sky, where few rays collide.
    for (const band of [0, 1, 2])
      expect(largest(gapsIn(denoised, band))).toBeLessThan(largest(gapsIn(plain, band)) / 3);
  });
});

test('a crop on other threads has the floats of the whole picture', async () => {
  const whole = await renderScene(EVERY_MEDIUM, { threads: 1 });
  const part = await renderScene(EVERY_MEDIUM, { threads: 2, crop: { x: 13, y: 7, width: 21, height: 17 } });
  const expected = times(17, (row) => [...whole.pixels.subarray(3 * ((row + 7) * 48 + 13), 3 * ((row + 7) * 48 + 34))]);
  expect([...part.pixels]).toEqual(expected.flat());
  expect(whole.nonFiniteSamples + whole.unresolvedRays).toBe(0);
});

test("a pixel's trace names each collision's medium", async () => {
  const scene = sceneOf({
    camera: beam(),
    fog: { density: 0.1 },
    objects: [{ ...WALL, translate: [0, 0, -2] }, smoke],
  });
  const ends = (await tracePixel(scene, 0, 0, { width: 1, height: 1, samples: 64 })).map(({ rays }) => rays[0]);
  const inSmoke = ends.filter(({ collision }) => collision?.object === 1);
  expect(inSmoke.every(({ collision }) => Math.abs(collision.position[2]) <= 1)).toBe(true);
  expect(new Set(ends.map(({ hit, collision }) => hit?.object ?? collision.object))).toEqual(
    new Set([0, 1, undefined]),
  );
});

test('a scene has the procedures of only the media that it uses', async () => {
  const NAMES = ['track', 'cross', 'walk', 'permeability'];
  const namesIn = async (...objects) => {
    const code = await dumpCode(sceneOf({ objects }));
    return NAMES.filter((name) => new RegExp(`func \\$${name}\\b`).test(code));
  };
  const glass = (x) => ({ shape: 'sphere', translate: [x, 0, 0], material: { transmission: 1 } });
  expect(await namesIn(glass(0), glass(3), { ...WALL, material: { opacity: 1, subsurface: 0 } })).toEqual([]);
  expect(await namesIn(glass(0), glass(1))).toEqual(['cross']);
  expect(await namesIn(smoke)).toEqual(['track']);
  expect(await namesIn({ shape: 'sphere', material: { subsurface: '0.1 + 0.1 * p.x' } })).toEqual([
    'walk',
    'permeability',
  ]);
});
