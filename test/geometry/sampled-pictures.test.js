/** Sampled surfaces against the marcher, which is their reference. */
import { expect, test } from 'vitest';
import { largest, mean, times } from '../helpers/numbers.js';
import { pixelAt, renderScene } from '../helpers/scenes.js';

const BLOCK = 16;
const ROCK = { shape: 'sphere', displace: '0.2 * fbm(1.5 * p, 4)' };
const FLOOR = { shape: 'plane', translate: [0, -1.3, 0] };
const LOW_SUN = [{ type: 'sun', from: [-6, 1, 1], intensity: 4 }];
/** In a small frame, a shape with a steep noise or many creases is marched. */
const LARGER = { width: 256, height: 192, samples: 16 };
const cube = (reach) => [-reach, reach].map((side) => [side, side, side]);

async function bothWays({ image, ...scene }, options = {}) {
  const renderAt = (detail) =>
    renderScene(
      {
        image: { width: 96, height: 64, samples: 32, bounces: 3, ...image, detail },
        camera: { position: [0, 1.2, 4.5], target: [0, 0, 0], fov: 34 },
        lights: [{ type: 'sun', from: [-4, 6, 5], intensity: 3 }],
        background: 0.4,
        ...scene,
      },
      { stats: true, ...options },
    );
  const [sampled, marched] = [await renderAt(1), await renderAt(0)];
  expect(sampled.stats.sampledCells).toBeGreaterThan(0);
  expect([sampled.unresolvedRays, sampled.nonFiniteSamples]).toEqual([0, 0]);
  return [sampled, marched];
}

const blocksOf = (image) =>
  times(image.height / BLOCK, (row) =>
    times(image.width / BLOCK, (column) =>
      mean(times(BLOCK, (y) => times(BLOCK, (x) => pixelAt(image, column * BLOCK + x, row * BLOCK + y))).flat(2)),
    ),
  ).flat();

