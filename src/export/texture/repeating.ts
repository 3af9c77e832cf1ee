/**
 * Makes noises repeat over a tile. Towards an edge, each gives way to its own continuation past the opposite one, by a blend that
 * keeps its variance: "High-Performance By-Example Noise using a Histogram-Preserving Blending Operator", by Heitz and Neyret.
 * Veins and bands are made from the blended noise, so they stay as sharp there as anywhere.
 */

import { complement, type Field, float, sum } from '../../field/algebra.js';
import { smoothstep } from '../../field/compounds/curve.js';
import { length } from '../../field/compounds/norm.js';
import { type Node, reachable } from '../../field/graph.js';
import { Placeholder, rewriter } from '../../field/placeholder.js';
import { addUnless } from '../../field/sum.js';
import { Vector } from '../../field/vector.js';
import type { Resampling } from '../../noise/antialiasing/filter.js';
import { octavesOf, PROFILES } from '../../noise/fractals.js';
import type { Slice } from './slice.js';

/** The blend takes this share of the tile's side. */
const BAND = 0.45;

export class Repeating {
  private readonly repeating = new Set<Node>();
  private readonly edges: { readonly share: Field; shifted(field: Field): Field }[];

  constructor(
    { origin, across, up, width, height, spacing }: Slice,
    private readonly position: Vector,
  ) {
    this.edges = [across, up].map((axis, i) => {
      const side = [width, height][i] * spacing[i];
      const beyond = position.plus(Vector.of(axis).times(side));
      return {
        share: smoothstep(
          complement(
            position
              .minus(Vector.of(origin))
              .dot(Vector.of(axis))
              .over(BAND * side),
          ),
        ),
        shifted: rewriter((node) =>
          this.repeating.has(node) ? (node as Field) : beyond.parts[position.parts.indexOf(node as Field)],
        ),
      };
    });
  }

  readonly resample: Resampling = (fractal, valueAt) => {
    const { noise, profile, argument } = fractal;
    const mean = PROFILES[profile]
      .mean(noise, () => float(1))
      .times(sum(octavesOf(fractal).map(({ amplitude }) => amplitude)));
    const blended = (place: readonly Field[], [edge, ...others]: Repeating['edges']): Field => {
      if (!edge) return valueAt(place).minus(mean);
      const { share, shifted } = edge;
      const own = blended(place, others);
      const beyond = place.map(shifted);
      if (beyond.every(({ key }, i) => key === place[i].key)) return own;
      const [total] = addUnless(
        share.atMost(0),
        [blended(beyond, others).times(share)],
        [own.times(complement(share))],
      );
      return total.over(length([share, complement(share)]));
    };
    const value = blended(argument, this.edges).plus(mean);
    this.repeating.add(value);
    return value;
  };

  /** Whether `fields` depend on the position only through noises that now repeat. A plane's mean normals are the same everywhere. */
  covers(fields: readonly Field[]): boolean {
    const used = reachable(fields, (node) =>
      this.repeating.has(node) || node.detail instanceof Placeholder ? [] : node.operands,
    );
    return !this.position.parts.some((part) => used.has(part));
  }
}
