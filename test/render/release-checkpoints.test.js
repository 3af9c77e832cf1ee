/**
 * Release 0.1.0 left the checkpoints in `FOLDER` when it was interrupted in the commands of `COMMANDS`. `hashes.json` has
 * its hash of empty data with each preset as the noise.
 */
import { appendFileSync, cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { RecordFile } from '../../dist/io/record-file.js';
import { PRESET_PARTS } from '../../dist/noise/preset-parts.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import { renderBatch } from '../../dist/run/jobs/batch.js';
import { bundleOf } from '../../dist/scene/bundle.js';
import { times } from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

const FOLDER = 'test/data/release-checkpoints';
const COMMANDS = {
  'flags.pfm': {
    source: 'scene.yaml',
    noise: 'wide',
    set: { 'camera.fov': 30 },
    seed: '7',
    time: 1,
    aov: ['normal', 'depth'],
    crop: { x: 1, y: 1, width: 10, height: 6 },
    samples: 4096,
  },
  'frames.webp': { source: 'scene.yaml', frames: 3, fps: 12, samples: 4096 },
  'bare.pfm': { source: 'cube.obj', width: 10, samples: 4096 },
};

function copyOfFolder() {
  const root = temporaryFolder();
  cpSync(FOLDER, join(root, 'job'), { recursive: true });
  cpSync('test/data/skies/packed.hdr', join(root, 'skies/packed.hdr'));
  return join(root, 'job');
}

/** Resumes on a scheduler that leaves its tiles black, and tells what it found done in each image. */
async function resume(folder, name, changes = {}, mostTiles = Infinity) {
  const { source, ...options } = { ...COMMANDS[name], ...changes };
  const found = { fractions: [], scenes: [], notes: '', warnings: '' };
  const scheduler = {
    threads: 1,
    async fill({ scene }, framebuffer) {
      found.fractions.push(framebuffer.fraction);
      found.scenes.push(JSON.parse(scene.bundle().text).data);
      const left = times(framebuffer.tiling.count, (index) => index).filter((index) => !framebuffer.isDone(index));
      for (const index of left.slice(0, mostTiles))
        framebuffer.finish(index, { nonFiniteSamples: 0, unresolvedRays: 0 });
      if (left.length > mostTiles) throw new Error('stopped');
      return 0;
    },
  };
  const jobs = [{ scene: source, source: join(folder, source), output: join(folder, name) }];
  await renderBatch(
    { jobs, scheduler, isBatch: true },
    {
      ...options,
      resume: true,
      onNote: (message) => (found.notes += message),
      onWarning: (message) => (found.warnings += message),
    },
  );
  return found;
}

test.each(Object.keys(COMMANDS))("the release's checkpoint of %s resumes, with a note", async (name) => {
  const folder = copyOfFolder();
  const stored = new RecordFile(join(folder, `${name}.checkpoint`));
  stored.scan();
  const finishedFrames = stored.records.filter(({ head }) => head.kind === 'result').length;
  const { fractions, notes, warnings } = await resume(folder, name);
  expect(fractions[0]).toBeGreaterThan(0);
  expect(fractions).toHaveLength((COMMANDS[name].frames ?? 1) - finishedFrames);
  expect(notes.match(/tiles came from release 0\.1\.0/g)).toHaveLength(1);
  expect([warnings, existsSync(join(folder, name)), existsSync(stored.file)]).toEqual(['', true, false]);
});

test.each([
  ['flags.pfm', { set: { 'camera.fov': 31 } }],
  ['flags.pfm', { noise: { preset: 'wide', seed: 1 } }],
  ['flags.pfm', { time: 2 }],
  ['frames.webp', { fps: 10 }],
  ['bare.pfm', { seed: 1 }],
])('that of %s is not taken with %j, and its successor is not blamed on the release', async (name, changes) => {
  const folder = copyOfFolder();
  const first = await resume(folder, name, changes, 2);
  const second = await resume(folder, name, changes);
  expect([first.fractions[0], second.fractions[0] > 0]).toEqual([0, true]);
  expect(first.warnings).toMatch(/stale/);
  expect(first.notes + second.notes).not.toMatch(/release/);
});

test('a bare model is finished in the scene in which it was begun, unless the model has changed', async () => {
  const folder = copyOfFolder();
  await resume(folder, 'bare.pfm', {}, 1);
  expect((await resume(folder, 'bare.pfm')).scenes).toMatchObject([{ noise: 'improved' }]);
  const other = copyOfFolder();
  appendFileSync(join(other, 'cube.obj'), '\nf 1 2 7\n');
  expect(await resume(other, 'bare.pfm')).toMatchObject({ fractions: [0], scenes: [{ version: 2 }] });
});

test("a scene has the release's hash with every preset", () => {
  const expected = JSON.parse(readFileSync(`${FOLDER}/hashes.json`, 'utf8'));
  const found = {};
  for (const noise of Object.keys(expected)) found[noise] = bundleOf({}, resolveRecipe(noise), new Map()).hash;
  expect(found).toEqual(expected);
});

test('a key that recipes gain changes the hash only where it departs from its default', () => {
  const hashWith = (changes) => bundleOf({}, { ...resolveRecipe('wide'), ...changes }, new Map()).hash;
  const before = hashWith({});
  PRESET_PARTS.wide.later = [1];
  onTestFinished(() => delete PRESET_PARTS.wide.later);
  expect(resolveRecipe('wide').later).toEqual([1]);
  expect([hashWith({}) === before, hashWith({ later: [2] }) === before]).toEqual([true, false]);
});