test.each([
  ['a rock', { objects: [{ ...ROCK, displace: '0.25 * fbm(1.5 * p, 7)' }, FLOOR] }],
  ['a rock under a low sun', { objects: [ROCK, FLOOR], lights: LOW_SUN }],
  ['endless ground under a low sun', { objects: [{ ...FLOOR, displace: '0.4 * fbm(0.7 * p, 5)' }], lights: LOW_SUN }],
  ['ridged ground', { objects: [{ ...FLOOR, displace: '0.4 * ridged(0.5 * p, 4)' }], image: { samples: 16 } }],
  [
    'a rock in a mirror',
    {
      objects: [
        { ...ROCK, translate: [0, 0.6, 0], scale: 0.7 },
        { shape: 'plane', translate: [0, -0.3, 0], material: { metallic: 1, roughness: 0 } },
      ],
      image: { samples: 48 },
    },
  ],
  // A sun's glints in glass are too rare to average out, so an uneven sky lights it.
  [
    'glass',
    {
      objects: [{ ...ROCK, material: { transmission: 1, roughness: 0 } }, FLOOR],
      lights: [],
      background: '1 + 0.9 * sin(4 * p.x + 3 * p.y)',
    },
  ],
  [
    'a noise finer than a pixel',
    { objects: [{ shape: 'sphere', displace: '0.02 * noise(60 * p)' }, FLOOR], image: LARGER },
  ],
  [
    'a sea from below',
    {
      objects: [
        {
          shape: 'plane',
          translate: [0, 2.5, 0],
          displace: '0.15 * fbm(p, 3)',
          material: { transmission: 1, roughness: 0, ior: 1.33 },
        },
        FLOOR,
      ],
      lights: [],
      background: '1 + 0.5 * p.x',
      camera: { position: [0, 0, 4], target: [0, 3, 0], fov: 60 },
    },
  ],
  [
    'ground from below',
    {
      objects: [
        {
          shape: 'plane',
          translate: [0, 2.5, 0],
          displace: '0.15 * fbm(p, 3)',
          material: { emission: 'abs(p.y) + 0.1' },
        },
      ],
      camera: { position: [0, 0, 4], target: [0, 3, 0], fov: 60 },
    },
  ],
  [
    'a rock from within',
    {
      objects: [ROCK],
      lights: [{ type: 'point', position: [0.2, 0.1, 0], intensity: 3 }],
      camera: { position: [0, 0, 0.4], target: [0, 0, -1], fov: 70 },
    },
  ],
  [
    'glass with a seam through its origin',
    {
      objects: [
        {
          shape: 'union',
          of: [
            ...[-0.3, 0.3].map((x) => ({ shape: 'box', size: [0.6, 1.6, 0.6], translate: [x, 0.6, 0] })),
            { ...ROCK, translate: [0, -0.8, 0] },
          ],
          rotate: [0, 50, 0],
          material: { transmission: 1, roughness: 0 },
        },
      ],
      lights: [],
      background: '1 + 0.9 * p.x',
      image: LARGER,
    },
  ],
  [
    'terraces',
    { objects: [{ shape: 'sphere', displace: '0.05 * floor(6 * noise(2 * p))' }, FLOOR], image: { samples: 16 } },
  ],
  [
    'cliffs',
    {
      objects: [{ shape: 'sphere', displace: '0.15 * smoothstep(0, 0.05, fbm(p, 3))' }, FLOOR],
      image: { samples: 16 },
    },
  ],
  [
    'spires',
    { objects: [{ shape: 'sphere', displace: '0.4 * pow(max(fbm(3 * p, 3), 0), 2)' }, FLOOR], image: { samples: 16 } },
  ],
  [
    'a smooth rock under a low sun',
    { objects: [{ ...ROCK, displace: '0.2 * fbm(1.5 * p, 3)' }, FLOOR], lights: LOW_SUN, image: LARGER },
  ],
  [
    'cracks that pass between the samples',
    {
      objects: [
        { shape: 'sphere', displace: '-0.08 * smoothstep(0.06, 0, cell_border(3 * p)) + 0.02 * fbm(6 * p, 3)' },
        FLOOR,
      ],
      lights: [],
      image: { width: 192, height: 144 },
    },
  ],
  ['subsurface', { objects: [{ ...ROCK, material: { color: 0.5, subsurface: 0.3 } }, FLOOR] }],
  ['emission', { objects: [{ ...ROCK, material: { emission: 2 } }, FLOOR], lights: [] }],
  [
    'a solid cut by its bounds',
    { image: LARGER, objects: [{ shape: 'implicit', field: 'fbm(1.5 * p, 4) + 0.05', bounds: cube(0.9) }, FLOOR] },
  ],
  [
    'parts',
    {
      image: LARGER,
      objects: [
        {
          shape: 'difference',
          of: [
            { ...ROCK, material: { color: 'red' } },
            { shape: 'box', size: 1.2, translate: [0.5, 0.5, 0.7], material: { color: 'blue' } },
          ],
        },
        FLOOR,
      ],
    },
  ],
  [
    'squashed and turned copies',
    {
      objects: [
        ...[-1.2, 0, 1.2].map((x) => ({
          ...ROCK,
          translate: [x, 0, x],
          rotate: [0, 50 * x, 20],
          scale: [0.5, 0.9, 0.3],
        })),
        FLOOR,
      ],
    },
  ],
  [
    'a lens',
    {
      objects: [ROCK, { ...FLOOR, displace: '0.2 * fbm(p, 3)' }],
      camera: { position: [0, 0, 4.5], target: [0, -0.3, 0], fov: 34, aperture: 0.1 },
    },
  ],
])('blocks of %s are within 1.5% of the marcher’s', async (_, scene) => {
  const [sampled, marched] = (await bothWays(scene)).map(blocksOf);
  expect(largest(sampled.map((value, i) => Math.abs(value / marched[i] - 1)))).toBeLessThan(0.015);
});

const glowing = (object) => ({
  objects: [{ ...object, material: { color: 0, emission: 1 } }],
  background: 0,
  lights: [],
  image: { width: 128, height: 96, integrator: 'direct' },
});

