/** A whole comparison: it plans the cells, renders and measures them, and writes the report. */
import { join } from 'node:path';
import { checkUp } from '../../geometry/mesh/up.js';
import { refuseInputs } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import type { Recipe } from '../../noise/recipe.js';
import { checkpointOf } from '../../run/jobs/outputs.js';
import { sceneFilesIn } from '../../run/jobs/plan.js';
import { POOL_OPTIONS, type PoolOptions, withScheduler } from '../../run/jobs/scheduling.js';
import { Checkpoint } from '../../run/schedule/checkpoint.js';
import { type FrameOptions, frameFor } from '../../scene/frame.js';
import type { LoadOptions } from '../../scene/load.js';
import { isLoaded, namesFile } from '../../scene/scene.js';
import { imageSchema } from '../../scene/schema.js';
import { InputError } from '../../support/input-error.js';
import { optionName } from '../../support/option-names.js';
import { isPlainObject, takeOptions } from '../../support/options.js';
import { loggerOf, SUPERVISION_OPTIONS, type Supervision, stoppably } from '../../support/supervision.js';
import { validate } from '../../support/validate.js';
import { type GateResult, judge, parseGates } from '../quality/gates.js';
import type { CellRecord } from './cell-record.js';
import type { ComparisonFiles } from './folder.js';
import { EQUAL_DEVIATION, type PlannedCell, planCells, type Sweep } from './plan.js';
import type { Cell } from './run.js';
import type { Verdict } from './verdict.js';

type NoiseOption = string | URL | Recipe;

export interface CompareOptions
  extends Pick<FrameOptions, 'width' | 'height' | 'samples'>,
    Pick<LoadOptions, 'up'>,
    PoolOptions,
    Supervision {
  /**
   * Presets, recipes, expressions, or the files of recipes or of JavaScript modules. Default: a selection, or each scene's
   * own noise if something is varied.
   */
  readonly noise?: NoiseOption | readonly NoiseOption[];
  /** The values to try, by path, as in `{ 'noise.falloff': ['cubic', 'quintic'] }`. */
  readonly vary?: Readonly<Record<string, readonly unknown[]>>;
  /** Changes to every cell, by path, as in `{ 'noise.seed': 7 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Gives every noise the same mean and contrast. Default true. */
  readonly equalize?: boolean;
  /** Conditions such as `lowLeak<0.01`, which each cell's `gates` then judge. */
  readonly require?: string | readonly string[];
  /** A folder for the sheet, the measures and the report. Without it nothing is written. */
  readonly output?: string | URL;
  /** Goes on from the checkpoint that a stopped run left in `output`. */
  readonly resume?: boolean;
  /** @internal In place of `vary`, with the text that the user typed for each value. */
  readonly sweeps?: readonly Sweep[];
  /** @internal Told what is done to the contrast, once the options have passed their checks. */
  readonly onStart?: (subtitle: string, isEqualized: boolean) => void;
  /** @internal */
  readonly onFailure?: (cell: { readonly scene: string; readonly label: string }, error: unknown) => void;
}

export interface ComparedCell extends CellRecord {
  /** The rendered picture, as a PNG file. */
  readonly png?: Uint8Array;
  readonly gates: readonly GateResult[];
}

export interface Comparison {
  readonly output?: string;
  /** The files that were written. There are none without an `output`, or if every cell failed. */
  readonly files: Partial<ComparisonFiles>;
  readonly equalized: boolean;
  /** The deviation that every noise was given. */
  readonly deviation?: number;
  /** Which noise is best, and why. There is none if every cell failed. */
  readonly verdict?: Verdict;
  /** One for each scene, noise and combination of varied values. */
  readonly cells: readonly ComparedCell[];
}

type SceneFiles = string | URL | readonly (string | URL)[];

const OPTIONS = [
  'noise',
  'vary',
  'set',
  'up',
  'equalize',
  'require',
  'output',
  'resume',
  'width',
  'height',
  'samples',
] as const;

function sweepsOf(vary: CompareOptions['vary'] = {}): Sweep[] {
  return Object.entries(vary).map(([path, values]) => {
    if (!Array.isArray(values) || values.length === 0)
      throw new InputError(
        "vary needs a list of values for each path, as in { 'noise.falloff': ['cubic', 'quintic'] }.",
      );
    const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
    return { path, values: values.map((value) => ({ text: textOf(value), value })) };
  });
}

const subtitleFor = (isEqualized: boolean): string =>
  isEqualized
    ? `Contrast is equalised: every noise has a mean of 0 and a deviation of ${EQUAL_DEVIATION}.`
    : 'Contrast is not equalised: every noise has its own.';

function warnOfUnusedNoise(cells: readonly Cell[], options: CompareOptions): void {
  for (const scene of new Set(cells.filter(({ usesNoise }) => usesNoise === false).map(({ record }) => record.scene)))
    loggerOf(options).warn(
      `${scene} never calls noise(), fbm() or the like, so the compared noises do not show in it.`,
    );
}

