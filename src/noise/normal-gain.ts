/** A mean normal that is shorter than 1 leaves a noise with less contrast. A fixed gain curve restores the contrast. */
import { complement, type Field } from '../field/algebra.js';
import { type Polynomial, polynomial } from '../field/compounds/curve.js';
import { named } from '../field/graph.js';
import type { Vector } from '../field/vector.js';
import { settled } from './figures/statistics.js';

/**
 * The curve is a parabola in the mean normal's shortfall, 1 − m·m. It is exact at shortfalls of 0, this value and 1.
 */
const MIDDLE_SHORTFALL = 0.4;

/** `varianceAt` gives the noise's variance, up to a factor, for normals of any one length. */
export function fitGain(varianceAt: (length: number) => number): Polynomial {
  const full = varianceAt(1);
  const meanSlopeTo = (shortfall: number): number =>
    (Math.sqrt(full / varianceAt(Math.sqrt(1 - shortfall))) - 1) / shortfall;
  const middle = meanSlopeTo(MIDDLE_SHORTFALL);
  const last = meanSlopeTo(1);
  const bend = (last - middle) / (1 - MIDDLE_SHORTFALL);
  return [1, settled(last - bend), settled(bend)];
}

export const gainFor = (normal: Vector, curve: Polynomial): Field =>
  named('gain', polynomial(named('shortfall', complement(normal.dot(normal))), curve));
