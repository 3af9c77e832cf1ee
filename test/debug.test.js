import { describe, expect, test } from 'vitest';
import watr from 'watr/compile';
import { assemble } from '../dist/field/backend/wasm/assemble.js';
import { dumpCode, tracePixel } from '../dist/index.js';
import { generateCode } from '../dist/scene/compile.js';
import { frameFor } from '../dist/scene/frame.js';
import { finish } from '../dist/support/work.js';
import { workspaceWith } from './helpers/commands.js';
import { mean, times, worstGap } from './helpers/numbers.js';
import { pixelAt, renderScene, sceneOf, WALL } from './helpers/scenes.js';

const FRONT = { type: 'orthographic', position: [0, 0, 6], target: [0, 0, 0], height: 1 };
const ROOM = {
  version: 2,
  image: { width: 20, height: 12, samples: 8, bounces: 3 },
  camera: { position: [100, 1, 5], target: [100, 0, 0] },
  objects: [
    { shape: 'plane', translate: [0, -1, 0], material: { color: '0.5 + 0.3 * noise(p)' } },
    { shape: 'torus', translate: [100, 0, 0], rotate: [60, 0, 0], material: { transmission: 1 } },
    { shape: 'sphere', translate: [102, 1, 0], material: { emission: 3 } },
  ],
};

describe('stats', () => {
  const PIXELS = 12 * 8;
  const wall = (more) => ({
    image: { width: 12, height: 8, samples: 4 },
    camera: FRONT,
    background: 0.5,
    noise: { preset: 'improved', antialias: false },
    lights: [
      [0, 0, 1],
      [1, 0, 1],
      [0, 0, -1],
    ].map((from) => ({ type: 'sun', from })),
    objects: [{ ...WALL, material: { color: '0.5 + 0.1 * fbm(p, 3)' } }],
    ...more,
  });

  test('count what a wall under suns must cost', async () => {
    const rays = 4 * PIXELS;
    // One sun is behind the wall. Each path bounces once, and then leaves.
    const expected = { cameraRays: rays, scatteredRays: rays, shadowRays: 2 * rays, noiseSamples: 3 * rays };
    expect((await renderScene(wall(), { stats: true })).stats).toMatchObject({ ...expected, marchingSteps: 0 });
  });

  test('count only real rays, however the packets are filled', async () => {
    const objects = [{ shape: 'sphere', radius: 0.37, material: { color: 1 } }];
    const scene = wall({ objects, lights: [{ type: 'sun', from: [0, 0, 1] }] });
    const { stats, aovs } = await renderScene(scene, { stats: true, aov: ['albedo'] });
    const hits = (4 * aovs.albedo.pixels.reduce((total, value) => total + value)) / 3;
    expect(hits).toBeGreaterThan(50);
    expect([stats.scatteredRays, stats.shadowRays]).toEqual([hits, hits]);
  });

  test('count more steps for a steeper field, and change no float', async () => {
    const stepsFor = async (displace) =>
      (await renderScene(wall({ objects: [{ shape: 'sphere', displace }] }), { stats: true })).stats.marchingSteps;
    const gentle = await stepsFor('0.1 * noise(p)');
    expect(gentle).toBeGreaterThan(4 * PIXELS);
    expect(await stepsFor('0.1 * noise(20 * p)')).toBeGreaterThan(2 * gentle);
    const plain = await renderScene(ROOM);
    expect(plain.stats).toBeUndefined();
    expect((await renderScene(ROOM, { stats: true })).pixels).toEqual(plain.pixels);
  });
});

describe("a pixel's trace", () => {
  test.each(['path', 'direct'])('has the samples that the %s integrator averages', async (integrator) => {
    const scene = { ...ROOM, image: { ...ROOM.image, integrator } };
    const image = await renderScene(scene, { seed: 4 });
    for (const x of [7, 10, 16]) {
      const samples = await tracePixel(sceneOf(scene), x, 6, { seed: 4 });
      const totals = samples.map(({ rays }) => times(3, (i) => rays.reduce((sum, ray) => sum + ray.radiance[i], 0)));
      const average = times(3, (i) => mean(totals.map((total) => total[i])));
      expect(worstGap(average, pixelAt(image, x, 6))).toBeLessThan(1e-6);
    }
  });

  test('follows a ray off a mirror, in the coordinates of the scene', async () => {
    const scene = {
      image: { width: 1, height: 1, samples: 1 },
      camera: { ...FRONT, position: [50, 0, 6], target: [50, 0, 0] },
      background: 0,
      objects: [
        { shape: 'sphere', translate: [50, 4, 0], material: { emission: [1, 2, 3] } },
        {
          shape: 'plane',
          translate: [50, 0, 0],
          rotate: [45, 0, 0],
          material: { color: 1, metallic: 1, roughness: 0 },
        },
      ],
    };
    const [{ rays }] = await tracePixel(sceneOf(scene), 0, 0);
    expect(rays.map(({ hit }) => hit.object)).toEqual([1, 0]);
    const found = [rays[0].origin, rays[0].hit.normal, rays[1].direction, rays[1].hit.position, rays[1].radiance];
    const expected = [50, 0, 6, 0, Math.SQRT1_2, Math.SQRT1_2, 0, 1, 0, 50, 3, 0, 1, 2, 3];
    expect(worstGap(found.flat(), expected)).toBeLessThan(0.001);
  });
});

test('the code as text assembles, by watr, to the bytes that run', async () => {
  const scene = sceneOf(ROOM);
  const text = await dumpCode(scene);
  const { code } = finish(generateCode(scene.model, frameFor(scene.model.image).frame, []));
  const [ours, theirs] = [assemble(code), watr(text)].map((bytes) => Buffer.from(bytes));
  expect(ours.subarray(0, theirs.length).equals(theirs)).toBe(true);
  expect(theirs.length / ours.length).toBeGreaterThan(0.99);
  expect(text).toMatch(/call \$surface:projected/);
});

test('the commands print them', () => {
  const { run } = workspaceWith({ 'room.json': JSON.stringify(ROOM) });
  expect(run('render', 'room.json', '--stats', '-q').stdout).toMatch(/trace +[\d.]+ s\n.*camera rays +1,920\n/s);
  expect(JSON.parse(run('render', 'room.json', '--stats', '--json').stdout).stats.seconds.write).toBeGreaterThan(0);
  expect(run('debug', 'room.json', '--pixel', '0,11', '--samples', '1').stdout).toMatch(
    /^sample 0.*\n.*\n +0 .*objects\[0\]/,
  );
  expect(run('debug', 'room.json', '--code').stdout).toMatch(/^\(module\n.*\(func \$march /s);
  for (const words of [[], ['--pixel', '20,0'], ['--pixel', '1.5,2']])
    expect(run('debug', 'room.json', ...words).status).toBe(2);
});
