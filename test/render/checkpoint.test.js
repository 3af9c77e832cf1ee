import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadScene } from '../../dist/index.js';
import { RecordFile } from '../../dist/io/record-file.js';
import { renderOn } from '../../dist/run/jobs/render-image.js';
import { Checkpoint } from '../../dist/run/schedule/checkpoint.js';
import { bundleOf } from '../../dist/scene/bundle.js';
import { workspaceWith } from '../helpers/commands.js';
import { CUBE, objOf } from '../helpers/meshes.js';
import { times } from '../helpers/numbers.js';
import { sceneOf, temporaryFolder } from '../helpers/scenes.js';

/** Twelve tiles of one pixel. */
const SCENE = { image: { width: 4, height: 3, samples: 8192 }, objects: [] };

/** Paints `count` more tiles with `value`, and fails if that leaves any. */
const painter = (value, count) => ({
  threads: 1,
  async fill(_, framebuffer, { onStart }) {
    onStart();
    const left = times(framebuffer.tiling.count, (index) => index).filter((index) => !framebuffer.isDone(index));
    for (const index of left.slice(0, count)) {
      framebuffer.shared.layers[0].fill(value, 3 * index, 3 * index + 3);
      framebuffer.finish(index, { nonFiniteSamples: value, unresolvedRays: 0 });
    }
    if (left.length > count) throw new Error('stopped');
    return 0;
  },
});

async function paint(file, value, count, { scene = sceneOf(SCENE), resume = true, options = {} } = {}) {
  const warnings = [];
  const checkpoint = new Checkpoint(file, { resume, note() {}, warn: (message) => warnings.push(message) });
  const image = await renderOn(painter(value, count), scene, options, { checkpoint, name: 'frame 0' }).catch(
    (error) => {
      if (error.message !== 'stopped') throw error;
    },
  );
  return {
    tiles: image && times(12, (i) => image.pixels[3 * i]).join(''),
    faults: image?.nonFiniteSamples,
    warnings: warnings.join(),
  };
}

async function twiceStopped() {
  const file = join(temporaryFolder(), 'a.checkpoint');
  await paint(file, 1, 3);
  await paint(file, 2, 4);
  return file;
}

test('tiles and their faults carry over any number of stops', async () => {
  expect(await paint(await twiceStopped(), 3, 12)).toEqual({ tiles: '111222233333', faults: 26, warnings: '' });
});

test('without --resume nothing is taken, and nothing is lost', async () => {
  const file = await twiceStopped();
  expect(await paint(file, 4, 12, { resume: false })).toMatchObject({
    tiles: '444444444444',
    warnings: expect.stringMatching(/the option "resume" would continue/),
  });
  await paint(file, 5, 1, { resume: false });
  expect((await paint(file, 3, 12)).tiles).toBe('111222233333');
});

test('whatever is cut off or changed, only whole records are used, and the user is told', async () => {
  const file = await twiceStopped();
  const whole = readFileSync(file);
  const check = async (place, flip) => {
    const bytes = Buffer.from(whole);
    bytes[place] ^= flip;
    writeFileSync(file, flip ? bytes : bytes.subarray(0, place));
    const { tiles, warnings } = await paint(file, 3, 12);
    expect(['111333333333', '333333333333']).toContain(tiles);
    if (flip) expect(warnings).toMatch(/damaged/);
  };
  await fc.assert(fc.asyncProperty(fc.nat(whole.length - 1), fc.constantFrom(0, 1, 16, 128), check), { numRuns: 150 });
});

test.each([
  ['seed', { options: { seed: 1 } }],
  ['scene', { scene: sceneOf({ ...SCENE, background: 1 }) }],
  ['extra images', { options: { aov: ['normal'] } }],
])('a checkpoint is stale after a change of the %s, and is then replaced', async (_, change) => {
  const file = await twiceStopped();
  expect((await paint(file, 3, 2, change)).warnings).toMatch(/stale/);
  expect(await paint(file, 4, 12, change)).toMatchObject({ tiles: '334444444444', warnings: '' });
});

test('a checkpoint is stale after a change of a mesh, but not after one of a comment or of the folder', async () => {
  const text = JSON.stringify({ ...SCENE, objects: [{ shape: 'mesh', file: 'a.obj' }] });
  const sceneWith = (comment, mesh) =>
    loadScene(join(workspaceWith({ 'a.yaml': `${text}${comment}`, 'a.obj': mesh }).folder, 'a.yaml'));
  const file = join(temporaryFolder(), 'a.checkpoint');
  await paint(file, 1, 6, { scene: await sceneWith('', objOf(CUBE)) });
  expect((await paint(file, 2, 12, { scene: await sceneWith(' # New.', objOf(CUBE)) })).tiles).toBe('111111222222');
  expect((await paint(file, 2, 12, { scene: await sceneWith('', `${objOf(CUBE)}f 1 2 7\n`) })).tiles).toBe(
    '222222222222',
  );
});

test('a checkpoint that cannot be written does not end the render', async () => {
  const file = join(temporaryFolder(), 'a.checkpoint');
  mkdirSync(file);
  expect((await paint(file, 1, 3)).warnings).toMatch(/cannot be saved for now/);
});

test('a stored checkpoint of format 1 resumes, and one of a later format is kept and refused', async () => {
  const file = join(temporaryFolder(), 'a.checkpoint');
  copyFileSync('test/data/version-1.checkpoint', file);
  // The file has the hash of this data alone. The studio's light has been revised since, and only the format is tested here.
  const scene = { ...sceneOf(SCENE), bundle: () => bundleOf(SCENE, undefined, new Map()) };
  expect((await paint(file, 3, 12, { scene })).tiles).toBe('111222233333');
  new RecordFile(file).append({ kind: 'surflet checkpoint', version: 2 });
  await expect(paint(file, 3, 12)).rejects.toThrow(/format version 2.*Update Surflet/);
  expect(existsSync(file)).toBe(true);
});
