/** Anti-aliasing must leave a picture as bright as it is without. */
import { describe, expect, test } from 'vitest';
import { deviation, mean } from '../helpers/numbers.js';
import { renderScene } from '../helpers/scenes.js';

const FLOOR = {
  image: { width: 200, height: 112, samples: 16, integrator: 'direct' },
  camera: { position: [0, 2, 0], target: [0, 0, -12], fov: 25 },
  background: 0,
};
/** Just under the horizon, where a pixel spans many cells. */
const FAR = { x: 0, y: 15, width: 200, height: 8 };

const pixelsOf = async (scene, noise, crop) => [...(await renderScene({ ...scene, noise }, { crop })).pixels];

async function overUnfiltered(scene, preset, crop) {
  const [filtered, plain] = [
    await pixelsOf(scene, { preset }, crop),
    await pixelsOf(scene, { preset, antialias: false }, crop),
  ];
  expect(mean(plain)).toBeGreaterThan(0.01);
  return mean(filtered) / mean(plain);
}

const floorOf = (material, more) => ({ ...FLOOR, ...more, objects: [{ shape: 'plane', material }] });
const SUN = { lights: [{ type: 'sun', from: [0, 1, 0], intensity: 3 }] };

describe.each(['surface', 'projected-even', 'improved'])('far away, %s keeps the brightness', (preset) => {
  test.each([
    'smoothstep(0.25, 0.3, noise(4 * p + 0.3))',
    'ramp(fbm(4 * p + 0.3, 4), -0.3, 0.02, 0.1, 0.05, 0.4, 0.9)',
    '1 - smoothstep(0, 0.08, abs(noise(4 * p + 0.3)))',
    'pow(turbulence(4 * p + 0.3, 5), 4)',
    'noise(4 * p + 0.3) * noise(4 * p + 0.3)',
    'max(0, fbm(4 * p + 0.3, 2)) + 0.05 * noise(4 * p + 0.3)',
    'noise(4 * p + 0.3) > 0.2 ? 1 : 0',
    'abs(sin(3 * turbulence(4 * p + 0.3, 8)))',
    'turbulence(fract(4 * p + 0.3), 3)',
    '0.5 + noise(sin(8 * p + 0.3))',
  ])('of %s', async (emission) => {
    expect(Math.abs((await overUnfiltered(floorOf({ emission }), preset, FAR)) - 1)).toBeLessThan(0.08);
  });

  test('of a colour that is cut off at 0', async () => {
    expect(
      Math.abs((await overUnfiltered(floorOf({ color: 'noise(4 * p + 0.3)' }, SUN), preset, FAR)) - 1),
    ).toBeLessThan(0.08);
  });

  test('of a colour that follows the bump', async () => {
    const material = { color: '0.5 + 0.8 * noise(8 * p + 0.3)', bump: '0.1 * noise(8 * p + vec3(0.3, 0.3, 0.6))' };
    const floor = floorOf(material, { lights: [{ type: 'sun', from: [0, 0.3, -1], angle: 10 }] });
    expect(Math.abs((await overUnfiltered(floor, preset, FAR)) - 1)).toBeLessThan(0.08);
  });

  test('of glitter on a bumped sea', async () => {
    const sea = floorOf(
      { color: 1, metallic: 1, roughness: 0.1, bump: '0.02 * noise(8 * p)' },
      { lights: [{ type: 'sun', from: [0, 0.45, -1], angle: 2, intensity: 1 }] },
    );
    expect(Math.abs((await overUnfiltered(sea, preset, FAR)) - 1)).toBeLessThan(0.25);
  });

  test('of the light that a spotted emitter casts', async () => {
    const lava = {
      image: { width: 48, height: 48, bounces: 0, samples: 16 },
      camera: { position: [0, 6, 0], fov: 40 },
      background: 0,
      objects: [
        { shape: 'plane', material: { color: 1 } },
        {
          shape: 'sphere',
          translate: [3.4, 1.2, 0],
          material: { emission: '20 * smoothstep(0.25, 0.3, noise(8 * p))' },
        },
      ],
    };
    expect(Math.abs((await overUnfiltered(lava, preset, { x: 0, y: 0, width: 24, height: 48 })) - 1)).toBeLessThan(
      0.08,
    );
  });
});

test.each([
  { emission: 'mix(0.2, 0.6, 0.5 + fbm(40 * p, 3)) / 2' },
  { emission: '(1 + noise(40 * p)) * (1 + noise(93 * p))' },
  { color: '0.5 + 0.2 * noise(40 * p)' },
])('a linear use is still filtered, in %j', async (material) => {
  const scene = floorOf(material, SUN);
  expect(deviation(await pixelsOf(scene, { preset: 'surface' }, FAR))).toBeLessThan(1e-6);
  expect(deviation(await pixelsOf(scene, { preset: 'surface', antialias: false }, FAR))).toBeGreaterThan(0.005);
});

test.each([2, 4, 8])('far away, turbulence with a period of %d keeps its brightness', async (period) => {
  const scene = floorOf({ emission: 'turbulence(4 * p + 0.3, 3)' });
  for (const seed of [1, 2, 3]) {
    const [filtered, plain] = [
      await pixelsOf(scene, { period, seed }, FAR),
      await pixelsOf(scene, { period, seed, antialias: false }, FAR),
    ];
    expect(Math.abs(mean(filtered) / mean(plain) - 1)).toBeLessThan(0.02);
  }
});

describe('bounced light keeps its brightness', () => {
  const glow = { emission: 'turbulence(p + 0.3, 4)' };
  const walls = [
    [0, 0, 0],
    [90, 0, 0],
    [0, 0, 90],
  ].flatMap((rotate, axis) =>
    [-1, 1].map((side) => ({
      shape: 'plane',
      rotate,
      translate: [0, 0, 0].with([1, 2, 0][axis], side),
      material: glow,
    })),
  );

  test.each([
    ['in a small room', { objects: [{ shape: 'box', material: glow }] }],
    ['in a small room of planes', { objects: walls }],
    [
      'from a small lamp',
      {
        objects: [
          { shape: 'sphere', radius: 0.3, translate: [2, 2, 5], material: { emission: '50 * turbulence(3 * p, 3)' } },
        ],
      },
    ],
    ['from a sky', { background: glow.emission, objects: [] }],
  ])('%s', async (_, { objects, background = 0 }) => {
    const card = { shape: 'box', size: [0.2, 0.2, 0.01], material: { color: 1 } };
    const camera = { type: 'orthographic', position: [0, 0, 0.5], height: 0.1 };
    const scene = { image: { width: 32, height: 32, samples: 4 }, camera, background, objects: [card, ...objects] };
    for (const seed of [1, 2, 3]) {
      const [filtered, plain] = [await pixelsOf(scene, { seed }), await pixelsOf(scene, { seed, antialias: false })];
      expect(Math.abs(mean(filtered) / mean(plain) - 1)).toBeLessThan(0.02);
    }
  });
});
