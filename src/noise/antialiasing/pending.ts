/** A sum of octaves whose filter is not yet chosen, because that depends on what is done with its value. */
import { type Field, float, sum } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import { type Node, reachable } from '../../field/graph.js';
import { type Bounds, UNBOUNDED } from '../../field/interval.js';
import { Placeholder } from '../../field/placeholder.js';
import { type Fractal, octavesOf, PROFILES } from '../fractals.js';
import type { Site } from '../noise-space.js';

/** Clipping a normal distribution this many deviations below its mean raises that mean by 2%. */
const TYPICAL_DEVIATIONS = 1.5;

export class Pending extends Placeholder {
  readonly key: string;

  constructor(
    readonly fractal: Fractal,
    readonly site: Site,
  ) {
    super();
    this.key = `${fractal.noise.key} ${fractal.profile} ${fractal.count}`;
  }

  node(): Field {
    const { lacunarity, gain, argument } = this.fractal;
    return this.on([lacunarity, gain, ...argument]);
  }

  /** The same sum, once the operands of its node have been rewritten. */
  withOperands([lacunarity, gain, ...argument]: readonly Field[]): Fractal {
    return { ...this.fractal, lacunarity, gain, argument };
  }

  /** Not a proof: this is the range of its typical values, for judging whether a clamp matters. */
  override bounds(): Bounds {
    const { noise, profile, gain } = this.fractal;
    if (gain.constant === undefined) return UNBOUNDED;
    const amplitudes = octavesOf(this.fractal).map(({ amplitude }) => amplitude);
    const mean = PROFILES[profile].mean(noise, () => float(1)).times(sum(amplitudes));
    const reach = sum(amplitudes.map((amplitude) => amplitude.squared()))
      .sqrt()
      .times(TYPICAL_DEVIATIONS * PROFILES[profile].spread * noise.deviation());
    const isPositive = profile !== 'fbm' && (gain.constant as number) >= 0;
    return { ...UNBOUNDED, low: mean.minus(reach).max(isPositive ? 0 : -Infinity), high: mean.plus(reach) };
  }
}

/** Wherever the site may be. An end that is not known is NaN. */
export function typicalRangeOf(field: Field): [low: number, high: number] {
  const inputs = [...reachable([field])].filter((node) => node.operation === 'input') as Field[];
  const { low, high } = boundsOf(field, new Map(inputs.map((input) => [input, UNBOUNDED])));
  return [low.constant ?? Number.NaN, high.constant ?? Number.NaN];
}

export const pendingAt = (node: Node): Pending | undefined =>
  node.detail instanceof Pending ? node.detail : undefined;
