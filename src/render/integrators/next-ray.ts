/** Extends a path: it samples the BSDF or the phase function, plays Russian roulette, and carries the ray cone on. */

import { type Field, float, largest, type Mask, select, TINY, truth } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { variable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { sampleBsdf } from '../../material/lobes/bsdf.js';
import { mirrored } from '../../material/lobes/glass.js';
import type { SamplePoint } from '../../material/sample-point.js';
import type { Ray } from '../camera.js';
import type { Collision } from '../media/collision.js';
import { isEnclosed } from '../media/even-fog.js';
import { phasePdf, samplePhase } from '../media/phase.js';
import { focusedCone } from '../ray-cone.js';
import type { SurfaceInteraction } from '../surface-interaction.js';
import type { PathState } from '../wave.js';

/** Each bounce takes one random point for the direction, and one whose numbers pick the lobe and play the roulette. */
const DIMENSION = { direction: 0, choices: 1 } as const;
export const BSDF_DIMENSIONS = 2;

/** Russian roulette starts after this many bounces. Any sooner, and the sky's light on a bounced surface is noisy. */
const CERTAIN_BOUNCES = 2;
/** In a medium, where a path plays it far more often, it spares those that are brighter than this. */
const DIM_IN_MEDIUM = 0.4;
const LONG_PATH = 1024;
/** A lobe rougher than this spreads rays far more than the surface's curvature could. */
const FOCUSING_ROUGHNESS = 0.3;

export interface Bounce {
  readonly program: Program;
  readonly bounce: Uniform;
  readonly diffuseSpread: number;
  readonly regularization: number;
  pointFor(dimension: number): SamplePoint;
}

/** In a lane where `continues` is false the path has ended, and `next` is meaningless. */
interface Extension {
  readonly next: Pick<PathState, keyof Ray | 'throughput' | 'pdf' | 'leastRoughness'>;
  readonly continues: Mask;
}

/** Russian roulette, with a chance that follows the path's brightness. It gives the throughput of the paths that survive. */
function roulette(
  throughput: Vector,
  bounce: Uniform,
  choice: Field,
  chanceAt: (brightness: Field) => Field,
): { throughput: Vector; survives: Mask } {
  const survivalChance = variable(float(1));
  const survives = variable(truth(true));
  when(bounce.lessThan(CERTAIN_BOUNCES).not(), () => {
    const chance = chanceAt(largest(throughput.parts)).min(1);
    survivalChance.set(chance);
    survives.set(choice.lessThan(chance));
  });
  return {
    throughput: throughput.times(survivalChance.get().reciprocal()),
    survives: survives.get().and(largest(throughput.parts).greaterThan(0)),
  };
}

/** A path that is enclosed or very long may have no way out of a white medium. It ends by chance, and gains as it grows. */
function chanceByLength(path: PathState, bounce: Uniform): Field {
  const length = bounce.splat().toFloat();
  return select(isEnclosed(path).or(length.atLeast(LONG_PATH)), length.over(length.plus(1)), 1);
}

/** A collision is as rough a bounce as one off paint. */
export function nextRayInMedium(
  { position, heading, width, color, anisotropy }: Collision,
  path: PathState,
  { bounce, diffuseSpread, regularization, pointFor }: Bounce,
): Extension {
  const direction = samplePhase(anisotropy, heading, pointFor(DIMENSION.direction));
  const { throughput, survives } = roulette(
    path.throughput.times(color),
    bounce,
    pointFor(DIMENSION.choices)[1],
    (brightness) => brightness.over(DIM_IN_MEDIUM).min(chanceByLength(path, bounce)),
  );
  return {
    continues: survives,
    next: {
      origin: position,
      direction,
      width,
      spread: path.spread.abs().max(diffuseSpread),
      throughput,
      pdf: phasePdf(anisotropy, heading.dot(direction)),
      leastRoughness: path.leastRoughness.max(regularization),
    },
  };
}

export function nextRay(
  interaction: SurfaceInteraction,
  path: PathState,
  { program, bounce, diffuseSpread, regularization, pointFor }: Bounce,
): Extension & { isTransmitted: Mask; roughness: Field } {
  const { bsdf, faceNormal } = interaction;
  const [lobeChoice, rouletteChoice] = pointFor(DIMENSION.choices);
  const sample = sampleBsdf(program, bsdf, pointFor(DIMENSION.direction), lobeChoice);
  const isTransmitted = sample.direction.dot(bsdf.normal).lessThan(0);
  // Bump or smoothing can aim a ray at the wrong side of the true surface. Mirroring it back loses no light.
  const isAstray = sample.direction
    .dot(faceNormal)
    .times(select(isTransmitted, -1, 1))
    .lessThan(0);
  const weight = sample.value.times(sample.pdf.max(TINY).reciprocal());
  const { throughput, survives } = roulette(path.throughput.times(weight), bounce, rouletteChoice, (brightness) =>
    brightness.sqrt(),
  );

  const width = variable(interaction.width);
  const spread = variable(path.spread);
  const isSmooth = sample.roughness.lessThan(FOCUSING_ROUGHNESS);
  when(isSmooth, () => {
    const cone = focusedCone(interaction, path.spread, isTransmitted);
    // A cone that is narrowing is the same as its negative, so its width is kept positive.
    const sign = select(cone.width.lessThan(0), -1, 1);
    width.setWhere(isSmooth, cone.width.times(sign));
    spread.setWhere(isSmooth, cone.spread.times(sign));
  });
  return {
    isTransmitted,
    roughness: sample.roughness,
    continues: survives.and(sample.pdf.greaterThan(0)),
    next: {
      origin: interaction.spawnOrigin(isTransmitted),
      direction: Vector.select(isAstray, mirrored(sample.direction, faceNormal), sample.direction),
      width: width.get().abs(),
      spread: select(isSmooth, spread.get(), spread.get().abs()).plus(sample.roughness.squared().times(diffuseSpread)),
      throughput,
      pdf: sample.pdf,
      leastRoughness: path.leastRoughness.max(sample.roughness.times(regularization)),
    },
  };
}
