/** A sum of octaves whose filter is not yet chosen, because that depends on what is done with its value. */
import { type Field, float, select, sum } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import { isSame } from '../../field/constants.js';
import { type Node, reachable } from '../../field/graph.js';
import { type Bounds, type Interval, UNBOUNDED } from '../../field/interval.js';
import { Placeholder } from '../../field/placeholder.js';
import { amplitudeOf, type Fractal, PROFILES } from '../fractals.js';
import type { Site } from '../noise-space.js';

/** Clipping a normal distribution this many deviations below its mean raises that mean by 2%. */
const TYPICAL_DEVIATIONS = 1.5;

/** The sum's fields are the operands of its node, and are kept nowhere else, so that they can be rewritten. */
export class Pending extends Placeholder {
  readonly key: string;

  private constructor(
    readonly kind: Pick<Fractal, 'noise' | 'profile' | 'count'>,
    readonly site: Site,
  ) {
    super();
    this.key = `${kind.noise.key} ${kind.profile} ${kind.count}`;
  }

  static node({ lacunarity, gain, argument, ...kind }: Fractal, site: Site): Field {
    return new Pending(kind, site).on([lacunarity, gain, ...argument]);
  }

  fractalOn(operands: readonly Node[]): Fractal {
    const [lacunarity, gain, ...argument] = operands as readonly Field[];
    return { ...this.kind, lacunarity, gain, argument };
  }

  /** These bounds are no proof. They are the range of typical values, for judging whether a clamp matters. */
  override bounds([, { low: gain, high: greatestGain }]: readonly Bounds[]): Bounds {
    const { noise, profile, count } = this.kind;
    if (!gain.isConstant || !isSame(gain, greatestGain)) return UNBOUNDED;
    const amplitudes = Array.from({ length: Math.ceil(count) }, (_, octave) => amplitudeOf(gain, count, octave));
    const mean = PROFILES[profile].mean(noise, () => float(1)).times(sum(amplitudes));
    const reach = sum(amplitudes.map((amplitude) => amplitude.squared()))
      .sqrt()
      .times(TYPICAL_DEVIATIONS * PROFILES[profile].spread * noise.deviation());
    const least = profile === 'fbm' ? -Infinity : select(gain.atLeast(0), 0, -Infinity);
    return { ...UNBOUNDED, low: mean.minus(reach).max(least), high: mean.plus(reach) };
  }
}

/** The usual value of each input that stands for a constant, so that it is filtered as that constant would be. */
export const USUAL_VALUES: WeakMap<Field, Field> = new WeakMap();

/** The typical range of `field`, wherever the site may be. An end that is not known is NaN, or is not constant. */
export function typicalRangeOf(field: Field): Interval {
  const inputs = [...reachable([field])].filter((node) => node.operation === 'input') as Field[];
  const rangeOf = (usual?: Field): Bounds => (usual ? { ...UNBOUNDED, low: usual, high: usual } : UNBOUNDED);
  return boundsOf(field, new Map(inputs.map((input) => [input, rangeOf(USUAL_VALUES.get(input))])));
}

export const pendingAt = (node: Node): Pending | undefined =>
  node.detail instanceof Pending ? node.detail : undefined;
