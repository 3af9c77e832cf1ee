/** Runs two sides of a comparison in turn. Machines are noisy, so times are judged as ratios within a round. */

/** What one run measured, such as `seconds` and `megabytes`. */
export type Reading = Readonly<Record<string, number>>;
export type Side = () => Reading | Promise<Reading>;

export interface Figure {
  readonly label: string;
  readonly unit: string;
  of(first: Reading, second: Reading): number;
  /** The bars that we hold ourselves to, and what we aim for or compare with beyond them. */
  readonly atLeast?: number;
  readonly atMost?: number;
  readonly remark?: string;
}

export interface Contest {
  readonly name: string;
  /** One or two, by name. */
  readonly sides: Readonly<Record<string, Side>>;
  readonly figures: readonly Figure[];
  /** For work whose result does not depend on the machine's mood, or that is too long to repeat. */
  readonly runsOnce?: boolean;
  /** How to install the peer, if it is missing. */
  missing?(): string | undefined;
}

interface Spread {
  readonly median: number;
  readonly least: number;
  readonly most: number;
}

export type Result = Omit<Figure, 'of'> & Spread & { readonly missesBar: boolean };

export interface Outcome {
  readonly name: string;
  readonly skipped?: string;
  /** For each side, the median of each thing that it measured. */
  readonly sides: Readonly<Record<string, Reading>>;
  readonly figures: readonly Result[];
}

/** Everything that a run writes, pictures included, so that anyone can see that both sides did the same work. */
export const OUTPUT = 'build/bench';

function spreadOf(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, least: sorted[0], most: sorted[sorted.length - 1] };
}

const mediansOf = (readings: readonly Reading[]): Reading =>
  Object.fromEntries(Object.keys(readings[0]).map((key) => [key, spreadOf(readings.map((one) => one[key])).median]));

export async function hold({ name, sides, figures, runsOnce, missing }: Contest, rounds: number): Promise<Outcome> {
  const skipped = missing?.();
  if (skipped) return { name, skipped, sides: {}, figures: [] };
  const runs = Object.entries(sides).map(([side, run]) => ({ side, run, readings: [] as Reading[] }));
  for (let round = 0; round < (runsOnce ? 1 : rounds); round++) {
    for (const { run, readings } of round % 2 === 0 ? runs : runs.toReversed()) readings.push(await run());
  }
  const [first, second = first] = runs.map(({ readings }) => readings);
  return {
    name,
    sides: Object.fromEntries(runs.map(({ side, readings }) => [side, mediansOf(readings)])),
    figures: figures.map(({ of, ...figure }) => {
      const spread = spreadOf(first.map((reading, round) => of(reading, second[round])));
      const { atLeast = -Infinity, atMost = Infinity } = figure;
      return { ...figure, ...spread, missesBar: !(spread.median >= atLeast && spread.median <= atMost) };
    }),
  };
}

export type Bars = Pick<Figure, 'atLeast' | 'atMost' | 'remark'>;

export const barOf = (atLeast: number, goal: number): Bars => ({ atLeast, remark: `goal ${goal}×` });

/** The second side's `key` over the first's. */
export const ratio = (label: string, key: string, bars: Bars = {}): Figure => ({
  label,
  unit: '×',
  of: (first, second) => second[key] / first[key],
  ...bars,
});

/** The first side's own `key`. */
export const amount = (label: string, key: string, unit: string, bars: Bars = {}): Figure => ({
  label,
  unit,
  of: (first) => first[key],
  ...bars,
});
