import { type Analysis, measureIn } from '../quality/measures.js';

/** One cell of a comparison, as `measures.json` has it. A figure is absent if the cell failed before it was found. */
export interface CellRecord extends Partial<Pick<Analysis, 'metrics' | 'notApplicable'>> {
  readonly scene: string;
  readonly noise: string;
  /** The varied values, by path. */
  readonly varied: Readonly<Record<string, unknown>>;
  /** The noise and the varied values, as one name. */
  readonly label: string;
  readonly error?: string;
  /** The picture's file, from the output folder. */
  readonly image?: string;
  /** The time that the picture took. */
  readonly seconds?: number;
  readonly nonFiniteSamples?: number;
  readonly unresolvedRays?: number;
  /** The cost of one sample through `fill`, and that cost over the cost of `improved`. */
  readonly nanoseconds?: number;
  readonly relativeCost?: number;
}

/** A measure or a cost by name. */
export const figureOf = (record: CellRecord, name: string): number | null | undefined =>
  measureIn({ ...record, ...record.metrics }, name);
