/** The light that reaches a surface straight from its sources. Both integrators take it from here. */
import { type Field, float, type Integer, integer, type Mask, select, TINY, truth } from '../../field/algebra.js';
import { curve } from '../../field/compounds/curve.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { vectorVariable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { HORIZON } from '../../geometry/world.js';
import type { SamplePoint } from '../sampler.js';
import { evaluateBsdf } from '../scattering/bsdf.js';
import { type Surface, type Surroundings, surfaceAt } from '../surface-interaction.js';
import { EMITTER, type Emitters, Outline } from './emitters.js';
import type { Environment } from './environment.js';
import type { Lamps } from './lamps.js';
import { type LightSample, shareOf } from './light.js';

export interface Lighting {
  readonly lamps: Lamps;
  readonly emitters: Emitters;
  readonly environment?: Environment;
}

interface Gathering extends Surroundings {
  readonly program: Program;
  readonly lighting: Lighting;
  /** Set when scattered rays also find the lights, and when emitters and the sky give light at all. */
  readonly isPath: boolean;
  /** The angle between the rays of neighbouring samples that leave a diffuse surface. */
  readonly diffuseSpread: number;
  /** The sample's random point for each of `pointsToGather` decisions. */
  pointFor(dimension: Uniform): SamplePoint;
  /** Adds the faults of one more ray to the sample's. */
  report(faults: Integer): void;
}

const SKY_POINT = 0;
const EMITTER_PICK = 1;
const EMITTER_POINT = 2;
const FIRST_LAMP_POINT = 3;
export const pointsToGather = ({ lamps }: Lighting): number => FIRST_LAMP_POINT + lamps.count;

/** Where only samples of a light can find its highlight, a sharper one would be too small and bright to converge. */
const LEAST_HIGHLIGHT_ROUGHNESS = 0.04;
/** Light nearer than this cosine to the smooth normal is never dimmed for the terminator. */
const TERMINATOR_BAND = 0.5;
const TERMINATOR_EASE = [0, 1, 1, -1];

/**
 * A bump that faces the light would be lit right up to where the smooth surface's own shadow starts. This fades it
 * first: "Taming the Shadow Terminator", Matt Chiang, Yining Karl Li and Brent Burley. Without bump it is 1.
 */
function terminatorFade({ smoothNormal, bsdf: { normal } }: Surface, toLight: Vector): Field {
  const bumpedShare = normal.dot(toLight).abs().times(normal.dot(smoothNormal));
  return curve(smoothNormal.dot(toLight).abs().over(bumpedShare.clamp(TINY, TERMINATOR_BAND)).clamp(), TERMINATOR_EASE);
}

/** Whether light from `direction` can leave towards the viewer, and whether it does so through the surface. */
function approachOf({ smoothNormal, bsdf }: Surface, direction: Vector): { isUseful: Mask; isThrough: Mask } {
  const smooth = smoothNormal.dot(direction);
  const bumped = bsdf.normal.dot(direction);
  const isThrough = smooth.max(bumped).lessThan(0).and(bsdf.transmission.greaterThan(0));
  return { isThrough, isUseful: smooth.min(bumped).greaterThan(0).or(isThrough) };
}

function reflectedLight(
  { program, isPath }: Gathering,
  surface: Surface,
  { direction, irradiance, density }: Omit<LightSample, 'distance'>,
): Vector {
  const isShared = truth(isPath).and(density.isFinite());
  const roughness = surface.bsdf.roughness.max(select(isShared, 0, LEAST_HIGHLIGHT_ROUGHNESS));
  const scattering = evaluateBsdf(program, { ...surface.bsdf, roughness }, direction);
  return scattering.value.times(irradiance).times(select(isShared, shareOf(density, scattering.density), 1));
}

/** The radiance that `surface` sends to the viewer, in the `lanes` given and 0 in the rest. */
export function gatherLight(gathering: Gathering, surface: Surface, lanes: Mask): Vector {
  const { program, world, lighting, isPath, pointFor, report } = gathering;
  const radiance = vectorVariable(Vector.all(0));
  const add = (isLit: Mask, light: () => Vector): void =>
    when(isLit, () => radiance.setWhere(isLit, radiance.get().plus(light())));

  const addUnlessShadowed = (sample: LightSample, fade: () => Field): void => {
    const { direction, distance } = sample;
    const { isUseful, isThrough } = approachOf(surface, direction);
    const isTraced = lanes.and(isUseful);
    when(isTraced, () => {
      const shadow = world.trace({
        origin: surface.departure(isThrough),
        direction,
        far: select(isTraced, distance, -1),
        anyHit: uniform(1),
      });
      report(shadow.faults);
      add(isTraced.and(shadow.object.equals(0)), () => reflectedLight(gathering, surface, sample).times(fade()));
    });
  };

  const addEmitter = (emitter: Uniform, picked: Mask): void => {
    const { object } = EMITTER.at(emitter);
    const record = world.recordOf(object);
    const outline = new Outline(emitter, world.objectAt(record), surface.position);
    const direction = outline.sample(pointFor(uniform(EMITTER_POINT)));
    const density = outline.density(direction);
    const { isUseful, isThrough } = approachOf(surface, direction);
    const isTraced = picked.and(isUseful).and(density.greaterThan(0));
    when(isTraced, () => {
      const origin = surface.departure(isThrough);
      const hit = world.trace({ origin, direction, far: select(isTraced, HORIZON, -1), anyHit: uniform(0) });
      report(hit.faults);
      const isMet = isTraced.and(hit.object.equals(object.splat()));
      add(isMet, () => {
        const ray = { origin, direction, width: surface.width.abs(), spread: float(gathering.diffuseSpread) };
        // A lane that met something else has a part that this object may not have.
        const { emission } = surfaceAt(gathering, record, ray, hit.distance, isMet.choose(hit.primitiveId, integer(0)));
        return reflectedLight(gathering, surface, {
          direction,
          density,
          irradiance: emission.times(density.reciprocal()),
        });
      });
    });
  };

  lighting.lamps.sampleEach(
    surface.position,
    (lamp) => pointFor(lamp.plus(FIRST_LAMP_POINT)),
    (sample) => addUnlessShadowed(sample, () => terminatorFade(surface, sample.direction)),
  );
  if (isPath && lighting.environment)
    addUnlessShadowed(lighting.environment.sample(pointFor(uniform(SKY_POINT))), () => float(1));
  if (isPath && lighting.emitters.count > 0) {
    lighting.emitters.forEachPicked(program, () => pointFor(uniform(EMITTER_PICK))[0], lanes, addEmitter);
  }
  return radiance.get();
}