test('no pixel of an outline differs by a quarter of its area', async () => {
  const [sampled, marched] = await bothWays(glowing({ ...ROCK, displace: '0.25 * fbm(1.5 * p, 7)' }));
  expect(largest([...sampled.pixels].map((value, i) => Math.abs(value - marched.pixels[i])))).toBeLessThan(0.25);
});

// A pixel is 0.03 wide here.
test.each([
  ['sheet', 'max(abs(p.y - 0.267 * p.z) - 0.0015, length(p) - 1.5)'],
  ['wire', 'length(p.yz - 0.1 * p.x) - 0.0015'],
  ['wire whose field is no distance', '20 * (dot(p.yz - 0.1 * p.x, p.yz - 0.1 * p.x) - 0.0015 * 0.0015)'],
  ['sheet that a noise bends', 'max(abs(p.y - 0.267 * p.z + 0.1 * noise(2 * p)) - 0.0015, length(p) - 1.5)'],
])('a %s a tenth of a pixel thick, on a rock, keeps its coverage', async (_, thin) => {
  const field = `min(length(p) - 0.9 - 0.1 * fbm(2 * p, 4), ${thin})`;
  const scene = glowing({
    shape: 'implicit',
    field,
    bounds: [
      [-1.6, -1.1, -1.1],
      [1.6, 1.1, 1.1],
    ],
  });
  const besideRock = (image) => mean(times(image.height, (y) => times(20, (x) => pixelAt(image, x, y)[0])).flat());
  const [sampled, marched] = (await bothWays(scene)).map(besideRock);
  expect(marched).toBeGreaterThan(0);
  expect(sampled / marched).toBeCloseTo(1, 1.7);
});

test('the edges of a cut stay sharp', async () => {
  const object = {
    shape: 'difference',
    of: [ROCK, { shape: 'plane', rotate: [-120, 0, 0], translate: [0, 0.3, 0.3] }],
    rotate: [0, 30, 0],
    material: { color: 0, emission: 'n + 1' },
  };
  const [sampled, marched] = await bothWays({
    objects: [object],
    image: { width: 512, height: 384, samples: 1, integrator: 'direct' },
  });
  const isOff = [...sampled.pixels].map((value, i) => Number(Math.abs(value - marched.pixels[i]) > 0.05));
  expect(mean(isOff)).toBeLessThan(0.001);
});

test('no light leaks into a closed cave', async () => {
  const cave = { shape: 'difference', of: [{ shape: 'sphere', radius: 1.5 }, ROCK] };
  const [sampled] = await bothWays({
    objects: [cave],
    camera: { position: [0, 0, 0.3], target: [0, 0, -1], fov: 90 },
    image: { ...LARGER, samples: 4 },
  });
  expect(largest([...sampled.pixels])).toBe(0);
});

test('a camera that moves in shows no more change from frame to frame than the marcher does', async () => {
  const framesAt = async (detail) => {
    const frames = [];
    for (const z of times(9, (frame) => 4.6 - 0.2 * frame)) {
      // The lens widens to match, so the picture holds nearly still while the cells change.
      const fov = (360 / Math.PI) * Math.atan(1.3 / z);
      const scene = {
        image: { width: 96, height: 96, samples: 48, bounces: 1, detail },
        camera: { position: [0, 0, z], target: [0, 0, 0], fov },
        objects: [ROCK],
      };
      frames.push(blocksOf(await renderScene(scene)));
    }
    return frames;
  };
  const [sampled, marched] = [await framesAt(1), await framesAt(0)];
  const ratios = sampled.map((blocks, frame) => blocks.map((value, i) => value / marched[frame][i]));
  expect(ratios.flat().some((ratio) => ratio !== 1)).toBe(true);
  expect(
    largest(ratios.slice(1).flatMap((blocks, frame) => blocks.map((ratio, i) => Math.abs(ratio - ratios[frame][i])))),
  ).toBeLessThan(0.01);
});