function warnOfIgnoredKeys(cells: readonly PlannedCell[], options: CompareOptions): void {
  const warnings = cells.flatMap(({ module, ignoredKeys }) =>
    ignoredKeys.map((key) => `${module} is a module, so noise.${key} does not change it.`),
  );
  for (const warning of new Set(warnings)) loggerOf(options).warn(warning);
}

async function compareScenes(scenes: readonly string[], options: CompareOptions): Promise<Comparison> {
  // These bring in fonts and charts, which a program that only renders should not wait for.
  const { checkFolder, writeComparison } = await import('./folder.js');
  const { FIGURES } = await import('./records.js');
  const { rowsOf } = await import('./standings.js');
  const { verdictOn } = await import('./verdict.js');
  const { runCells } = await import('./run.js');
  const { width, height, samples, set = {}, sweeps = sweepsOf(options.vary), resume = false } = options;
  const output = options.output === undefined ? undefined : pathOf(options.output);
  const measures = FIGURES.map(({ name }) => name);
  const gates = parseGates([options.require ?? []].flat(), measures);
  const given = options.noise === undefined ? undefined : [options.noise].flat();
  const noises = given?.map((noise) => (noise instanceof URL ? pathOf(noise) : noise));
  if (noises?.length === 0)
    throw new InputError(`${optionName('noise')} needs presets or recipe files, such as improved and projected.`);
  const changedPaths = [...Object.keys(set), ...sweeps.map(({ path }) => path)];
  const equalize = options.equalize !== false && !changedPaths.some((path) => /^\s*noise\.deviation\s*$/i.test(path));
  const up = options.up === undefined ? undefined : checkUp(options.up);
  const inputs: string[] = [];
  const onRead = (path: string): unknown => inputs.push(path);
  const planned = planCells({ scenes: sceneFilesIn(scenes), noises, sweeps, set, up, equalize, onRead });
  frameFor(validate(imageSchema, { width, height, samples }));
  const checkpointFile = output === undefined ? undefined : checkpointOf(join(output, 'comparison'));
  if (output !== undefined) {
    // Loading shows which files a cell reads. Its faults are reported in its turn.
    for (const cell of planned) {
      options.signal?.throwIfAborted();
      await cell
        .recipe()
        .then(cell.load)
        .catch(() => {});
    }
    refuseInputs([checkpointFile as string], inputs);
    await checkFolder(output, planned, inputs);
  } else if (resume) throw new InputError('a comparison resumes from its output folder. Give that as "output".');
  const subtitle = subtitleFor(equalize);
  options.onStart?.(subtitle, equalize);
  warnOfIgnoredKeys(planned, options);

  const checkpoint = checkpointFile ? new Checkpoint(checkpointFile, { resume, ...loggerOf(options) }) : undefined;
  const contrast = { equalized: equalize, deviation: equalize ? EQUAL_DEVIATION : undefined };
  const { cells, files, verdict } = await withScheduler(options, (scheduler) =>
    stoppably(options, async (signal) => {
      const done = await runCells(planned, { ...options, scheduler, checkpoint, signal });
      const verdict = verdictOn(rowsOf(done.map(({ record }) => record)));
      // With nothing to show, an earlier comparison in the folder is worth more.
      const isWritten = output !== undefined && done.some(({ measurement }) => measurement);
      const written = isWritten
        ? await writeComparison(output, done, { contrast, subtitle, verdict, inputs, signal })
        : {};
      checkpoint?.remove();
      return { cells: done, files: written, verdict };
    }),
  ).finally(() => checkpoint?.holdsWork && options.onResumable?.());

  if (noises || sweeps.length === 0) warnOfUnusedNoise(cells, options);
  const judged = cells.map(({ record, picture }): ComparedCell => {
    const results = record.metrics ? judge(gates, { ...record, ...record.metrics }) : [];
    return { ...record, png: picture?.png, gates: results };
  });
  return { output, files, ...contrast, verdict, cells: judged };
}

/**
 * Renders and measures noises side by side, in the given scene files or in a built-in scene. A cell that fails has an
 * `error`, and the rest go on.
 * @throws InputError for a bad option, or an output that cannot be written.
 */
export function compare(options?: CompareOptions): Promise<Comparison>;
export function compare(scenes: SceneFiles, options?: CompareOptions): Promise<Comparison>;
export async function compare(
  first: SceneFiles | CompareOptions = {},
  second: CompareOptions = {},
): Promise<Comparison> {
  if (isLoaded(first) || (isPlainObject(first) && 'objects' in first))
    throw new InputError('compare takes its scenes as files. Write this one to a .json file, and give its path.');
  const hasScenes = namesFile(first) || Array.isArray(first);
  const given = hasScenes ? second : (first as CompareOptions);
  const hidden = ['sweeps', 'onStart', 'onFailure', 'interruptible', 'onResumable'] as const;
  const options = takeOptions('compare', given, [...OPTIONS, ...POOL_OPTIONS, ...SUPERVISION_OPTIONS], hidden);
  return compareScenes(hasScenes ? [first as SceneFiles].flat().map(pathOf) : [], options);
}
