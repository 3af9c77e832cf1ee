/** A version 1 scene keeps its look. The references were made by commit 549c691, with helpers/pin-release.js. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadScene, render } from '../../dist/index.js';
import { readImage } from '../../dist/io/image/read-image.js';
import { CHECKED_FRAME, errorsOf, PINNED_SCENES, RELEASE_FOLDER } from '../helpers/release.js';

const SAMPLING_NOISE = JSON.parse(readFileSync(join(RELEASE_FOLDER, 'sampling-noise.json'), 'utf8'));
/** Another sampler, or less filtering, has about the same noise but not the very same. */
const ALLOWANCE = 1.3;

/** The larger of the two errors, each over the release's own sampling noise. */
async function driftOf(name, options) {
  const scene = await loadScene(join(RELEASE_FOLDER, `${name}.yaml`), options);
  const image = await render(scene, { ...CHECKED_FRAME, threads: 1 });
  const { pixel, block } = errorsOf(image, (await readImage(join(RELEASE_FOLDER, `${name}.exr`))).values);
  return Math.max(pixel / SAMPLING_NOISE[name].pixel, block / SAMPLING_NOISE[name].block);
}

describe('version 1 scenes', () => {
  test.each(PINNED_SCENES)('%s matches the first release within sampling noise', async (name) => {
    expect(await driftOf(name)).toBeLessThan(ALLOWANCE);
  });

  test.each([
    ['another seed of the noise', { noise: { seed: 1 } }],
    ['a light that is 3% brighter', { set: { 'lights.0.intensity': 2.37 } }],
  ])('the check fails for %s', async (_, options) => {
    expect(await driftOf('starter', options)).toBeGreaterThan(ALLOWANCE);
  });
});
