/** How a surface takes a light's sample. */

import { type Field, float, type Mask, select, TINY, truth } from '../../field/algebra.js';
import { curve } from '../../field/compounds/curve.js';
import type { Program } from '../../field/kernel/program.js';
import { Vector } from '../../field/vector.js';
import { evaluateBsdf } from '../../material/lobes/bsdf.js';
import { roughened } from '../../material/lobes/lobe.js';
import type { Stack } from '../media/interiors.js';
import type { SurfaceInteraction } from '../surface-interaction.js';
import type { Scatterer } from './direct-lighting.js';
import { type LightSample, powerHeuristic, withinGain } from './light.js';
import { onward, type Passages, unclaimedShare } from './passage.js';

interface SurfaceOptions {
  /** Set if the integrator's scattered rays find the lights too, so that each strategy gets an MIS weight. */
  readonly usesMis: boolean;
  /** Where the surface is clear glass. */
  readonly isClear: Mask;
  /** The ways in which the path's passage can go on from that glass. */
  readonly passages?: Passages;
  /** The most that the surface may concentrate a light. */
  readonly mostGain?: Field;
  readonly stackBeyond?: Stack;
  /** Default: the surface's own. */
  readonly facing?: Vector;
}

/** Where only light samples can find a highlight, a sharper one would be too small and bright to converge. */
const LEAST_HIGHLIGHT_ROUGHNESS = 0.04;
/** Light nearer than this cosine to the smooth normal is never dimmed for the terminator. */
const TERMINATOR_BAND = 0.5;
const TERMINATOR_EASE = [0, 1, 1, -1];

/**
 * A bump that faces the light would be lit right up to where the smooth surface's own shadow starts. This fades it
 * first: "Taming the Shadow Terminator", Matt Chiang, Yining Karl Li and Brent Burley. Without bump it is 1.
 */
function terminatorFade({ smoothNormal, bsdf: { normal } }: SurfaceInteraction, toLight: Vector): Field {
  const bumpedCosine = normal.dot(toLight).abs().times(normal.dot(smoothNormal));
  const ratio = smoothNormal.dot(toLight).abs().over(bumpedCosine.clamp(TINY, TERMINATOR_BAND));
  return curve(ratio.clamp(), TERMINATOR_EASE);
}

/** Whether light from `direction` can reach the viewer, and whether it is transmitted through the surface to do so. */
function approachOf(
  { smoothNormal, bsdf }: SurfaceInteraction,
  direction: Vector,
): { isUseful: Mask; isTransmitted: Mask } {
  const smoothCosine = smoothNormal.dot(direction);
  const bumpedCosine = bsdf.normal.dot(direction);
  const isTransmitted = smoothCosine.max(bumpedCosine).lessThan(0).and(bsdf.transmission.greaterThan(0));
  return { isTransmitted, isUseful: smoothCosine.min(bumpedCosine).greaterThan(0).or(isTransmitted) };
}

/** The way that a surface faces, or the zero vector if light reaches it from both sides. */
export const facingOf = ({ smoothNormal, bsdf }: SurfaceInteraction): Vector =>
  Vector.select(bsdf.transmission.greaterThan(0), Vector.all(0), smoothNormal);

export function litSurface(program: Program, interaction: SurfaceInteraction, options: SurfaceOptions): Scatterer {
  const { bsdf } = interaction;
  const { usesMis, isClear, passages, mostGain = float(Infinity) } = options;
  return {
    position: interaction.position,
    facing: options.facing ?? facingOf(interaction),
    width: interaction.width.abs(),
    isClear,
    stackBeyond: options.stackBeyond,
    spawnOrigin: interaction.spawnOrigin,
    approachOf: (direction) => approachOf(interaction, direction),

    scattered({ direction, distance, irradiance, pdf, softensTerminator }: LightSample, isTransmitted: Mask): Vector {
      const hasMis = truth(usesMis).and(pdf.isFinite());
      const lit = roughened(bsdf, select(hasMis, 0, LEAST_HIGHLIGHT_ROUGHNESS));
      const { value, pdf: bsdfPdf } = evaluateBsdf(program, lit, direction);
      const share = passages ? select(isClear, unclaimedShare(onward(passages, isTransmitted), pdf, distance), 1) : 1;
      const misWeight = select(hasMis, powerHeuristic(pdf, bsdfPdf), 1);
      const radiance = value.times(irradiance).times(misWeight.times(share).times(withinGain(mostGain, pdf, bsdfPdf)));
      return radiance.times(softensTerminator ? terminatorFade(interaction, direction) : 1);
    },
  };
}
