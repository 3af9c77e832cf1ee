/** Conditions on measures, for a user's own CI. */
import { InputError } from '../../support/input-error.js';
import { matchName, quote, unknownName } from '../../support/names.js';
import { measureIn } from './measures.js';

const COMPARISONS: Readonly<Record<string, (value: number, limit: number) => boolean>> = {
  '<': (value, limit) => value < limit,
  '<=': (value, limit) => value <= limit,
  '>': (value, limit) => value > limit,
  '>=': (value, limit) => value >= limit,
};

const CONDITION = /^([\w.]+)\s*([<>]=?)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%?)$/i;

interface Gate {
  readonly text: string;
  readonly measure: string;
  holds(value: number): boolean;
}

export interface GateResult {
  readonly require: string;
  readonly measure: string;
  readonly value: number | null;
  readonly passed: boolean;
}

/** Each of `texts` has conditions such as `lowLeak<0.01` or `lowLeak<1%`, with commas between them. */
export function parseGates(texts: readonly string[], measures: readonly string[]): Gate[] {
  return texts.flatMap((whole) =>
    String(whole)
      .split(/,|&&/)
      .map((part) => {
        const text = part.trim().replace('≤', '<=').replace('≥', '>=');
        const [, typed, comparison, number, percent] = CONDITION.exec(text) ?? [];
        if (!typed) {
          const example = `"${measures[1]}<0.01"`;
          throw new InputError(
            `cannot read the condition ${quote(whole)}. Write a measure, one of < <= > >=, and a number with a decimal point, in quotes, as in ${example}.`,
          );
        }
        const measure = matchName(typed, new Set(measures));
        if (!measure) throw unknownName('measure', typed, measures);
        const limit = Number(number) / (percent ? 100 : 1);
        return { text, measure, holds: (value) => COMPARISONS[comparison](value, limit) };
      }),
  );
}

/** A measure that cannot apply fails its gate, since nothing has shown that it holds. */
export const judge = (gates: readonly Gate[], metrics: object): GateResult[] =>
  gates.map(({ text, measure, holds }) => {
    const value = measureIn(metrics, measure) ?? null;
    return { require: text, measure, value, passed: value !== null && holds(value) };
  });
