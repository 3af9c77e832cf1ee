/** Which noise is best for each use, worked out from the measures alone. */
import { type Aim, formatValue, type Measure } from '../quality/measures.js';
import { figureNamed } from './records.js';
import { type Estimate, leaders, type Row, shortfallOf } from './standings.js';

export interface Choice {
  /** The noise's name, with any varied values. */
  readonly best: string;
  /** The others that are as good for this use, to within chance. */
  readonly ties: readonly string[];
  /** A sentence on its flaws and its cost. */
  readonly givesUp: string;
}

export const USES = {
  overall: 'overall',
  speed: 'for speed',
  flat: 'for flat surfaces',
  models: 'for real models',
} as const;

export interface Verdict extends Readonly<Record<keyof typeof USES, Choice>> {
  /** The name of the best noise overall. */
  readonly best: string;
  /** Each choice in words, the overall one first. */
  readonly reasons: readonly string[];
  /** How the choices were made. */
  readonly rule: string;
}

interface Flaw {
  readonly measure: Measure;
  /** The value past which it shows in a picture. */
  readonly limit: number;
}

const flawsOf = (limits: Readonly<Record<string, number>>): Flaw[] =>
  Object.entries(limits).map(([name, limit]) => ({ measure: figureNamed(name), limit }));

const ON_PLANES = flawsOf({
  lowLeak: 0.02,
  highLeak: 0.02,
  contrastSpread: 1.1,
  anisotropy: 0.15,
  striation: 0.5,
  brightnessShift: 0.05,
});
const ON_MODELS = [...ON_PLANES, ...flawsOf({ roughening: 1.2, edgeJump: 0.2 })];
const COST = figureNamed('relativeCost');

const RULE =
  'The best overall is the cheapest noise that shows no flaw, or the least flawed if each shows one. Edges and bumps ' +
  'count for real models, and not for flat surfaces. Differences within chance are ties, which go to the cheaper ' +
  'noise, or for speed to the less flawed.';

const LIST = new Intl.ListFormat('en-GB');
const listed = (words: readonly string[]): string => LIST.format(words);

/** A flaw's size in units of its limit, so that it shows past 1. */
function severityOf(row: Row, { measure, limit }: Flaw, end: keyof Estimate = 'value'): number {
  return shortfallOf(row, measure)[end] / (limit - (measure.aim as Aim).ideal);
}

/** The root sum of squares of the severities, so that the worst flaw counts most. */
const flawedness =
  (flaws: readonly Flaw[]) =>
  (row: Row): Estimate => {
    const total = (end: keyof Estimate): number => Math.hypot(...flaws.map((flaw) => severityOf(row, flaw, end)));
    return { value: total('value'), low: total('low'), high: total('high') };
  };

const costOf = (row: Row): Estimate => shortfallOf(row, COST);

function sacrificesOf(row: Row, rows: readonly Row[], flaws: readonly Flaw[]): string {
  const severe = flaws
    .filter((flaw) => severityOf(row, flaw) > 1)
    .toSorted((a, b) => severityOf(row, b) - severityOf(row, a))
    .map(({ measure }) => ({ ...measure, label: measure.label.toLowerCase(), value: row.figure(measure.name) }));
  const shown = severe.filter(({ value }) => typeof value === 'number');
  const unknown = severe.filter(({ value }) => typeof value !== 'number');
  const fastest = leaders(rows, costOf);
  const slowdown = Number((costOf(row).value / costOf(fastest[0]).value).toPrecision(2));
  const sacrifices = [
    shown.length > 0 &&
      `shows ${listed(shown.map(({ label, value, isShare }) => `${label} (${formatValue(value, isShare)})`))}`,
    unknown.length > 0 && `could not be measured for ${listed(unknown.map(({ label }) => label))}`,
    !fastest.includes(row) && `takes ${slowdown}× as long as ${fastest[0].name}`,
  ].filter((sacrifice) => sacrifice !== false);
  if (sacrifices.length === 0) return 'It shows no flaw, and none of the others is clearly faster.';
  return `It ${severe.length === 0 ? 'shows no flaw, but ' : ''}${sacrifices.join(', and it ')}.`;
}

/** A row whose cell failed takes no part. There is no verdict if they all did. */
export function verdictOn(all: readonly Row[]): Verdict | undefined {
  const rows = all.filter(({ record }) => record.metrics && record.error === undefined);
  if (rows.length === 0) return undefined;
  // A flaw that could be measured for none of them, as edges cannot for 2D noises, counts against none.
  const [onPlanes, onModels] = [ON_PLANES, ON_MODELS].map((flaws) =>
    flaws.filter((flaw) => rows.some((row) => severityOf(row, flaw) < Infinity)),
  );
  const leastFlawed = (among: readonly Row[], flaws = onModels): Row[] => leaders(among, flawedness(flaws));
  const cheapest = (among: readonly Row[]): Row[] => leaders(among, costOf);
  function choose(tied: readonly Row[], best: Row): Choice {
    const ties = tied.filter((row) => row !== best).map(({ name }) => name);
    return { best: best.name, ties, givesUp: sacrificesOf(best, rows, onModels) };
  }
  function byQuality(flaws: Flaw[]): Choice {
    const tied = leastFlawed(rows, flaws);
    return choose(tied, leastFlawed(cheapest(tied), flaws)[0]);
  }

  const flawless = rows.filter((row) => onModels.every((flaw) => severityOf(row, flaw) <= 1));
  const finalists = leastFlawed(cheapest(flawless.length > 0 ? flawless : leastFlawed(rows)));
  const choices = {
    overall: choose(finalists, finalists[0]),
    speed: choose(cheapest(rows), leastFlawed(cheapest(rows))[0]),
    flat: byQuality(onPlanes),
    models: byQuality(onModels),
  };
  const reasons = Object.entries(choices).map(([use, { best, ties, givesUp }]) => {
    const tied = ties.length > 0 ? `, tied with ${listed(ties)}` : '';
    return `Best ${USES[use as keyof typeof USES]}: ${best}${tied}. ${givesUp}`;
  });
  return { best: choices.overall.best, reasons, rule: RULE, ...choices };
}
