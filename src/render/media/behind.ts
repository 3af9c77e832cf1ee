/**
 * What lies behind a collision. Whether a ray collides is a matter of chance, and the denoiser's features must have no such
 * grain. So every ray reports what is behind the media, faded by their transmittance.
 */

import { type Field, float, type Mask, select, truth } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import { variables } from '../../field/kernel/signature.js';
import { when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import type { Hits } from '../../geometry/trace.js';
import type { Ray } from '../camera.js';
import type { RenderContext } from '../context.js';
import { forEachObjectHit } from '../each-object.js';
import { featureOf } from '../guides.js';
import type { RayRows } from '../ray-rows.js';
import { computeInteraction } from '../surface-interaction.js';
import type { Clearing } from './clearing.js';
import { startOfMedium } from './clearing.js';
import { diceFor } from './dice.js';
import { isEven } from './even-fog.js';
import { fogTransmittance } from './fog.js';

/** The AOVs see through fog too, so that haze does not spoil the depth of the ground. */
export const looksBehind = ({ layers, media, recordsEveryHit }: RenderContext): boolean =>
  layers.includes('glow') ||
  (media.fog !== undefined && !recordsEveryHit && layers.some((name) => ['albedo', 'normal', 'depth'].includes(name)));

/** The rays for which what lies behind a collision will be looked at. */
export function needsBehind(context: RenderContext, rows: RayRows, bounce: Uniform): Mask {
  if (!looksBehind(context)) return truth(false);
  const isGuiding = context.layers.includes('glow') ? rows.read('isGuiding').isGuiding.greaterThan(0) : truth(false);
  return bounce.choose(isGuiding, truth(true));
}

/** Keeps the `hits` that the rays would have had with no media in their way. */
export function keepBehind(
  context: RenderContext,
  rows: RayRows,
  bounce: Uniform,
  { origin, direction }: Ray,
  hits: Hits,
  clearing: Clearing,
): void {
  const { fog, volumes } = context.media;
  rows.write({ behindObject: hits.object, behindDistance: hits.distance, behindPrimitiveId: hits.primitiveId });
  if (!context.layers.includes('glow')) return;
  const isGuiding = rows.read('isGuiding').isGuiding.greaterThan(0);
  when(isGuiding, () => {
    const start = startOfMedium(clearing);
    const ofFog = fog ? fogTransmittance(fog, { origin, direction, start }, hits.distance) : float(1);
    const hidesSky = truth(isEven(context.media)).and(hits.object.equals(0)).and(start.isFinite());
    const far = select(isGuiding, hits.distance, -1);
    const ofVolumes =
      volumes?.transmit({
        origin,
        direction,
        far,
        isBlurred: truth(false),
        ...clearing,
        ...diceFor(rows, bounce, 'guide'),
      }).transmittance ?? 1;
    rows.write({ clearness: select(hidesSky, 0, ofFog).times(ofVolumes) });
  });
}

/** Where there is no hit, the emission is the sky's and the rest is 0. */
export interface Behind {
  readonly isHit: Mask;
  readonly distance: Field;
  readonly albedo: Vector;
  readonly normal: Vector;
  readonly isMirror: Mask;
  readonly emission: Vector;
}

export function lookBehind(
  context: RenderContext,
  rows: RayRows,
  ray: Ray,
  lanes: Mask,
  showsSky: Mask,
  sky: () => Vector,
): Behind {
  const none = Vector.all(0);
  const behind = variables({
    isHit: truth(false),
    distance: float(0),
    albedo: none,
    normal: none,
    isMirror: truth(false),
    emission: none,
  });
  when(lanes, () => {
    const { behindObject, behindDistance, behindPrimitiveId } = rows.read(
      'behindObject',
      'behindDistance',
      'behindPrimitiveId',
    );
    const isSky = lanes.and(behindObject.equals(0)).and(showsSky);
    when(isSky, () => behind.setWhere(isSky, { ...behind.get(), emission: sky() }));
    const hits = { object: behindObject, primitiveId: behindPrimitiveId };
    forEachObjectHit(context, lanes, hits, (record, sharers, primitiveId) => {
      const distance = select(sharers, behindDistance, 0);
      const hit = computeInteraction(context, record, ray, distance, primitiveId);
      behind.setWhere(sharers.and(hit.isFinite), {
        ...featureOf(hit.bsdf, Vector.all(1)),
        isHit: truth(true),
        distance,
        emission: hit.emission,
      });
    });
  });
  return behind.get();
}
