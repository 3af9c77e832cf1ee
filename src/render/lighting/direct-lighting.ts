/** Next-event estimation: the light that reaches a point straight from its sources. */
import { type Field, float, type Mask, truth } from '../../field/algebra.js';
import { type Variable, vectorVariable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { forEachObjectHit } from '../each-object.js';
import { isEnclosed } from '../media/even-fog.js';
import { FOG_REACH } from '../media/fog.js';
import { emptyStack, type Stack, selectStack } from '../media/interiors.js';
import type { Packet } from '../packet.js';
import { diffuseSpreadFor } from '../ray-cone.js';
import { computeInteraction } from '../surface-interaction.js';
import type { LightSample, ObjectSample, Receiver, Viewpoint } from './light.js';
import { type Shadow, type ShadowRays, traceShadow, transmittanceOf } from './shadow.js';

/** Four points that scatter light to the viewer, on a surface or in a medium. */
export interface Scatterer extends Viewpoint {
  /** The ray cone's width. */
  readonly width: Field;
  /** Where it is clear glass, whose own shadow rays pass through no more glass. */
  readonly isClear: Mask;
  /** The stack of a ray that is transmitted, if that differs from the path's. */
  readonly stackBeyond?: Stack;
  /** Whether it takes a sample, by whether that is of a point or area light. By default it takes all. */
  takes?(isLamp: Mask): Mask;
  spawnOrigin(isTransmitted: Mask): Vector;
  /** Whether light from `direction` can reach the viewer, and whether it is transmitted through a surface to do so. */
  approachOf(direction: Vector): { isUseful: Mask; isTransmitted: Mask };
  /** The radiance that one light sample sends to the viewer, with its MIS weight. */
  scattered(sample: LightSample, isTransmitted: Mask): Vector;
}

export class LitPoints implements Receiver {
  readonly position: Vector;
  readonly viewpoint: Viewpoint;
  readonly radiance: Variable<Vector> = vectorVariable(Vector.all(0));

  constructor(
    protected readonly packet: Packet,
    protected readonly scatterer: Scatterer,
    readonly lanes: Mask,
    readonly pointFor: Receiver['pointFor'],
  ) {
    this.position = scatterer.position;
    this.viewpoint = { position: scatterer.spawnOrigin(truth(false)), facing: scatterer.facing };
  }

  addIfUnshadowed(sample: LightSample): void {
    const { packet, scatterer } = this;
    const { isUseful, isTransmitted } = scatterer.approachOf(sample.direction);
    const isLamp = sample.distance.lessThan(FOG_REACH);
    const isTaken = (scatterer.takes?.(isLamp) ?? truth(true)).and(isEnclosed(packet.path).not().or(isLamp));
    const isTraced = this.lanes.and(isUseful).and(sample.pdf.greaterThan(0)).and(isTaken);
    when(isTraced, () => {
      const rays = this.raysFor(isTraced, isTransmitted, sample);
      const shadow = traceShadow(packet, rays, true);
      const isLit = isTraced.and(shadow.object.equals(0));
      this.add(isLit, () => {
        const irradiance = sample.irradiance.times(transmittanceOf(packet, shadow, isLit, sample.distance));
        return scatterer.scattered({ ...sample, irradiance }, isTransmitted);
      });
    });
  }

  addIfHit(sample: ObjectSample): void {
    const { packet, scatterer } = this;
    const { direction, lanes, pdfWhere } = sample;
    const { isUseful, isTransmitted } = scatterer.approachOf(direction);
    const isTraced = lanes.and(isUseful).and(scatterer.takes?.(truth(false)) ?? truth(true));
    when(isTraced, () => {
      const rays = this.raysFor(isTraced, isTransmitted, sample);
      const shadow = traceShadow(packet, rays, false);
      const emission = this.emissionAt(shadow, isTraced.and(shadow.transmittance.largestMagnitude().greaterThan(0)));
      const isLit = emission.largestMagnitude().greaterThan(0).and(emission.isFinite());
      this.add(isLit, () => {
        const pdf = pdfWhere(isLit);
        const irradiance = emission
          .times(pdf.reciprocal())
          .times(transmittanceOf(packet, shadow, isLit, shadow.distance));
        return scatterer.scattered({ direction, distance: shadow.distance, irradiance, pdf }, isTransmitted);
      });
    });
  }

  protected raysFor(lanes: Mask, isTransmitted: Mask, sample: Pick<LightSample, 'direction' | 'distance'>): ShadowRays {
    const { stack = emptyStack() } = this.packet.path;
    const { spawnOrigin, width, isClear, stackBeyond = stack } = this.scatterer;
    return {
      lanes,
      stack: selectStack(isTransmitted, stackBeyond, stack),
      origin: spawnOrigin(isTransmitted),
      direction: sample.direction,
      reach: sample.distance,
      width,
      isClear,
    };
  }

  /** It is 0 outside `lanes`, and where the ray hit no sampled emitter. */
  protected emissionAt(
    {
      origin,
      direction,
      distance,
      ...hits
    }: Pick<Shadow, 'origin' | 'direction' | 'distance' | 'object' | 'primitiveId'>,
    lanes: Mask,
  ): Vector {
    const { context } = this.packet;
    const { world, frame } = context;
    const ray = { origin, direction, width: this.scatterer.width, spread: float(diffuseSpreadFor(frame)) };
    const emission = vectorVariable(Vector.all(0));
    forEachObjectHit(context, lanes, hits, (record, sharers, primitiveId) =>
      when(world.objectAt(record).isSampled, () =>
        emission.setWhere(sharers, computeInteraction(context, record, ray, distance, primitiveId).emission),
      ),
    );
    return emission.get();
  }

  private add(isLit: Mask, radiance: () => Vector): void {
    when(isLit, () => this.radiance.setWhere(isLit, this.radiance.get().plus(radiance())));
  }
}

/** The radiance that the scene's lights send to the viewer by way of `scatterer`. It is 0 outside `lanes`. */
export function sampleDirectLighting(
  packet: Packet,
  scatterer: Scatterer,
  lanes: Mask,
  pointFor: Receiver['pointFor'],
): Vector {
  const receiver = new LitPoints(packet, scatterer, lanes, pointFor);
  for (const light of packet.context.lighting.lights) light.sample(receiver);
  return receiver.radiance.get();
}
