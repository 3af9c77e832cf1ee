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

/** A function's graph, on inputs of its own. */
export interface Definition {
  /** The parameters as vectors: a position and a normal, say. */
  readonly groups: readonly (readonly Field[])[];
  readonly parameters: readonly Field[];
  readonly body: Field;
}

/** A noise's graph takes about a megabyte, so only this many functions keep theirs. Any other builds it again. */
const MOST_OPEN = 12;
const opened: WeakRef<FieldFunction>[] = [];

/** A field that is compiled once and called from many places, such as a noise. */
export class FieldFunction {
  readonly key: string = uniqueKey();
  private definition: Definition | undefined;

  /** `name` is for profiles. `define` may be called again, and with hints for another back end. */
  constructor(
    readonly name: string,
    readonly groupSizes: readonly number[],
    readonly define: (groups: readonly (readonly Field[])[], hints?: object) => Field,
    readonly limits: () => Limits,
  ) {}

  /** For each parameter, the number of its group. */
  get groupOf(): number[] {
    return this.groupSizes.flatMap((length, group) => Array.from({ length }, () => group));
  }

  open(): Definition {
    if (this.definition) return this.definition;
    const groups = this.groupSizes.map((length) => Array.from({ length }, input));
    const definition = { groups, parameters: groups.flat(), body: this.define(groups) };
    const oldest = opened.push(new WeakRef(this)) > MOST_OPEN ? opened.shift()?.deref() : undefined;
    if (oldest) oldest.definition = undefined;
    this.definition = definition;
    return definition;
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
