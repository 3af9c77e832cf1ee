/** The procedures by which cells and rays look at one field. */

import type { Mask } from '../../field/algebra.js';
import { type Field, float, select, sum } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import { boxAbout } from '../../field/box-bounds.js';
import type { NoiseShares } from '../../field/curvature.js';
import { gradient } from '../../field/derivative.js';
import type { FieldFunction } from '../../field/function.js';
import { callsIn } from '../../field/function.js';
import type { Interval } from '../../field/interval.js';
import type { ConstantBuffer } from '../../field/kernel/constant-buffer.js';
import { type Uniform, uniform, VECTOR_BYTES } from '../../field/kernel/lanes.js';
import { withPackedCalls } from '../../field/kernel/packed-calls.js';
import type { Program } from '../../field/kernel/program.js';
import type { OutputsOf } from '../../field/kernel/signature.js';
import { Signature } from '../../field/kernel/signature.js';
import { bind, store } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import type { Vector } from '../../field/vector.js';
import { hasNoise, termsOf } from '../implicit/octaves.js';
import { branchesOf, idleBits, pruned } from './pruning.js';

const PLACE_KINDS = { constants: 'uniform', position: 'vector', idle: 'integer' } as const;

/** The sum of the field's terms whose bits are set in `live`, less the branches that are `idle`, which `pruning.ts` describes. */
export const VALUE = new Signature({ ...PLACE_KINDS, live: 'integer' }, { value: 'float' });
export const SLOPE = new Signature(PLACE_KINDS, { value: 'float', gradient: 'vector' });
/** Gives the field, and stores its `count` terms from the address `terms` on. */
export const TERMS = new Signature({ ...PLACE_KINDS, terms: 'uniform' }, { value: 'float', count: 'uniform' });

/**
 * The field at `position`, and estimates for the box that reaches `half` from it: how far the field may `stray` from what
 * samples `half` apart show, and how much it may `change` between them. `ownStray` leaves out its noises. All are infinite if it may be NaN.
 */
export const STRAY = new Signature(
  { constants: 'uniform', position: 'vector', half: 'vector' },
  { value: 'float', stray: 'float', ownStray: 'float', change: 'float', isUndefined: 'mask', idle: 'float' },
);

/** A field in kernel memory: the slots of the procedures that sample a cell, and their constant buffer. */
export const FIELD_KINDS = { terms: 'uniform', stray: 'uniform', constants: 'uniform' } as const;

export const MOST_TERMS = 12;

/**
 * A noise's bounds are for the worst choice of all its gradients, and would make every cell near a rough surface doubtful.
 * Samples show a noise well, so its bounds need only show where the field magnifies it.
 */
const NOISE_SHARES: NoiseShares = { slope: 0.015, range: 0.4 };

/** Terms that add up to `field`. The first has no noise, and each of the others is an octave or some other part that has. */
function termsIn(field: Field): Field[] {
  const all = termsOf(field);
  const noisy = all.filter(hasNoise);
  const merged = Math.max(1, noisy.length - MOST_TERMS + 2);
  return [sum(all.filter((term) => !noisy.includes(term))), sum(noisy.slice(0, merged)), ...noisy.slice(merged)];
}

/** The outputs of `STRAY`, and the field's range in the box. */
export function strayOf(field: Field, position: Vector, half: Vector): OutputsOf<typeof STRAY> & Interval {
  const { low, high, bending, lipschitz, isUndefined, of } = boundsOf(
    field,
    boxAbout(position, half),
    float(1),
    NOISE_SHARES,
  );
  const withoutNoise = boundsOf(field, boxAbout(position, half), float(1), { ...NOISE_SHARES, slope: 0 });
  const known = (bound: Field): Field => select(isUndefined.never.and(bound.equals(bound)), bound, Infinity);
  // A chord is within an eighth of the curvature times its squared length.
  return {
    value: field,
    low,
    high,
    stray: known(bending().over(8)),
    ownStray: known(withoutNoise.bending().over(8)),
    change: known(lipschitz),
    isUndefined: isUndefined.always,
    idle: select(isUndefined.never, idleBits(branchesOf(field), of), 0),
  };
}

/** The projected noises in `field`. Each costs several times what any other does. */
export const projectedIn = (field: Field): FieldFunction[] =>
  [...new Set(callsIn(field).map(({ detail }) => detail as FieldFunction))].filter(
    ({ groupSizes }) => groupSizes.length > 1,
  );

type Procedures = Record<'value' | 'slope' | 'terms' | 'stray', Procedure>;

export function proceduresFor(program: Program, field: Field, position: Vector, buffer: ConstantBuffer): Procedures {
  const [terms, branches] = [termsIn(field), branchesOf(field)];
  const locate = (inputs: { constants: Uniform; position: Vector }): void => {
    buffer.locate(() => inputs.constants);
    bind(position.parts, inputs.position.parts);
  };
  return {
    value: VALUE.define('value', (inputs) => {
      locate(inputs);
      const isLive = (term: number): Mask =>
        inputs.live
          .and(2 ** term)
          .equals(0)
          .not();
      const total = sum(pruned(terms, branches, inputs.idle, isLive).map((term, i) => select(isLive(i), term, 0)));
      return { value: projectedIn(total).reduce((packed, target) => withPackedCalls(program, packed, target), total) };
    }),
    slope: SLOPE.define('slope', (inputs) => {
      locate(inputs);
      const [value] = pruned([field], branches, inputs.idle);
      return { value, gradient: gradient(value, position) };
    }),
    terms: TERMS.define('terms', (inputs) => {
      locate(inputs);
      const values = pruned(terms, branches, inputs.idle);
      for (const [i, value] of values.entries()) store(inputs.terms, value, i * VECTOR_BYTES);
      return { value: sum(values), count: uniform(values.length) };
    }),
    stray: STRAY.define('stray', (inputs) => {
      locate(inputs);
      return strayOf(field, position, inputs.half);
    }),
  };
}
