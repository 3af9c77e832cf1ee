/** Takes a path's ray to what it meets next: a surface, a collision in a medium, or nothing. */
import { float, type Integer, integer, select } from '../../field/algebra.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import type { Hits } from '../../geometry/trace.js';
import { HORIZON } from '../../geometry/world.js';
import type { Ray } from '../camera.js';
import type { RenderContext } from '../context.js';
import type { RayRows } from '../ray-rows.js';
import { diceFor, freeDepth, roll } from './dice.js';
import { fogDistance } from './fog.js';

/** A path that has been given less roughness than this still shows a picture. */
const SHARP = 0.05;

/** The number that stands for a collision where an object's would. The `primitiveId` is then the volume's number. */
export const collisionNumber = ({ world }: RenderContext): number => world.objectCount + 1;

function collide(context: RenderContext, rows: RayRows, bounce: Uniform, ray: Ray, hits: Hits): Hits {
  const { fog, volumes } = context.media;
  const { origin, direction } = ray;
  const dice = diceFor(rows, bounce, 'collision');
  let inFog = fog ? fogDistance(fog, origin, direction, freeDepth(roll(dice, integer(0))[0])) : float(Infinity);
  if (fog && !fog.height) {
    // Even fog hides the sky from view, but lets its light in.
    const roughness = bounce.choose(rows.read('leastRoughness').leastRoughness, float(0));
    inFog = select(hits.object.equals(0).and(roughness.atLeast(SHARP)), Infinity, inFog);
  }
  const far = hits.distance.min(inFog);
  const own = volumes?.collide({ origin, direction, far, ...dice }) ?? {
    distance: far,
    volume: integer(0),
    faults: integer(0),
  };
  const collides = own.volume.equals(0).not().or(inFog.lessThan(hits.distance));
  return {
    distance: own.distance,
    object: collides.choose(integer(collisionNumber(context)), hits.object),
    primitiveId: collides.choose(own.volume, hits.primitiveId),
    faults: hits.faults.or(own.faults),
  };
}

/** Writes each ray's hit to its row, and returns the number of what it met. */
export function fly(context: RenderContext, rows: RayRows, bounce: Uniform): Integer {
  const ray = rows.read('origin', 'direction', 'width', 'spread');
  const hits = context.world.trace({ ...ray, far: float(HORIZON), anyHit: uniform(0) });
  const { object, ...hit } = collide(context, rows, bounce, ray, hits);
  rows.write(hit);
  return object;
}
