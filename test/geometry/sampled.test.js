import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Program } from '../../dist/field/kernel/program.js';
import { CellCache } from '../../dist/geometry/sampled/cache.js';
import { createNoise } from '../../dist/index.js';
import { renderOn } from '../../dist/run/jobs/render-image.js';
import { Checkpoint } from '../../dist/run/schedule/checkpoint.js';
import { framebufferFor } from '../../dist/run/schedule/scheduler.js';
import { Threads } from '../../dist/run/schedule/threads.js';
import { bundleOf } from '../../dist/scene/bundle.js';
import { firstRoot, largest, mean, times, worstGap } from '../helpers/numbers.js';
import { frontView, pixelAt, renderScene, sceneOf, temporaryFolder } from '../helpers/scenes.js';

const ROCK = { shape: 'sphere', displace: '0.25 * fbm(1.5 * p, 5)' };
const cube = (reach) => [-reach, reach].map((side) => [side, side, side]);
const lit = (objects, image = {}) => ({
  image: { width: 96, height: 72, samples: 8, bounces: 2, ...image },
  camera: { position: [0, 1.2, 4.5], target: [0, 0, 0], fov: 32 },
  lights: [{ type: 'sun', from: [-4, 3, 5], intensity: 3 }],
  noises: { perlin: 'improved' },
  objects,
});

test.each([
  ['a rock', true, ROCK],
  ['endless ground', true, { shape: 'plane', displace: '0.2 * ridged(p, 5)' }],
  ['steps of one Perlin noise', true, { shape: 'sphere', displace: '0.05 * floor(6 * perlin(2 * p))' }],
  ['a rock at detail 0', false, ROCK, { detail: 0 }],
  ['a thumbnail of a rock', false, ROCK, { width: 24, height: 18 }],
  ['one octave of Perlin’s noise', false, { shape: 'sphere', displace: '0.1 * perlin(3 * p)' }],
  ['a field with no noise', false, { shape: 'superquadric', exponents: [0.4, 0.8] }],
  [
    'a shell that is all crease',
    false,
    { shape: 'implicit', field: 'abs(length(p) - 1 - 0.1 * fbm(p, 3)) - 0.001', bounds: cube(1.4) },
    { samples: 4 },
  ],
])('%s is sampled: %s', async (_, isSampled, object, image) => {
  const { stats } = await renderScene(lit([object], image), { stats: true });
  expect(stats.sampledCells > 0).toBe(isSampled);
  expect(stats.marchingSteps).toBeGreaterThan(0);
});

test('cells spare most of the marcher’s steps', async () => {
  const stepsAt = async (detail) => (await renderScene(lit([ROCK], { detail }), { stats: true })).stats.marchingSteps;
  expect(await stepsAt(1)).toBeLessThan((await stepsAt(0)) / 4);
});

test.each([
  ['steps', '0.05 * floor(6 * noise(2 * p))'],
  ['a narrow threshold', '0.15 * smoothstep(0, 0.05, fbm(p, 3))'],
])('so they do for %s of a noise', async (_, displace) => {
  const scene = (detail) => lit([{ shape: 'sphere', displace }], { detail, bounces: 0 });
  const stepsAt = async (detail) => (await renderScene(scene(detail), { stats: true })).stats.marchingSteps;
  expect(await stepsAt(1)).toBeLessThan((await stepsAt(0)) / 8);
});

test('a probe works out only the octaves that its cell cannot hold', async () => {
  const scene = lit([{ shape: 'sphere', displace: '0.25 * fbm(0.5 * p, 4)' }], { width: 320, height: 240, bounces: 0 });
  const { stats } = await renderScene(scene, { stats: true });
  // Each hit's normal takes all four, and so does each of a cell's 36 samples.
  expect(stats.noiseSamples - 4 * (stats.cameraRays + 36 * stats.sampledCells)).toBeLessThan(stats.marchingSteps);
});

test('progress counts the cells as they are sampled, and only if some are', async () => {
  const countsFor = async (object) => {
    const counts = [];
    await renderScene(lit([object]), { onProgress: ({ sampledCells }) => counts.push(sampledCells) });
    return counts;
  };
  const counts = await countsFor(ROCK);
  expect([counts[0], counts.at(-1) > 100]).toEqual([0, true]);
  expect(new Set(await countsFor({ shape: 'sphere' }))).toEqual(new Set([undefined]));
});

// Each size of pixel has other cells. Hits that all lie on one surface cannot pop as a camera moves.
test.each([2.8, 3.7, 5])('in a view %d wide, hits are where the equation first changes sign', async (view) => {
  const noise = createNoise('improved');
  const height = (...point) =>
    times(4, (k) => 0.2 * 0.5 ** k * noise.at(...point.map((part) => part * 2 ** (k + 1)))).reduce((a, b) => a + b);
  const field = (x, y, z) => Math.sqrt(x * x + y * y + z * z) - 1 - height(x, y, z);
  const object = { shape: 'sphere', displace: '0.2 * fbm(2 * p, 4)', material: { emission: 'p + 10' } };
  const scene = { noise: { preset: 'improved', antialias: false }, objects: [object] };
  const size = 320;
  const cells = await frontView(scene, { size, view });
  const marched = await frontView(scene, { size, view, image: { integrator: 'direct', detail: 0 } });
  expect(cells.image.pixels).not.toEqual(marched.image.pixels);
  const hits = cells.filter(({ value }) => value > 0);
  const offsets = hits.map(({ color }) => Math.abs(field(...color.map((part) => part - 10))));
  expect(largest(offsets)).toBeLessThan((0.05 * view) / size);
  const isFirst = cells
    .filter(({ x, y }, i) => i % 37 === 0 && Math.hypot(x, y) < 1.3)
    .map(({ x, y, color }) => {
      const root = firstRoot((t) => field(x, y, 1.4 - t), 0, 2.8, 400);
      return Number(root === undefined ? color[0] === 0 : Math.abs(color[2] - 10 - (1.4 - root)) < view / size);
    });
  expect(mean(isFirst)).toBeGreaterThan(0.998);
});

