/**
 * Caustics. A light's reflection in a mirror, seen from a diffuse surface, is found only by rare and very bright rays,
 * which show as fireflies.
 */

import { type Field, float, type Mask, select } from '../../field/algebra.js';
import type { Bsdf } from '../../material/lobes/lobe.js';
import { roughened } from '../../material/lobes/lobe.js';

export interface CausticPolicy {
  /**
   * Path regularisation: after a rough bounce, later surfaces get at least this share of its roughness. That blurs
   * caustics and keeps their energy.
   */
  readonly regularization: number;
  /** The most that a surface may concentrate a light after a rough bounce, as a pdf, for this many samples a pixel. */
  mostGain?(samples: number): number;
}

export const CAUSTICS = {
  sharp: { regularization: 0.3 },
  // The limit rises with the samples, so a speck fades as the grain does, and the light that it costs comes back.
  soft: { regularization: 0.55, mostGain: (samples) => Math.max(1, Math.sqrt(samples) / 4) },
} satisfies Record<string, CausticPolicy>;

export type CausticsName = keyof typeof CAUSTICS;

/** A pane is never roughened more than for sharp caustics. Its light comes by shadow rays, which take it to be smooth. */
export function regularized(
  { regularization }: CausticPolicy,
  bsdf: Bsdf,
  leastRoughness: Field,
  inPane: Mask,
  softness: number,
): Bsdf {
  const share = select(inPane, CAUSTICS.sharp.regularization / regularization, 1);
  return roughened(bsdf, leastRoughness.times(share).times(softness));
}

/** A bounce is rough if its lobe is at least this rough. */
export const ROUGH = 0.7;

/** The limit on a path that has been given `leastRoughness`. It is infinite if the path has had no rough bounce. */
export const gainLimit = (
  { regularization, mostGain }: CausticPolicy,
  samples: number,
  leastRoughness: Field,
): Field =>
  mostGain ? select(leastRoughness.atLeast(ROUGH * regularization), mostGain(samples), Infinity) : float(Infinity);
