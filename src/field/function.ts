import { Field, input, type Mask, select, truth } from './algebra.js';
import { intern, type Node, reachable, uniqueKey } from './graph.js';

/** What holds for a function wherever it is called. */
export interface Limits {
  /** A bound on the absolute value. */
  readonly magnitude: number;
  /** A tighter one, which a value all but never exceeds. Steps take it, but a shape's box and its framing do not. */
  readonly likelyMagnitude?: number;
  /** The Lipschitz bound for each group of parameters: the most the value changes as that vector moves by 1. */
  readonly lipschitzBounds: readonly number[];
  /**
   * For a smooth function, the most its second derivative can be at unit speed. Each group counts towards the speed, in
   * quadrature, by its Lipschitz bound over the first group's.
   */
  curvature?(): number;
}

/** One result of a call: the value, differentiated by each of the parameters in `path`. */
export interface Output {
  readonly key: string;
  readonly path: readonly number[];
}

/** A field that is compiled once and called from many places, such as a noise. */
export class FieldFunction {
  readonly key: string = uniqueKey();
  /** The parameters as vectors: a position and a normal, say. */
  readonly groups: readonly (readonly Field[])[];
  readonly parameters: readonly Field[];
  readonly body: Field;

  /** `name` is for profiles. `define` may be called again with hints, for another back end. */
  constructor(
    readonly name: string,
    groupSizes: readonly number[],
    readonly define: (groups: readonly (readonly Field[])[], hints?: object) => Field,
    readonly limits: () => Limits,
  ) {
    this.groups = groupSizes.map((length) => Array.from({ length }, input));
    this.parameters = this.groups.flat();
    this.body = define(this.groups);
  }

  /** The value where `needed` holds and 0 elsewhere. The call is skipped when no sample in a vector needs it. */
  call(values: readonly Field[], needed: Mask = truth(true)): Field {
    return select(needed, outputOf(intern(Field, 'call', [needed, ...values], this), []), 0);
  }

  /** The same for its derivative by each parameter. */
  slopes(values: readonly Field[], needed: Mask): Field[] {
    const call = intern(Field, 'call', [needed, ...values], this);
    return values.map((_, parameter) => select(needed, outputOf(call, [parameter]), 0));
  }
}

export const isCall = ({ operation }: Node): boolean => operation === 'call';

export const callsIn = (root: Node): Node[] => [...reachable([root])].filter(isCall);

/** `call` with these `operands`, and needed only where `lanes` holds too. */
export const callWhere = (call: Node, [needed, ...values]: readonly Node[], lanes: Mask): Field =>
  intern(Field, 'call', [(needed as Mask).and(lanes), ...values], call.detail);

/** Outputs of one call are computed together, so a value and its gradient share their work. */
export function outputOf(call: Node, path: readonly number[]): Field {
  const sorted = path.toSorted((a, b) => a - b);
  const output: Output = { key: sorted.join(), path: sorted };
  return intern(Field, 'output', [call], output);
}
