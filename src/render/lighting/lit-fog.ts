/** The light of lamps that the fog scatters along a ray. */
import { float, integer, select } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import { collisionAt } from '../media/collision.js';
import { diceFor, roll } from '../media/dice.js';
import { FOG_REACH, fogDensityAt } from '../media/fog.js';
import type { Packet } from '../packet.js';
import { type Scatterer, sampleDirectLighting } from './direct-lighting.js';
import type { Receiver } from './light.js';
import { litCollision } from './lit-collision.js';

/** A ray got as far as it did with the chance of its transmittance, so nothing on that stretch needs dimming. */
export function lampsInFog(packet: Packet, usesMis: boolean, pointFor: Receiver['pointFor']): Vector {
  const { context, path, rows, bounce } = packet;
  const { fog, halos } = context.media;
  if (!fog || !halos) return Vector.all(0);
  const end = rows.read('distance').distance.min(FOG_REACH);
  const start = path.fogStart?.min(end) ?? float(0);
  const inFog = { ...path, origin: path.origin.plus(path.direction.times(start)) };
  const { distance, pdf } = halos.sample(inFog, end.minus(start), roll(diceFor(rows, bounce, 'halo'), integer(0)));
  const point = collisionAt({ fog }, inFog, distance, integer(0));
  const weight = fogDensityAt(fog, point.position).over(pdf);
  const lanes = weight.greaterThan(0).and(weight.isFinite()).and(start.lessThan(end));
  const scatterer: Scatterer = { ...litCollision(point, usesMis), takes: (isLamp) => isLamp };
  return sampleDirectLighting(packet, scatterer, lanes, pointFor).times(select(lanes, weight, 0));
}
