/** All that a comparison finds out about one noise, whatever the scene. */

import { anyNoiseFrom } from '../../noise/language/expression-noise.js';
import type { FullRecipe } from '../../noise/recipe.js';
import type { Scheduler } from '../../run/schedule/scheduler.js';
import { lazy } from '../../support/lazy.js';
import { perform } from '../../support/work.js';
import { encodeRaster, type Point } from '../figure/figure.js';
import { type Cost, costOfRecipe } from '../quality/cost.js';
import { withFindings } from '../quality/examine.js';
import { examineRecipe, withRendering } from '../quality/examine-noise.js';
import type { Analysis } from '../quality/measures.js';
import { ModuleThread } from '../quality/modules/thread.js';
import { frequencyReach, radialCurve, slicePicture, spectrumPicture } from '../quality/pictures/rasters.js';
import { proveNoise } from '../quality/surfaces/proving-ground.js';

export interface Measurement extends Cost {
  readonly analysis: Analysis;
  /** PNG files. A constant noise has no spectrum. */
  readonly slice: Buffer;
  readonly spectrum?: Buffer;
  /** By frequency over the median. */
  readonly radialPower: readonly Point[];
}

export const MEDIANS_PLOTTED = 3;
const SLICE_SIDE = 128;

/** For a module, `scheduler` is its thread and `recipe` its stand-in. `baseline` puts all costs on one scale. */
export async function measure(
  recipe: FullRecipe,
  scheduler: Scheduler,
  baseline: Cost,
  signal?: AbortSignal,
): Promise<Measurement> {
  const thread = scheduler instanceof ModuleThread ? scheduler : undefined;
  const noise = lazy(() => anyNoiseFrom(recipe));
  const examination = await (thread?.examine(recipe, {}, signal) ??
    perform(examineRecipe(recipe, {}, noise()), signal));
  // By now the JIT has optimised the noise's code.
  const { relativeCost } = await (thread?.cost(signal) ?? perform(costOfRecipe(recipe, noise()), signal));
  const { analysis, grids, spectrum } = await withRendering(examination, recipe, scheduler, signal);
  const { metrics } = analysis;
  return {
    analysis,
    nanoseconds: relativeCost * baseline.nanoseconds,
    relativeCost,
    slice: await encodeRaster(slicePicture(grids[0], metrics, SLICE_SIDE)),
    spectrum: spectrum && (await encodeRaster(spectrumPicture(spectrum, frequencyReach(spectrum, metrics)))),
    radialPower: spectrum ? radialCurve(spectrum, MEDIANS_PLOTTED, metrics.medianFrequency as number) : [],
  };
}

/** Adds the measures that a checkpoint of the first release lacks. */
export async function completed(saved: Measurement, recipe: FullRecipe, signal?: AbortSignal): Promise<Measurement> {
  const { metrics } = saved.analysis;
  if (metrics.roughening !== undefined) return saved;
  return withFindings(saved, await perform(proveNoise(recipe, metrics), signal));
}
