/** Next-event estimation: the light that reaches a surface straight from its sources. */
import { type Field, float, integer, type Mask, select, TINY, truth } from '../../field/algebra.js';
import { curve } from '../../field/compounds/curve.js';
import { count } from '../../field/kernel/counters.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { type Variable, vectorVariable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import type { Hits } from '../../geometry/trace.js';
import { HORIZON, type World } from '../../geometry/world.js';
import type { Packet } from '../packet.js';
import { diffuseSpreadFor } from '../ray-cone.js';
import type { SamplePoint } from '../sampler.js';
import { evaluateBsdf } from '../scattering/bsdf.js';
import { computeInteraction, type SurfaceInteraction } from '../surface-interaction.js';
import { type LightSample, type ObjectSample, powerHeuristic, type Receiver } from './light.js';

interface LightingOptions {
  /** The lanes to light. The others get 0. */
  readonly lanes: Mask;
  /** Set if the integrator's scattered rays find the lights too, so that each strategy gets an MIS weight. */
  readonly usesMis: boolean;
  pointFor(dimension: Uniform): SamplePoint;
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

class LitHits implements Receiver {
  readonly world: World;
  readonly position: Vector;
  readonly lanes: Mask;
  readonly pointFor: Receiver['pointFor'];
  readonly radiance: Variable<Vector> = vectorVariable(Vector.all(0));
  private readonly usesMis: boolean;

  constructor(
    private readonly packet: Packet,
    private readonly interaction: SurfaceInteraction,
    { lanes, usesMis, pointFor }: LightingOptions,
  ) {
    this.world = packet.context.world;
    this.position = interaction.position;
    this.lanes = lanes;
    this.usesMis = usesMis;
    this.pointFor = pointFor;
  }

  addIfUnshadowed({ direction, distance, irradiance, pdf, softensTerminator }: LightSample): void {
    const { interaction } = this;
    const { isUseful, isTransmitted } = approachOf(interaction, direction);
    const isTraced = this.lanes.and(isUseful);
    when(isTraced, () => {
      const shadow = this.trace(isTraced, interaction.spawnOrigin(isTransmitted), direction, distance, uniform(1));
      const fade = softensTerminator ? terminatorFade(interaction, direction) : 1;
      this.add(isTraced.and(shadow.object.equals(0)), () => this.scattered(direction, irradiance, pdf).times(fade));
    });
  }

  addIfHit({ object, lanes, direction, pdf }: ObjectSample): void {
    const { interaction } = this;
    const { context } = this.packet;
    const { isUseful, isTransmitted } = approachOf(interaction, direction);
    const isTraced = lanes.and(isUseful).and(pdf.greaterThan(0));
    when(isTraced, () => {
      const origin = interaction.spawnOrigin(isTransmitted);
      const hit = this.trace(isTraced, origin, direction, float(HORIZON), uniform(0));
      const isHit = isTraced.and(hit.object.equals(object.splat()));
      this.add(isHit, () => {
        const ray = {
          origin,
          direction,
          width: interaction.width.abs(),
          spread: float(diffuseSpreadFor(context.frame)),
        };
        // A lane that hit something else has a primitive that this object may not have.
        const primitiveId = isHit.choose(hit.primitiveId, integer(0));
        const { emission } = computeInteraction(context, this.world.recordOf(object), ray, hit.distance, primitiveId);
        return this.scattered(direction, emission.times(pdf.reciprocal()), pdf);
      });
    });
  }

  private trace(lanes: Mask, origin: Vector, direction: Vector, distance: Field, anyHit: Uniform): Hits {
    count(this.packet.context.program, 'shadowRays', lanes.and(this.packet.rows.distinctLanes()));
    const hits = this.world.trace({ origin, direction, far: select(lanes, distance, -1), anyHit });
    this.packet.reportFaults(hits.faults);
    return hits;
  }

  private add(isLit: Mask, radiance: () => Vector): void {
    when(isLit, () => this.radiance.setWhere(isLit, this.radiance.get().plus(radiance())));
  }

  /** The radiance that one light sample sends to the viewer, with its MIS weight. */
  private scattered(direction: Vector, irradiance: Vector, lightPdf: Field): Vector {
    const { bsdf } = this.interaction;
    const hasMis = truth(this.usesMis).and(lightPdf.isFinite());
    const roughness = bsdf.roughness.max(select(hasMis, 0, LEAST_HIGHLIGHT_ROUGHNESS));
    const { value, pdf: bsdfPdf } = evaluateBsdf(this.packet.context.program, { ...bsdf, roughness }, direction);
    return value.times(irradiance).times(select(hasMis, powerHeuristic(lightPdf, bsdfPdf), 1));
  }
}

/** The radiance that the scene's lights send to the viewer by way of `interaction`. */
export function sampleDirectLighting(
  packet: Packet,
  interaction: SurfaceInteraction,
  options: LightingOptions,
): Vector {
  const receiver = new LitHits(packet, interaction, options);
  for (const light of packet.context.lighting.lights) light.sample(receiver);
  return receiver.radiance.get();
}
