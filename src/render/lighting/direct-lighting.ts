/** Next-event estimation: the light that reaches a surface straight from its sources. */
import { type Field, float, integer, type Mask, select, TINY, truth } from '../../field/algebra.js';
import { curve } from '../../field/compounds/curve.js';
import { count } from '../../field/kernel/counters.js';
import { forEachDistinct } from '../../field/kernel/each-lane.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { variables } from '../../field/kernel/signature.js';
import { type Variable, vectorVariable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import type { Hits } from '../../geometry/trace.js';
import { HORIZON } from '../../geometry/world.js';
import type { Packet } from '../packet.js';
import { diffuseSpreadFor } from '../ray-cone.js';
import type { SamplePoint } from '../sampler.js';
import { evaluateBsdf } from '../scattering/bsdf.js';
import { computeInteraction, type SurfaceInteraction } from '../surface-interaction.js';
import {
  type LightSample,
  type ObjectSample,
  powerHeuristic,
  type Receiver,
  type Viewpoint,
  withinGain,
} from './light.js';
import { onward, type Passages, unclaimedShare } from './passage.js';
import { throughGlass } from './through-glass.js';

interface LightingOptions {
  /** The lanes to light. The others get 0. */
  readonly lanes: Mask;
  /** Set if the integrator's scattered rays find the lights too, so that each strategy gets an MIS weight. */
  readonly usesMis: boolean;
  /** Where the surface is clear glass. Its own shadow rays pass through no more glass. */
  readonly isClear: Mask;
  /** The ways in which the path's passage can go on from that glass. */
  readonly passages?: Passages;
  /** The most that the surface may concentrate a light. */
  readonly mostGain?: Field;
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

/** The way that a surface faces, or the zero vector if light reaches it from both sides. */
export const facingOf = ({ smoothNormal, bsdf }: SurfaceInteraction): Vector =>
  Vector.select(bsdf.transmission.greaterThan(0), Vector.all(0), smoothNormal);

/** A shadow ray's last stretch, what it hit, and the share of light that any glass before that lets through. */
interface Shadow extends Omit<Hits, 'faults'> {
  readonly origin: Vector;
  readonly direction: Vector;
  readonly transmittance: Vector;
}

class LitHits implements Receiver {
  readonly position: Vector;
  readonly viewpoint: Viewpoint;
  readonly lanes: Mask;
  readonly pointFor: Receiver['pointFor'];
  readonly radiance: Variable<Vector> = vectorVariable(Vector.all(0));

  constructor(
    private readonly packet: Packet,
    private readonly interaction: SurfaceInteraction,
    private readonly options: LightingOptions,
  ) {
    this.position = interaction.position;
    this.viewpoint = { position: interaction.spawnOrigin(truth(false)), facing: facingOf(interaction) };
    this.lanes = options.lanes;
    this.pointFor = options.pointFor;
  }

  addIfUnshadowed(sample: LightSample): void {
    const { direction, irradiance, pdf, softensTerminator } = sample;
    const { isUseful, isTransmitted } = approachOf(this.interaction, direction);
    const isTraced = this.lanes.and(isUseful).and(pdf.greaterThan(0));
    when(isTraced, () => {
      const { object, transmittance } = this.trace(isTraced, isTransmitted, sample, true);
      const fade = softensTerminator ? terminatorFade(this.interaction, direction) : 1;
      this.add(isTraced.and(object.equals(0)), () =>
        this.scattered({ ...sample, irradiance: irradiance.times(transmittance) }, isTransmitted).times(fade),
      );
    });
  }

  addIfHit(sample: ObjectSample): void {
    const { direction, lanes, pdfWhere } = sample;
    const { isUseful, isTransmitted } = approachOf(this.interaction, direction);
    const isTraced = lanes.and(isUseful);
    when(isTraced, () => {
      const shadow = this.trace(isTraced, isTransmitted, sample, false);
      const emission = this.emissionAt(shadow, isTraced).times(shadow.transmittance);
      const isLit = emission.largestMagnitude().greaterThan(0).and(emission.isFinite());
      this.add(isLit, () => {
        const pdf = pdfWhere(isLit);
        const irradiance = emission.times(pdf.reciprocal());
        return this.scattered({ direction, distance: shadow.distance, irradiance, pdf }, isTransmitted);
      });
    });
  }

  /** It is 0 outside `lanes`, and where the ray hit no sampled emitter. */
  private emissionAt({ origin, direction, distance, object, primitiveId }: Shadow, lanes: Mask): Vector {
    const { context } = this.packet;
    const { world, program, frame } = context;
    const ray = { origin, direction, width: this.interaction.width.abs(), spread: float(diffuseSpreadFor(frame)) };
    const emission = vectorVariable(Vector.all(0));
    forEachDistinct(program, lanes.and(object.equals(0).not()), object, (number, sharers) => {
      const record = world.recordOf(number);
      when(world.objectAt(record).isSampled, () => {
        // A lane that hit something else has a primitive that this object may not have.
        const primitive = sharers.choose(primitiveId, integer(0));
        emission.setWhere(sharers, computeInteraction(context, record, ray, distance, primitive).emission);
      });
    });
    return emission.get();
  }

  private trace(
    lanes: Mask,
    isTransmitted: Mask,
    { direction, distance }: Pick<LightSample, 'direction' | 'distance'>,
    stopsAtLight: boolean,
  ): Shadow {
    const { packet, interaction } = this;
    const { context } = packet;
    count(context.program, 'shadowRays', lanes.and(packet.rows.distinctLanes()));
    const origin = interaction.spawnOrigin(isTransmitted);
    const far = select(lanes, stopsAtLight ? distance : HORIZON, -1);
    const anyHit = uniform(Number(stopsAtLight && !context.hasClearGlass));
    const { faults, ...hits } = context.world.trace({ origin, direction, far, anyHit });
    packet.reportFaults(faults);
    const first = { ...hits, origin, direction, transmittance: Vector.all(1) };
    if (!context.hasClearGlass) return first;
    const shadow = variables(first);
    const mayPass = lanes.and(hits.object.equals(0).not()).and(this.options.isClear.not());
    when(mayPass, () => {
      const limits = { reach: distance, stopsAtLight: uniform(Number(stopsAtLight)), width: interaction.width.abs() };
      const beyond = throughGlass(context, { ...first, ...limits, lanes: mayPass });
      packet.reportFaults(beyond.faults);
      shadow.setWhere(mayPass, beyond);
    });
    return shadow.get();
  }

  private add(isLit: Mask, radiance: () => Vector): void {
    when(isLit, () => this.radiance.setWhere(isLit, this.radiance.get().plus(radiance())));
  }

  /** The radiance that one light sample sends to the viewer, with its MIS weight. */
  private scattered({ direction, distance, irradiance, pdf }: LightSample, isTransmitted: Mask): Vector {
    const { bsdf } = this.interaction;
    const { usesMis, isClear, passages, mostGain = float(Infinity) } = this.options;
    const hasMis = truth(usesMis).and(pdf.isFinite());
    const roughness = bsdf.roughness.max(select(hasMis, 0, LEAST_HIGHLIGHT_ROUGHNESS));
    const { value, pdf: bsdfPdf } = evaluateBsdf(this.packet.context.program, { ...bsdf, roughness }, direction);
    const share = passages ? select(isClear, unclaimedShare(onward(passages, isTransmitted), pdf, distance), 1) : 1;
    const misWeight = select(hasMis, powerHeuristic(pdf, bsdfPdf), 1);
    return value.times(irradiance).times(misWeight.times(share).times(withinGain(mostGain, pdf, bsdfPdf)));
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
