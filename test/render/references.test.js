/** The main job: scenes at the default settings, against converged pictures that helpers/make-references.js made. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadScene } from '../../dist/index.js';
import { readImage } from '../../dist/io/image/read-image.js';
import { CHECKED_FRAME, errorsOf, REFERENCE_FOLDER, REFERENCE_SCENES } from '../helpers/references.js';
import { renderLoaded } from '../helpers/scenes.js';

const SAMPLING_NOISE = JSON.parse(readFileSync(join(REFERENCE_FOLDER, 'sampling-noise.json'), 'utf8'));
/** Another sampler, or less filtering, has about the same noise but not the very same. */
const ALLOWANCE = 1.3;

/** The larger of the two errors, each over the sampling noise of the build that made the reference. */
async function driftOf(name, options) {
  const image = await renderLoaded(await loadScene(join(REFERENCE_FOLDER, `${name}.yaml`), options), CHECKED_FRAME);
  const { pixel, block } = errorsOf(image, (await readImage(join(REFERENCE_FOLDER, `${name}.exr`))).values);
  return Math.max(pixel / SAMPLING_NOISE[name].pixel, block / SAMPLING_NOISE[name].block);
}

test.each(REFERENCE_SCENES)('%s matches its reference within sampling noise', async (name) => {
  expect(await driftOf(name)).toBeLessThan(ALLOWANCE);
});

test.each([
  ['another seed of the noise', { noise: { seed: 1 } }],
  ['another noise', { noise: 'projected-even' }],
  ['a light that is 3% brighter', { set: { 'lights.0.intensity': 2.37 } }],
])('the check fails for %s', async (_, options) => {
  expect(await driftOf('starter', options)).toBeGreaterThan(ALLOWANCE);
});
