/** Renders and measures each cell of a comparison, on one pool. A cell's fault stays its own. */
import { PNG } from '../../io/image/compressed.js';
import type { FullRecipe } from '../../noise/recipe.js';
import { hashOfRender, type RenderOptions, renderOn } from '../../run/jobs/render-image.js';
import type { Checkpoint } from '../../run/schedule/checkpoint.js';
import { Outage, type Scheduler } from '../../run/schedule/scheduler.js';
import { bundleOf } from '../../scene/bundle.js';
import type { FrameOptions } from '../../scene/frame.js';
import type { Scene } from '../../scene/scene.js';
import { type Progress, progressSince } from '../../support/progress.js';
import { perform } from '../../support/work.js';
import { costOfBaseline } from '../quality/cost.js';
import { ModuleThread } from '../quality/modules/thread.js';
import type { CellRecord } from './cell-record.js';
import { completed, type Measurement, measure } from './measurement.js';
import type { PlannedCell } from './plan.js';
import { pictureFile } from './records.js';
import { savedOr } from './saved.js';

export interface RunOptions extends Pick<FrameOptions, 'width' | 'height' | 'samples'> {
  readonly scheduler: Scheduler;
  readonly checkpoint?: Checkpoint;
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  onFailure?(cell: PlannedCell, error: unknown): void;
}

interface Picture {
  readonly png: Buffer;
  readonly width: number;
  readonly height: number;
  readonly seconds: number;
  readonly nonFiniteSamples: number;
  readonly unresolvedRays: number;
}

export interface Cell {
  readonly record: CellRecord;
  readonly measurement?: Measurement;
  readonly picture?: Picture;
  readonly usesNoise?: boolean;
}

const USUAL_WIDTH = 640;

/** Where a cell's work is done, and where it is saved. */
type Runner = Pick<RunOptions, 'scheduler' | 'checkpoint'>;

function pictureOf(
  scene: Scene,
  name: string,
  options: RenderOptions,
  { scheduler, checkpoint }: Runner,
): Promise<Picture> {
  return savedOr(checkpoint, { name, hash: hashOfRender(scene, options) }, async () => {
    const image = await renderOn(scheduler, scene, options, checkpoint && { checkpoint, name });
    const { width, height, seconds, nonFiniteSamples, unresolvedRays } = image;
    const png = Buffer.concat([...(await PNG.encode(image, {}))]);
    return { png, width, height, seconds, nonFiniteSamples, unresolvedRays };
  });
}

function recordOf(
  cell: PlannedCell,
  index: number,
  { measurement, picture }: Partial<Cell>,
  error?: string,
): CellRecord {
  const { scene, noise, varied, label } = cell;
  return {
    scene,
    noise,
    varied,
    label,
    error,
    image: picture && pictureFile(cell, index),
    seconds: picture?.seconds,
    nonFiniteSamples: picture?.nonFiniteSamples,
    unresolvedRays: picture?.unresolvedRays,
    nanoseconds: measurement?.nanoseconds,
    relativeCost: measurement?.relativeCost,
    metrics: measurement?.analysis.metrics,
    notApplicable: measurement?.analysis.notApplicable,
  };
}

async function runOn(
  planned: readonly PlannedCell[],
  runnerFor: (cell: PlannedCell) => Runner,
  options: RunOptions,
): Promise<Cell[]> {
  const { signal, onProgress, onFailure, height, samples } = options;
  const progressAt = progressSince(performance.now());
  const baseline = await perform(costOfBaseline(), signal);
  const measurements = new Map<FullRecipe, Measurement>();
  const cells: Cell[] = [];
  for (const [index, cell] of planned.entries()) {
    const name = `${cell.scene}, ${cell.label}`;
    // Measuring is taken as the first half of a cell's work.
    const report = (share: number): void => onProgress?.(progressAt((index + share) / planned.length));
    let measurement: Measurement | undefined;
    try {
      report(0);
      const recipe = await cell.recipe();
      const runner = runnerFor(cell);
      const item = { name: `measures of ${name}`, hash: bundleOf(undefined, recipe, new Map()).hash };
      const found =
        measurements.get(recipe) ??
        (await savedOr(runner.checkpoint, item, () => measure(recipe, runner.scheduler, baseline, signal)));
      measurement = await completed(found, recipe, signal);
      measurements.set(recipe, measurement);
      const width = options.width ?? (height === undefined && !cell.setsSize ? USUAL_WIDTH : undefined);
      const loaded = await cell.load(recipe);
      const onRendered = ({ fraction }: Progress): void => report((1 + fraction) / 2);
      const settings = { width, height, samples, signal, onProgress: onRendered };
      const made = { measurement, picture: await pictureOf(loaded, `picture of ${name}`, settings, runner) };
      cells.push({ ...made, record: recordOf(cell, index, made), usesNoise: loaded.model.usesNoise });
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof Outage) throw error;
      onFailure?.(cell, error);
      cells.push({ measurement, record: recordOf(cell, index, { measurement }, (error as Error).message) });
    }
  }
  onProgress?.(progressAt(1));
  return cells;
}

/** A module's work is never saved or sent to a farm: no hash covers what it imports, and a farm runs no one's code. */
export async function runCells(planned: readonly PlannedCell[], options: RunOptions): Promise<Cell[]> {
  const threads = new Map<string, ModuleThread>();
  function runnerFor({ module }: PlannedCell): Runner {
    if (module === undefined) return options;
    const scheduler = threads.get(module) ?? new ModuleThread(module);
    threads.set(module, scheduler);
    return { scheduler };
  }
  try {
    return await runOn(planned, runnerFor, options);
  } finally {
    await Promise.all([...threads.values()].map((thread) => thread.close()));
  }
}
