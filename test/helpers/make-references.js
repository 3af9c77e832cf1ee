/**
 * Makes the pictures in test/data/references with a built checkout: `node make-references.js <checkout>`. Beside each
 * converged picture it stores that build's own error at the frame that the test renders.
 */
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CHECKED_FRAME, errorsOf, REFERENCE_FOLDER, REFERENCE_SCENES } from './references.js';

const CONVERGED_SAMPLES = 1024;
const SEEDS = [1, 2, 3, 4];

const { loadScene, render, writeImage } = await import(pathToFileURL(resolve(process.argv[2], 'dist/index.js')));
const samplingNoise = {};
for (const name of REFERENCE_SCENES) {
  const scene = await loadScene(join(REFERENCE_FOLDER, `${name}.yaml`), { set: { 'image.detail': 0 } });
  const reference = await render(scene, { ...CHECKED_FRAME, samples: CONVERGED_SAMPLES, seed: 'reference' });
  await writeImage(reference, join(REFERENCE_FOLDER, `${name}.exr`), { depth: 16 });
  const errors = [];
  for (const seed of SEEDS) errors.push(errorsOf(await render(scene, { ...CHECKED_FRAME, seed }), reference.pixels));
  const worst = (kind) => Number(Math.max(...errors.map((error) => error[kind])).toPrecision(3));
  samplingNoise[name] = { pixel: worst('pixel'), block: worst('block') };
}
writeFileSync(join(REFERENCE_FOLDER, 'sampling-noise.json'), `${JSON.stringify(samplingNoise, null, 2)}\n`);
