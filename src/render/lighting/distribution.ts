/** Picks entries in proportion to their weights. The search keeps order, so well-spread numbers give well-spread picks. */
import { type Field, type Integer, integer, TINY } from '../../field/algebra.js';
import { FloatTable } from '../../field/table.js';

export interface Pick {
  readonly index: Integer;
  readonly chance: Field;
  /** Where the number lay within the entry's share, from 0 to 1. */
  readonly remainder: Field;
}

export const JUST_UNDER_ONE = 1 - 2 ** -24;

/** Rows of `length` weights, each row a distribution of its own. */
export class Distributions {
  /** Each row's running totals from 0 to 1, padded to a power of two so that the search needs no bounds. */
  private readonly totals: FloatTable;
  private readonly stride: number;
  private readonly levels: number;

  constructor(weights: Float64Array, length: number) {
    this.levels = Math.ceil(Math.log2(length));
    this.stride = 2 ** this.levels + 1;
    const totals = new Float32Array((weights.length / length) * this.stride).fill(1);
    for (let row = 0; row < weights.length / length; row++) {
      const own = weights.subarray(row * length, (row + 1) * length);
      const sum = own.reduce((total, weight) => total + weight, 0);
      for (let i = 0, below = 0; i < length; below += own[i++])
        totals[row * this.stride + i] = sum > 0 ? below / sum : i / length;
    }
    this.totals = new FloatTable(totals, 1);
  }

  /** The distribution of the rows of `weights` themselves. */
  static overRows(weights: Float64Array, length: number): Distributions {
    const sums = new Float64Array(weights.length / length).map((_, row) =>
      weights.subarray(row * length, (row + 1) * length).reduce((sum, weight) => sum + weight),
    );
    return new Distributions(sums, sums.length);
  }

  chanceOf(index: Integer, row: Integer = integer(0)): Field {
    const place = index.plus(row.times(this.stride));
    return this.totals.at(place, 1)[0].minus(this.totals.at(place)[0]);
  }

  /** `share` is from 0 to just under 1. */
  pick(share: Field, row: Integer = integer(0)): Pick {
    const first = row.times(this.stride);
    let index = integer(0);
    for (let level = this.levels - 1; level >= 0; level--) {
      const isBeyond = this.totals.at(first.plus(index), 2 ** level)[0].atMost(share);
      index = isBeyond.choose(index.plus(2 ** level), index);
    }
    const chance = this.chanceOf(index, row);
    const remainder = share.minus(this.totals.at(first.plus(index))[0]).over(chance.max(TINY));
    return { index, chance, remainder: remainder.clamp(0, JUST_UNDER_ONE) };
  }
}
