/** Renders and measures each cell of a comparison, on one pool. A cell's fault stays its own. */
import { encodeRaster, type Point } from '../figure/figure.js';
import { PNG } from '../formats/image/png.js';
import { hashOfRender, type RenderOptions, renderOn } from '../jobs/render-image.js';
import { createNoise, noiseFrom } from '../noise/create-noise.js';
import type { FullRecipe } from '../noise/recipe.js';
import { examineRecipe, withRendering } from '../quality/analyze.js';
import { costOf } from '../quality/cost.js';
import type { Analysis } from '../quality/measures.js';
import { frequencyReach, radialCurve, slicePicture, spectrumPicture } from '../quality/pictures/rasters.js';
import { bundleOf } from '../scene/bundle.js';
import type { FrameOptions } from '../scene/frame.js';
import type { Scene } from '../scene/load.js';
import type { Checkpoint } from '../schedule/checkpoint.js';
import { Outage, type Scheduler } from '../schedule/scheduler.js';
import { type Progress, progressSince } from '../support/progress.js';
import { perform } from '../support/work.js';
import type { PlannedCell } from './plan.js';
import { savedOr } from './saved.js';

export interface RunOptions extends Pick<FrameOptions, 'width' | 'height' | 'samples'> {
  readonly scheduler: Scheduler;
  readonly checkpoint?: Checkpoint;
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  onFailure?(cell: PlannedCell, error: unknown): void;
}

export interface Measurement {
  readonly analysis: Analysis;
  readonly nanoseconds: number;
  /** Over the cost of `improved`, in the same run. */
  readonly relativeCost: number;
  /** PNG files. A constant noise has no spectrum. */
  readonly slice: Buffer;
  readonly spectrum?: Buffer;
  /** By frequency over the median. */
  readonly radialPower: readonly Point[];
}

interface Picture {
  readonly png: Buffer;
  readonly width: number;
  readonly height: number;
  readonly seconds: number;
  readonly nonFiniteSamples: number;
  readonly unresolvedRays: number;
}

export interface Cell extends Pick<PlannedCell, 'scene' | 'noise' | 'varied' | 'label'> {
  readonly measurement?: Measurement;
  readonly picture?: Picture;
  readonly usesNoise?: boolean;
  readonly error?: string;
}

export const MEDIANS_PLOTTED = 3;
const USUAL_WIDTH = 640;
const SLICE_SIDE = 128;

async function measure(
  recipe: FullRecipe,
  pool: Scheduler,
  baseCost: number,
  signal?: AbortSignal,
): Promise<Measurement> {
  const nanoseconds = await perform(costOf(noiseFrom(recipe)), signal);
  const { analysis, grids, spectrum, radial } = await withRendering(await examineRecipe(recipe, {}, signal), recipe, {
    pool,
    signal,
  });
  return {
    analysis,
    nanoseconds,
    relativeCost: nanoseconds / baseCost,
    slice: await encodeRaster(slicePicture(grids[0], analysis.metrics, SLICE_SIDE)),
    spectrum: spectrum && radial && (await encodeRaster(spectrumPicture(spectrum, frequencyReach(spectrum, radial)))),
    radialPower: spectrum && radial ? radialCurve(spectrum, radial, MEDIANS_PLOTTED, radial.quantile(0.5)) : [],
  };
}

function pictureOf(
  scene: Scene,
  name: string,
  options: RenderOptions,
  { scheduler, checkpoint }: RunOptions,
): Promise<Picture> {
  return savedOr(checkpoint, { name, hash: hashOfRender(scene, options) }, async () => {
    const image = await renderOn(scheduler, scene, options, checkpoint && { checkpoint, name });
    const { width, height, seconds, nonFiniteSamples, unresolvedRays } = image;
    return {
      png: Buffer.concat([...(await PNG.encode(image, {}))]),
      width,
      height,
      seconds,
      nonFiniteSamples,
      unresolvedRays,
    };
  });
}

export async function runCells(planned: readonly PlannedCell[], options: RunOptions): Promise<Cell[]> {
  const { scheduler, checkpoint, signal, onProgress, onFailure, height, samples } = options;
  const progressAt = progressSince(performance.now());
  const baseCost = await perform(costOf(createNoise('improved')), signal);
  const measurements = new Map<FullRecipe, Measurement>();
  const cells: Cell[] = [];
  for (const [index, cell] of planned.entries()) {
    const { scene, noise, varied, label } = cell;
    // Measuring is taken as the first half of a cell's work.
    const report = (share: number): void => onProgress?.(progressAt((index + share) / planned.length));
    let measurement: Measurement | undefined;
    try {
      report(0);
      const recipe = await cell.recipe();
      const item = { name: `measures of ${scene}, ${label}`, hash: bundleOf(undefined, recipe, new Map()).hash };
      measurement =
        measurements.get(recipe) ??
        (await savedOr(checkpoint, item, () => measure(recipe, scheduler, baseCost, signal)));
      measurements.set(recipe, measurement);
      const width = options.width ?? (height === undefined && !cell.setsSize ? USUAL_WIDTH : undefined);
      const loaded = await cell.load(recipe);
      const onRendered = ({ fraction }: Progress): void => report((1 + fraction) / 2);
      const picture = await pictureOf(
        loaded,
        `picture of ${scene}, ${label}`,
        { width, height, samples, signal, onProgress: onRendered },
        options,
      );
      cells.push({ scene, noise, varied, label, measurement, picture, usesNoise: loaded.model.usesNoise });
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof Outage) throw error;
      onFailure?.(cell, error);
      cells.push({ scene, noise, varied, label, measurement, error: (error as Error).message });
    }
  }
  onProgress?.(progressAt(1));
  return cells;
}