test('a ray from inside finds a surface that lies just within the bounds', async () => {
  const shell = { shape: 'sphere', displace: '0.001 * fbm(p, 3)', material: { emission: 'length(p)' } };
  const { pixels, stats } = await renderScene(
    {
      image: { width: 160, height: 160, samples: 1, integrator: 'direct' },
      camera: { position: [0, 0.1, 0.2], target: [0, 0, -1], fov: 120 },
      lights: [],
      objects: [shell],
    },
    { stats: true },
  );
  expect(stats.sampledCells).toBeGreaterThan(0);
  expect(largest([...pixels].map((radius) => Math.abs(radius - 1)))).toBeLessThan(0.002);
});

test('a flat cut is found exactly, with its normal, even where its field has no gradient on it', async () => {
  const slab = 'length(max(abs(p) - vec3(2, 2, 0.5), 0)) + min(max(abs(p.x) - 2, abs(p.y) - 2, abs(p.z) - 0.5), 0)';
  const field = `max(${slab}, length(p) - 1 - 0.1 * fbm(2 * p, 3))`;
  const view = (detail) =>
    renderScene(
      {
        image: { width: 200, height: 200, samples: 4, integrator: 'direct', detail },
        camera: { position: [0, 0, 5], target: [0, 0, 0], fov: 10 },
        objects: [{ shape: 'implicit', field, bounds: cube(1.2) }],
      },
      { stats: true, aov: ['depth', 'normal'] },
    );
  const [sampled, marched] = [await view(1), await view(0)];
  expect(sampled.stats.sampledCells).toBeGreaterThan(0);
  for (const name of ['depth', 'normal'])
    expect(worstGap(sampled.aovs[name].pixels, marched.aovs[name].pixels)).toBeLessThan(1e-5);
});

describe('the floats', () => {
  const scene = lit([ROCK, { shape: 'plane', translate: [0, -1.3, 0], displace: '0.2 * fbm(p, 4)' }]);

  test('are the same on any threads and in any crop', async () => {
    const crop = { x: 37, y: 21, width: 19, height: 30 };
    const whole = await renderScene(scene);
    expect((await renderScene(scene, { threads: 3 })).pixels).toEqual(whole.pixels);
    const part = await renderScene(scene, { crop });
    const expected = times(crop.height, (y) => times(crop.width, (x) => pixelAt(whole, crop.x + x, crop.y + y)));
    expect([...part.pixels]).toEqual(expected.flat(2));
  });

  test('are the same after a resume, which has none of the earlier cells', async () => {
    const file = join(temporaryFolder(), 'a.checkpoint');
    const saving = () => ({ checkpoint: new Checkpoint(file, { resume: true, note() {}, warn() {} }), name: 'a' });
    const pool = new Threads(1);
    onTestFinished(() => pool.close());
    const whole = await renderScene(scene);
    const halfway = {
      async fill(request, framebuffer, watch) {
        const all = framebufferFor(request, framebuffer.shared.region);
        await pool.fill(request, all, watch);
        framebuffer.unpack(all.pack([1, 2, 5]));
        throw new Error('stopped');
      },
    };
    await expect(renderOn(halfway, sceneOf(scene), {}, saving())).rejects.toThrow('stopped');
    const fractions = [];
    const resumed = await renderOn(
      pool,
      sceneOf(scene),
      { onProgress: ({ fraction }) => fractions.push(fraction) },
      saving(),
    );
    expect(fractions[0]).toBeGreaterThan(0.2);
    expect(resumed.pixels).toEqual(whole.pixels);
  });

  test('are the same whichever thread finds a shape’s hull', async () => {
    const large = lit([ROCK], { width: 256, height: 192, bounces: 1 });
    expect((await renderScene(large, { threads: 3 })).pixels).toEqual(
      (await renderScene(large, { threads: 1 })).pixels,
    );
  });

  test('are the same once the shared table is full', async () => {
    // A long lens has tiny pixels, and its scattered rays each meet cells of their own.
    const small = {
      ...lit([{ shape: 'plane', displace: 'fbm(p, 4)' }], { width: 48, height: 40, samples: 64, bounces: 4 }),
      camera: { position: [0, 4, 4], target: [0, 0, 0], fov: 1 },
    };
    const [one, two] = [await renderScene(small, { stats: true }), await renderScene(small, { threads: 2 })];
    expect(one.stats.sampledCells).toBeGreaterThan(2 ** 16);
    expect(two.pixels).toEqual(one.pixels);
  });
});

test('the table of cells leaves room beside a huge sky or mesh', () => {
  const program = new Program({ shared: true });
  program.arena.allocate(1.75 * 2 ** 30);
  new CellCache(program, 2 ** 24);
  expect(program.arena.room).toBeGreaterThan(2 ** 27);
});

test('a checkpoint from before sampling is stale only for a scene that may be sampled', () => {
  const keepsHash = (object, detail = 1) => {
    const data = { version: 2, image: { detail }, background: 1, objects: [object] };
    return sceneOf(data).bundle().hash === bundleOf(data, undefined, new Map()).hash;
  };
  expect([keepsHash(ROCK), keepsHash(ROCK, 0), keepsHash({ shape: 'superquadric' })]).toEqual([false, true, true]);
});
