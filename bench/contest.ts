/** Times us and a peer on the same work. Machines are noisy, so the two take turns and only their ratio is judged. */

export interface Contest {
  readonly name: string;
  readonly peer: string;
  /** The least ratio of the peer's time to ours that we hold ourselves to. */
  readonly bar?: number;
  /** How to install the peer, if it is missing. */
  missing?(): string | undefined;
  /** Each does the work once, and returns the seconds that it took. */
  ours(): number;
  theirs(): number;
}

export interface Spread {
  readonly median: number;
  readonly least: number;
  readonly most: number;
}

export interface Outcome {
  readonly name: string;
  readonly peer: string;
  readonly bar?: number;
  readonly skipped?: string;
  readonly ourSeconds?: Spread;
  readonly theirSeconds?: Spread;
  readonly ratio?: Spread;
}

function spreadOf(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, least: sorted[0], most: sorted[sorted.length - 1] };
}

export function hold(contest: Contest, rounds: number): Outcome {
  const { name, peer, bar } = contest;
  const skipped = contest.missing?.();
  if (skipped) return { name, peer, bar, skipped };
  const times = Array.from({ length: rounds }, (_, round) =>
    round % 2 === 0
      ? { ours: contest.ours(), theirs: contest.theirs() }
      : { theirs: contest.theirs(), ours: contest.ours() },
  );
  return {
    name,
    peer,
    bar,
    ourSeconds: spreadOf(times.map(({ ours }) => ours)),
    theirSeconds: spreadOf(times.map(({ theirs }) => theirs)),
    ratio: spreadOf(times.map(({ ours, theirs }) => theirs / ours)),
  };
}

export const missesBar = ({ ratio, bar }: Outcome): boolean => (ratio?.median ?? Infinity) < (bar ?? 0);

export function secondsFor(action: () => void): number {
  const start = performance.now();
  action();
  return (performance.now() - start) / 1000;
}
