/** What one sample of a noise costs through `fill`, timed in turns with Perlin's noise so that both meet the same machine. */
import { createNoise, type Noise } from '../../noise/create-noise.js';
import { evenProbe, normalOf } from '../../noise/figures/probes.js';
import type { FullRecipe } from '../../noise/recipe.js';
import { resolveRecipe } from '../../noise/resolve.js';
import { lazy } from '../../support/lazy.js';
import type { Work } from '../../support/work.js';
import type { Subject } from './subject.js';

export interface Cost {
  readonly nanoseconds: number;
  /** Over the baseline's. */
  readonly relativeCost: number;
}

type Timed = Pick<Subject, 'dimensions' | 'fill'>;

export const BASELINE = 'improved';
const POINTS = 16_384;
const RADIUS = 8;
/** The time to measure for. */
const MILLISECONDS = 150;
const FEWEST_TURNS = 5;

const baseline = lazy((): Noise => createNoise(BASELINE));
const directions = lazy(() =>
  Float32Array.from(Array.from({ length: POINTS }, (_, i) => normalOf(evenProbe(i))).flat()),
);

/** Gives a way to time one `fill`, in milliseconds, at points spread over a sphere. */
function timerFor({ dimensions, fill }: Timed): () => number {
  const normals = directions();
  const positions = new Float32Array(dimensions * POINTS).map((_, i) =>
    i % dimensions < 3 ? RADIUS * normals[3 * Math.floor(i / dimensions) + (i % dimensions)] : RADIUS / 2,
  );
  const output = new Float32Array(POINTS);
  return () => {
    const start = performance.now();
    fill(output, positions, normals);
    return performance.now() - start;
  };
}

/** The best turn of each counts, since disturbances only ever add time. */
export function* costOf(noise: Timed): Work<Cost> {
  const timers = [...new Set([baseline(), noise])].map(timerFor);
  // The first call includes compilation, so it does not use up the time.
  let best = timers.map((time) => time());
  for (let turn = 0, spent = 0; turn < FEWEST_TURNS || spent < MILLISECONDS; turn++) {
    const times = timers.map((time) => time());
    best = best.map((least, i) => Math.min(least, times[i]));
    spent += times.reduce((total, time) => total + time);
    yield;
  }
  const own = best.at(-1) as number;
  return { nanoseconds: (own * 1e6) / POINTS, relativeCost: own / best[0] };
}

/** Recipes with the same key do the same work for a sample, but for one scaling. */
const workOf = ({ seed, deviation, isCentered, antialias, stagger, ...parts }: FullRecipe): string =>
  JSON.stringify(Object.entries(parts).sort());

export function costOfRecipe(recipe: FullRecipe, noise: Noise): Work<Cost> {
  const isBaseline = !recipe.table && workOf(recipe) === workOf(resolveRecipe(BASELINE));
  return costOf(isBaseline ? baseline() : noise);
}

export const costOfBaseline = (): Work<Cost> => costOf(baseline());
