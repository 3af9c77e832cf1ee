/** Adaptive sampling takes a pixel's samples in rounds. Each ends on a count at which Sobol points are well spread. */

/** Pixels decide together in square blocks of this side, which are laid from the image's corner. */
export const BLOCK_SIDE = 8;

export const LEAST_FIRST_ROUND = 16;
/** The first round has at least this share of the samples, so that a pixel seldom stops before it has met a rare light. */
const FIRST_SHARE = 1 / 16;
/** Each later round adds at most this share. */
const GROWTH = 1 / 4;

const powerOfTwoUpTo = (count: number): number => 2 ** Math.floor(Math.log2(Math.max(1, count)));

/** The count of samples at the end of each round. */
export function roundsFor(samples: number, isAdaptive: boolean): number[] {
  const ends = [];
  let end = Math.max(LEAST_FIRST_ROUND, powerOfTwoUpTo(samples * FIRST_SHARE));
  for (; isAdaptive && end < samples; end += Math.max(LEAST_FIRST_ROUND, powerOfTwoUpTo(end * GROWTH))) ends.push(end);
  return [...ends, samples];
}

/** The samples make two halves by turns, in runs of this length. Each run is well spread by itself. */
export const halfRunFor = ([first]: readonly number[]): number => powerOfTwoUpTo((2 * first - 1) / 2);
