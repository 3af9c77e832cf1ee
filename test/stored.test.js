/**
 * What users stored with a release must still open. Each folder of test/data/stored holds files as that release wrote or
 * read them. Its checkpoints were left by interrupting the renders in `JOBS`. `values.json` has its value of each recipe at
 * `PLACE`, and `hashes.json` its hash of empty data with each preset as the noise.
 */
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadScene, renderToFiles } from '../dist/index.js';
import { anyNoiseFrom } from '../dist/noise/language/expression-noise.js';
import { PRESETS } from '../dist/noise/presets.js';
import { resolveRecipe } from '../dist/noise/resolve.js';
import { bundleOf } from '../dist/scene/bundle.js';
import { loadRecipe } from '../dist/scene/recipes/recipes.js';
import { rowsOfPfm } from './helpers/commands.js';
import { largest } from './helpers/numbers.js';
import { renderLoaded, temporaryFolder } from './helpers/scenes.js';

const STORED = 'test/data/stored';
const PLACE = [0.3, 1.7, 2.2, 0, 0.6, 0.8];
const JOBS = {
  'flags.pfm': {
    source: 'scene.yaml',
    noise: 'wide',
    set: { 'camera.fov': 30 },
    seed: '7',
    time: 1,
    aov: ['normal', 'depth'],
    crop: { x: 1, y: 1, width: 10, height: 6 },
  },
  'frames.webp': { source: 'scene.yaml', frames: 3, fps: 12 },
  'bare.pfm': { source: 'cube.obj', width: 10 },
};

JOBS['matte-flags.pfm'] = { ...JOBS['flags.pfm'], source: 'matte.yaml' };
JOBS['matte-frames.webp'] = { ...JOBS['frames.webp'], source: 'matte-mesh.yaml' };

const readJson = (file) => JSON.parse(readFileSync(join(STORED, file), 'utf8'));

describe.each(['0.1.0', '0.2.0'])('of release %s', (release) => {
  const valueIn = async (name, changes) =>
    anyNoiseFrom(await loadRecipe(join(STORED, release, `${name}.yaml`), changes)).at(...PLACE);
  const values = readJson(`${release}/values.json`);

  test.each(['recipe', 'table-recipe'])('a %s that names its preset keeps its values', async (name) => {
    expect(await valueIn(name)).toBe(values[name]);
  });

  test('a recipe that names none starts from surface, and gets its old values back with a preset', async () => {
    expect(await valueIn('no-preset')).toBe(await valueIn('no-preset', { preset: 'surface' }));
    expect(await valueIn('no-preset', { preset: 'projected-even' })).toBe(values['no-preset']);
  });
});

const scenes = readdirSync(`${STORED}/0.1.0/scenes`).map((file) => `0.1.0/scenes/${file}`);
test.each([...scenes.filter((file) => file.endsWith('.yaml')), '0.2.0/scene.yaml', '0.2.0/parts.yaml'])(
  'the scene %s opens and renders',
  async (file) => {
    const image = await renderLoaded(await loadScene(join(STORED, file)), { width: 16, samples: 1 });
    expect([image.nonFiniteSamples, image.unresolvedRays]).toEqual([0, 0]);
    expect(new Set(image.pixels).size).toBeGreaterThan(8);
  },
);

/** Resumes a job in a copy of the release's folder. It gives what was said, that output and an unbroken render's. */
async function resumed(release, name, changes) {
  const root = temporaryFolder();
  const folder = join(root, 'job');
  cpSync(join(STORED, release), folder, { recursive: true });
  cpSync('test/data/skies/packed.hdr', join(root, 'skies/packed.hdr'));
  const { source, ...options } = { source: name.replace('.pfm', '.yaml'), samples: 4096, ...JOBS[name], ...changes };
  let said = '';
  const tell = (message) => (said += `${message}\n`);
  const outputs = [name, `unbroken-${name}`].map((file) => join(folder, file));
  for (const output of outputs)
    await renderToFiles(join(folder, source), { ...options, output, resume: true, onNote: tell, onWarning: tell });
  expect(existsSync(`${outputs[0]}.checkpoint`)).toBe(false);
  const [output, unbroken] = outputs.map((file) => readFileSync(file));
  return { said, output, unbroken };
}

describe('a checkpoint', () => {
  test.each(['matte-flags.pfm', 'matte-frames.webp', 'lit.pfm'])(
    'of the same picture, %s from 0.2.0, is used',
    async (name) => {
      const { said, output, unbroken } = await resumed('0.2.0', name);
      expect(said).toMatch(/came from release 0\.2\.0/);
      expect(said).not.toMatch(/stale|damaged/);
      expect(output.equals(unbroken)).toBe(true);
    },
  );

  test('of the same picture from 0.1.0 is used, and matches within the grain of its sampler', async () => {
    const { said, output, unbroken } = await resumed('0.1.0', 'lit.pfm');
    expect(said).toMatch(/came from release 0\.1\.0/);
    const [found, expected] = [output, unbroken].map((file) => rowsOfPfm(file).flat(2));
    expect(largest(found.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(0.01);
  });

  test.each([
    ['0.1.0', 'flags.pfm'],
    ['0.1.0', 'frames.webp'],
    ['0.1.0', 'bare.pfm'],
    ['0.2.0', 'unversioned.pfm'],
    ['0.2.0', 'parts.pfm'],
    ['0.2.0', 'names.pfm'],
    ['0.2.0', 'flags.pfm'],
    ['0.2.0', 'frames.webp'],
    ['0.2.0', 'bare.pfm'],
    ['0.2.0', 'matte-flags.pfm', { set: { 'camera.fov': 31 } }],
    ['0.2.0', 'matte-flags.pfm', { noise: { preset: 'wide', seed: 1 } }],
    ['0.2.0', 'matte-flags.pfm', { time: 2 }],
    ['0.2.0', 'matte-frames.webp', { fps: 10 }],
    ['0.2.0', 'lit.pfm', { seed: 1 }],
    ['0.1.0', 'explicit.pfm'],
    ['0.2.0', 'explicit.pfm'],
  ])('of another picture, from %s as %s with %j, is stale and is not mixed in', async (release, name, changes) => {
    const { said, output, unbroken } = await resumed(release, name, changes);
    expect(said).toMatch(/stale/);
    expect(said).not.toMatch(/release|damaged/);
    expect(output.equals(unbroken)).toBe(true);
  });
});

test('a scene has its stored hash with every preset', () => {
  const expected = readJson('0.1.0/hashes.json');
  const found = {};
  for (const noise of Object.keys(expected)) found[noise] = bundleOf({}, resolveRecipe(noise), new Map()).hash;
  expect(found).toEqual(expected);
});

test('a key that recipes gain changes the hash only where it departs from its default', () => {
  const hashWith = (changes) => bundleOf({}, { ...resolveRecipe('wide'), ...changes }, new Map()).hash;
  const before = hashWith({});
  PRESETS.wide.parts.later = [1];
  onTestFinished(() => delete PRESETS.wide.parts.later);
  expect(resolveRecipe('wide').later).toEqual([1]);
  expect([hashWith({}) === before, hashWith({ later: [2] }) === before]).toEqual([true, false]);
});
