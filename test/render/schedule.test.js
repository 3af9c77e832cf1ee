import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadScene, render } from '../../dist/index.js';
import { Tiling, tileSideFor } from '../../dist/run/schedule/tiles.js';
import { writeChurn } from '../../tools/churn.js';
import { deviation, times } from '../helpers/numbers.js';
import { sceneOf, temporaryFolder } from '../helpers/scenes.js';

const BUSY = `
image: { width: 90, height: 60, samples: 3, bounces: 3, filter: gaussian }
camera: { position: [0, 2, 7], target: [0, 0, 0], aperture: 0.1 }
background: 0.2 + 0.1 * noise(9 * p)
lights:
  - { type: sun, from: [-1, 2, 1], angle: 20 }
  - { type: point, position: [2, 3, 3], radius: 0.5 }
objects:
  - { shape: plane, translate: [0, -1, 0], material: { color: "0.5 + turbulence(3 * p, 5)" } }
  - { shape: sphere, displace: 0.1 * noise(3 * p), translate: [-2, 0, 0], material: { roughness: 0.3 + 0.2 * p.y } }
  - { shape: icosphere, subdivisions: 3, displace: 0.1 * noise(3 * p), material: { bump: 0.02 * noise(9 * p + noise(p)) } }
  - { shape: superquadric, exponents: [3, 0.5], translate: [1, 0, 0.5] }
  - { shape: box, translate: [2, 0, 0], material: { color: red } }
  - { shape: box, translate: [2.5, 0, 0], material: { color: blue, specular: "step(0, p.y)", transmission: "step(0.5, p.x)" } }
  - { shape: sphere, radius: 0.3, translate: [-1, 1, 1], material: { emission: 5 } }
  - { shape: icosphere, subdivisions: 1, radius: 0.3, translate: [1, 1.5, 0], material: { emission: "4 * abs(p)" } }
`;
const busy = sceneOf(BUSY);
const bits = ({ pixels }) => [...new Int32Array(pixels.buffer, pixels.byteOffset, pixels.length)];

describe.each([
  ['a noise of the normal at the hit', sceneOf(`noise: projected-even${BUSY}`)],
  [
    'a noise of mean normals',
    sceneOf(BUSY.replace('[1, 0, 0.5] }', '[1, 0, 0.5], material: { color: "fbm(4 * p, 3)" } }')),
  ],
])('the floats of %s are identical', (_, busy) => {
  test('for any number of threads', async () => {
    const single = bits(await render(busy, { threads: 1 }));
    for (const threads of [2, 5]) expect(bits(await render(busy, { threads }))).toEqual(single);
  });

  test.each([1, 3, 16])('for any crop, at %d samples', async (samples) => {
    const whole = bits(await render(busy, { samples }));
    for (const crop of [
      { x: 13, y: 7, width: 61, height: 45 },
      { x: 58, y: 30, width: 1, height: 1 },
      { x: 47, y: 0, width: 3, height: 60 },
    ]) {
      const rows = times(crop.height, (row) =>
        whole.slice(3 * ((crop.y + row) * 90 + crop.x)).slice(0, 3 * crop.width),
      );
      expect(bits(await render(busy, { samples, crop }))).toEqual(rows.flat());
    }
  });

  test('but not for another seed', async () => {
    expect(bits(await render(busy, { seed: 1, width: 30 }))).not.toEqual(bits(await render(busy, { width: 30 })));
  });
});

test('tiles cover any region exactly once', () => {
  const side = fc.integer({ min: 1, max: 70 });
  fc.assert(
    fc.property(side, side, fc.integer({ min: 1, max: 9000 }), (width, height, samples) => {
      const tiling = new Tiling({ x: 5, y: 9, width, height }, tileSideFor(samples));
      const covered = times(tiling.count, (turn) => tiling.tileAt(tiling.indexForTurn(turn))).flatMap((tile) =>
        times(
          tile.width * tile.height,
          (i) => (tile.y - 9 + Math.floor(i / tile.width)) * width + tile.x - 5 + (i % tile.width),
        ),
      );
      expect(covered.sort((a, b) => a - b)).toEqual(times(width * height, (i) => i));
    }),
    { numRuns: 40 },
  );
});

test('one of width and height keeps the aspect', async () => {
  expect(await render(busy, { width: 30, samples: 1 })).toMatchObject({ width: 30, height: 20, samples: 1 });
  expect(await render(busy, { height: 10 })).toMatchObject({ width: 15, height: 10, samples: 3 });
});

test('progress rises to 1', async () => {
  const fractions = [];
  await render(busy, { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
});

test('a signal stops a render that would take hours', async () => {
  const controller = new AbortController();
  const reason = new Error('enough');
  const onProgress = ({ fraction }) => fraction > 0 && controller.abort(reason);
  await expect(render(busy, { width: 2000, samples: 4096, signal: controller.signal, onProgress })).rejects.toBe(
    reason,
  );
  await expect(render(busy, { signal: controller.signal })).rejects.toBe(reason);
});

test('no thread loads an ES module by `require`, which aborts the process if the thread is ended meanwhile', () => {
  const program = `import { loadScene, render } from './dist/index.js';
    await render(await loadScene('scenes/starter.yaml'), { width: 8, samples: 1, threads: 1 });`;
  const { status, stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS: '--require ./test/helpers/report-require.cjs' },
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'CommonJS\n' });
});

test.each([
  [{ threads: 0 }, /threads/],
  [{ samples: 1.5 }, /samples.*whole number/],
  [{ width: 60_000 }, /past the limit/],
  [{ crop: { x: 80, y: 0, width: 11, height: 1 } }, /not within the 90 × 60 image/],
])('%j is refused', async (options, message) => {
  await expect(render(busy, options)).rejects.toThrow(message);
});

const scenesIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => `${folder}/${name}`);

test.each(['scenes', 'bench/peers', 'test/data/scenes'].flatMap(scenesIn))('%s renders cleanly', async (file) => {
  // The benchmark writes that scene's model as it runs.
  const churn = file.endsWith('/model.yaml') && join(temporaryFolder(), 'churn.glb');
  if (churn) await writeChurn(churn, 64);
  const scene = await loadScene(file, { set: churn ? { 'objects.0.file': churn } : {} });
  const image = await render(scene, { width: 240, samples: 2 });
  expect(image).toMatchObject({ nonFiniteSamples: 0, unresolvedRays: 0 });
  expect(deviation([...image.pixels])).toBeGreaterThan(0.03);
});
