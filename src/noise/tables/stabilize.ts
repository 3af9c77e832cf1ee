import * as z from 'zod';
import { describeShape, type Shape, sizeOf } from '../../support/grid.js';
import { at, InputError } from '../../support/input-error.js';
import { type Progress, progressSince } from '../../support/progress.js';
import { seedSchema } from '../../support/schemas.js';
import { validate } from '../../support/validate.js';
import { perform, type Work } from '../../support/work.js';
import type { Seed } from '../random.js';
import { type Goals, Projections, randomValues } from './projections.js';
import { checkTableSize, interleave, type NoiseTable } from './table.js';
import { measureTerms, type Terms } from './terms.js';

export interface StabilizeOptions {
  /** One to four even sides. For gradients, add a last axis of as many components as sides: `[64, 64, 64, 3]`. */
  readonly size: number | readonly number[];
  /** Any number or text. Default 0. */
  readonly seed?: Seed;
  /** The weights of the objective's terms. The defaults are the paper's 0.1, 1 and 2, and 0 leaves a term out. */
  readonly weights?: Partial<Terms>;
  /** Rounds of projections. Default 100, and fewer for a table larger than 64×64×64. With 0 the table stays random. */
  readonly rounds?: number;
  /** Aborting it stops the work, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called after each round, and last with a fraction of 1. */
  readonly onProgress?: (progress: Progress) => void;
}

/** A table that a recipe can take as its `table`. For gradients, each term is the mean over the components. */
export interface StabilizedTable extends NoiseTable {
  readonly values: Float64Array;
  readonly before: Terms;
  readonly after: Terms;
  readonly rounds: number;
  readonly seconds: number;
}

export const PAPER_WEIGHTS: Terms = { cs: 0.1, ac: 1, bl: 2 };
const MOST_SIDES = 4;
const SHORTEST_SIDE = 4;
const USUAL_ROUNDS = 100;
const FEWEST_ROUNDS = 20;
/** The usual budget of entries times rounds, which takes about half a minute. */
const USUAL_EFFORT = 2 ** 26;
/** The autocorrelations of a table less its mean add up to −1. */
const LEAST_AUTOCORRELATION = 1;

const weight = (term: keyof Terms) => z.number().min(0).default(PAPER_WEIGHTS[term]);
const optionsSchema = z.strictObject({
  size: z.union([z.number().int(), z.array(z.number().int())]),
  seed: seedSchema.default(0),
  weights: z.strictObject({ cs: weight('cs'), ac: weight('ac'), bl: weight('bl') }).prefault({}),
  rounds: z.number().int().min(0).max(100_000).optional(),
});

function splitSize(size: Shape): { sides: Shape; components: number } {
  checkTableSize(size);
  const hasComponents = size.at(-1) === size.length - 1;
  const sides = hasComponents ? size.slice(0, -1) : size;
  if (sides.length <= MOST_SIDES && sides.every((side) => side % 2 === 0 && side >= SHORTEST_SIDE)) {
    return { sides, components: hasComponents ? sides.length : 1 };
  }
  const rule = `Give one to ${MOST_SIDES} even sides of at least ${SHORTEST_SIDE}, as the band limit halves each`;
  throw new InputError(`${describeShape(size)} is not a table's size. ${rule}. For gradients, write 64x64x64x3.`);
}

const objective = (terms: Terms, weights: Terms): number =>
  terms.cs * weights.cs + terms.ac * weights.ac + terms.bl * weights.bl;

interface Outcome {
  readonly values: Float64Array;
  readonly before: Terms;
  readonly after: Terms;
}

function* optimize(
  start: Float64Array,
  sides: Shape,
  weights: Terms,
  rounds: number,
  onRound: () => void,
): Work<Outcome> {
  const before = yield* measureTerms(start, sides);
  function* pursue(goals: Goals): Work<Outcome> {
    const projections = new Projections(sides, goals);
    const values = start.slice();
    for (let round = 0; round < rounds; round++) {
      yield* projections.round(values);
      onRound();
    }
    return { values, before, after: yield* measureTerms(values, sides) };
  }
  const goals = { cs: weights.cs > 0, ac: weights.ac > 0, bl: weights.bl > 0 };
  const limited = yield* pursue(goals);
  // Only AC and BL conflict: removing the low band correlates neighbours. Both are close to linear in how much of it
  // is removed, so the best table has all of that band or none.
  const hope = objective({ cs: limited.after.cs, ac: LEAST_AUTOCORRELATION, bl: before.bl }, weights);
  if (!goals.ac || !goals.bl || hope >= objective(limited.after, weights)) return limited;
  const flat = yield* pursue({ ...goals, bl: false });
  return objective(flat.after, weights) < objective(limited.after, weights) ? flat : limited;
}

function meanTerms(all: readonly Terms[]): Terms {
  const mean = (term: keyof Terms): number => all.reduce((total, terms) => total + terms[term], 0) / all.length;
  return { cs: mean('cs'), ac: mean('ac'), bl: mean('bl') };
}

/**
 * Makes a table of values within ±½ that are evenly spread, uncorrelated and band-limited.
 * @throws InputError for a size or weights that make no sense.
 */
export async function stabilize(given: StabilizeOptions): Promise<StabilizedTable> {
  const { signal, onProgress, ...options } = { ...given };
  const start = performance.now();
  const { size, seed, weights, rounds: asked } = validate(optionsSchema, options);
  const shape = [size].flat();
  const { sides, components } = at(['size'], () => splitSize(shape));
  if (weights.cs + weights.ac + weights.bl === 0) throw new InputError('every weight is 0. Give one term a weight.');
  const rounds = asked ?? Math.max(FEWEST_ROUNDS, Math.min(USUAL_ROUNDS, Math.floor(USUAL_EFFORT / sizeOf(shape))));

  const progressAt = progressSince(start);
  let done = 0;
  // The last share of the progress is left for measuring the result.
  const onRound = (): void =>
    onProgress?.(progressAt(Math.min(++done, rounds * components) / (rounds * components + 1)));
  onProgress?.(progressAt(0));
  const outcomes: Outcome[] = [];
  for (let component = 0; component < components; component++) {
    outcomes.push(
      await perform(optimize(randomValues(sides, seed, component), sides, weights, rounds, onRound), signal),
    );
  }
  onProgress?.(progressAt(1));
  return {
    shape,
    values: interleave(outcomes.map(({ values }) => values)),
    before: meanTerms(outcomes.map(({ before }) => before)),
    after: meanTerms(outcomes.map(({ after }) => after)),
    rounds,
    seconds: (performance.now() - start) / 1000,
  };
}
