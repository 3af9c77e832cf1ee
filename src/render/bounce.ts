/** The next ray of a path. */
import { type Field, float, largest, type Mask, select, TINY, truth } from '../field/algebra.js';
import type { Uniform } from '../field/kernel/lanes.js';
import type { Program } from '../field/kernel/program.js';
import { variable, when } from '../field/kernel/statements.js';
import { Vector } from '../field/vector.js';
import type { Ray } from './camera.js';
import type { SamplePoint } from './sampler.js';
import { sampleBsdf } from './scattering/bsdf.js';
import { mirrored, refractedCosine } from './scattering/glass.js';
import type { Surface } from './surface-interaction.js';

export interface Path extends Ray {
  /** The share of the light along this ray that reaches the camera. */
  readonly throughput: Vector;
  /** That of the ray's direction, when it was picked. */
  readonly density: Field;
  /** No later surface on the path is taken to be smoother than this. */
  readonly leastRoughness: Field;
}

interface Turn {
  readonly program: Program;
  readonly bounce: Uniform;
  readonly diffuseSpread: number;
  /** One for the direction, and one whose numbers pick the lobe and play the roulette. */
  directionPoint(): SamplePoint;
  choicePoint(): SamplePoint;
}

/**
 * A lamp's reflection in a mirror, seen from a diffuse surface, is found only by rare and very bright rays. So after a
 * rough bounce later surfaces are made this much of that rough, which blurs caustics a little and keeps their energy.
 */
const REGULARIZATION = 0.3;
/** Russian roulette waits for this many. Any sooner, and the sky that lights a bounced surface would be noisy. */
const CERTAIN_BOUNCES = 2;
/** A lobe rougher than this spreads rays far more than the surface's curvature could. */
const FOCUSING_ROUGHNESS = 0.3;

/** Neighbouring samples' rays after a smooth bounce, as a cone: "Refraction Ray Cones", Boksansky, Crassin and Akenine-Möller. */
function focused({ bsdf, width, turning }: Surface, spread: Field, isThrough: Mask): Pick<Ray, 'width' | 'spread'> {
  const cosine = bsdf.normal.dot(bsdf.toViewer).max(0.1);
  const turn = turning();
  const beyond = refractedCosine(cosine, bsdf.eta).max(0.1);
  const bending = cosine.over(beyond.times(bsdf.eta));
  return {
    width: width.times(select(isThrough, beyond.over(cosine), 1)),
    spread: select(
      isThrough,
      spread.times(bending).plus(turn.over(cosine).times(bending.minus(1))),
      spread.plus(turn.times(2).over(cosine)),
    ),
  };
}

/** Where `goesOn` is false the path has ended, and the rest is meaningless. */
export function nextRay(turn: Turn, surface: Surface, path: Path): { next: Path; goesOn: Mask } {
  const { program, bounce, diffuseSpread } = turn;
  const { bsdf, faceNormal } = surface;
  const sample = sampleBsdf(program, bsdf, turn.directionPoint(), () => turn.choicePoint()[0]);
  const isThrough = sample.direction.dot(bsdf.normal).lessThan(0);
  // Bump or smoothing can aim a ray at the wrong side of the true surface. Mirroring it back loses no light.
  const isAstray = sample.direction
    .dot(faceNormal)
    .times(select(isThrough, -1, 1))
    .lessThan(0);
  const carried = path.throughput.times(sample.value.times(sample.density.max(TINY).reciprocal()));

  const survival = variable(float(1));
  const survives = variable(truth(true));
  when(bounce.lessThan(CERTAIN_BOUNCES).not(), () => {
    const chance = largest(carried.parts).sqrt().min(1);
    survival.set(chance);
    survives.set(turn.choicePoint()[1].lessThan(chance));
  });

  const width = variable(surface.width);
  const spread = variable(path.spread);
  const isSmooth = sample.roughness.lessThan(FOCUSING_ROUGHNESS);
  when(isSmooth, () => {
    const cone = focused(surface, path.spread, isThrough);
    // A cone that is narrowing is the same as its negative, so its width is kept positive.
    const sign = select(cone.width.lessThan(0), -1, 1);
    width.setWhere(isSmooth, cone.width.times(sign));
    spread.setWhere(isSmooth, cone.spread.times(sign));
  });
  return {
    goesOn: survives.get().and(sample.density.greaterThan(0)).and(largest(carried.parts).greaterThan(0)),
    next: {
      origin: surface.departure(isThrough),
      direction: Vector.select(isAstray, mirrored(sample.direction, faceNormal), sample.direction),
      width: width.get().abs(),
      spread: select(isSmooth, spread.get(), spread.get().abs()).plus(sample.roughness.squared().times(diffuseSpread)),
      throughput: carried.times(survival.get().reciprocal()),
      density: sample.density,
      leastRoughness: path.leastRoughness.max(sample.roughness.times(REGULARIZATION)),
    },
  };
}
