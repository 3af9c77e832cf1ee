/** Takes a path's ray to what it meets next: a surface, a collision in a medium, or nothing. */

import { type Field, float, type Integer, integer, select, truth } from '../../field/algebra.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { variables } from '../../field/kernel/signature.js';
import { when } from '../../field/kernel/statements.js';
import type { Hits } from '../../geometry/trace.js';
import { HORIZON } from '../../geometry/world.js';
import type { Ray } from '../camera.js';
import type { RenderContext } from '../context.js';
import type { RayRows } from '../ray-rows.js';
import { keepBehind, looksBehind, needsBehind } from './behind.js';
import type { Clearing } from './clearing.js';
import { clearingOf, noClearing, startOfMedium } from './clearing.js';
import { type Crossed, cross } from './crossing.js';
import { diceFor, freeDepth, roll } from './dice.js';
import { mayEnclose, recordEnclosure, takesOutsideLight } from './even-fog.js';
import type { FoggedRay } from './fog.js';
import { fogDistance } from './fog.js';
import { emptyStack } from './interiors.js';
import type { Media } from './media.js';
import { mayCollide, mayCross } from './media.js';
import { isBlurred } from './voxels.js';

/** A miss has the distance that it was traced to, which must be beyond the collision. */
const PAST_COLLISION = 1.001;

/** The number that stands for a collision where an object's would. The `primitiveId` is then the volume's number. */
export const collisionNumber = ({ world }: RenderContext): number => world.objectCount + 1;

const distanceInFog = ({ fog }: Media, rows: RayRows, bounce: Uniform, ray: FoggedRay): Field =>
  fog ? fogDistance(fog, ray, freeDepth(roll(diceFor(rows, bounce, 'collision'), integer(0))[0])) : float(Infinity);

/** Most rays need not be traced past their collision with the fog, which spares them the long way to a far hill. */
function reachOf(context: RenderContext, rows: RayRows, bounce: Uniform, inFog: Field): Field {
  if (!context.media.fog) return float(HORIZON);
  const goesOn = takesOutsideLight(context.media, rows, bounce).or(needsBehind(context, rows, bounce));
  return select(goesOn, HORIZON, inFog.times(PAST_COLLISION).min(HORIZON));
}

function collide(
  context: RenderContext,
  rows: RayRows,
  bounce: Uniform,
  ray: Ray,
  hits: Hits,
  inFog: Field,
  clearing: Clearing,
): Hits {
  const { media } = context;
  const { volumes } = media;
  const { origin, direction } = ray;
  const dice = diceFor(rows, bounce, 'collision');
  const mayEscape = hits.object.equals(0).and(takesOutsideLight(media, rows, bounce));
  const far = select(mayEscape, hits.distance, hits.distance.min(inFog));
  const own = volumes?.collide({
    origin,
    direction,
    far,
    isBlurred: isBlurred(rows, bounce),
    ...clearing,
    ...dice,
  }) ?? {
    distance: far,
    volume: integer(0),
    faults: integer(0),
  };
  const inVolume = own.volume.equals(0).not();
  const escapes = mayEscape.and(inVolume.not());
  const closes = truth(mayEnclose(media)).and(escapes).and(clearing.endRank.equals(0));
  const meetsFog = inFog.lessThan(select(inVolume, own.distance, hits.distance)).and(escapes.not().or(closes));
  if (mayEnclose(media)) recordEnclosure(media, rows, bounce, closes);
  const collides = inVolume.or(meetsFog);
  return {
    distance: select(meetsFog, inFog, own.distance),
    object: collides.choose(integer(collisionNumber(context)), hits.object),
    primitiveId: collides.choose(meetsFog.choose(integer(0), own.volume), hits.primitiveId),
    faults: hits.faults.or(own.faults),
  };
}

/** Writes each ray's hit to its row, and returns the number of what it met. Only with `hasHistory` is there an earlier throughput. */
export function fly(context: RenderContext, rows: RayRows, bounce: Uniform, hasHistory: boolean): Integer {
  const { media, world } = context;
  const ray = rows.read('origin', 'direction', 'width', 'spread');
  const stack = media.interiors ? rows.read('innerRanks', 'outerRanks') : emptyStack();
  const crossTo = (far: Field): Crossed =>
    cross(context, {
      ...ray,
      ...stack,
      ...diceFor(rows, bounce, 'crossing'),
      far,
      dims: uniform(0),
      isFromCamera: bounce.not(),
    });
  const crossed = mayCross(media) || media.hasHidden ? crossTo(float(HORIZON)) : undefined;
  const clearing = crossed ? clearingOf(crossed) : noClearing();
  const fogStart = startOfMedium(clearing);
  if (media.fog && media.interiors) rows.write({ fogStart });
  const inFog = distanceInFog(media, rows, bounce, { ...ray, start: fogStart });
  const hits = crossed ?? world.trace({ ...ray, far: reachOf(context, rows, bounce, inFog), anyHit: uniform(0) });
  if (mayCollide(media) && looksBehind(context)) keepBehind(context, rows, bounce, ray, hits, clearing);
  const { object, distance, primitiveId, faults } = mayCollide(media)
    ? collide(context, rows, bounce, ray, hits, inFog, clearing)
    : hits;
  rows.write({ distance, primitiveId, faults, ...(crossed && { origin: crossed.origin }) });
  if (crossed && media.interiors) {
    const inside = ({ innerRanks, outerRanks, transmittance }: Crossed) => ({ innerRanks, outerRanks, transmittance });
    const arrival = variables(inside(crossed));
    // The same dice take a ray through the same surfaces again, but only as far as its collision.
    const collides = mayCollide(media) ? object.equals(collisionNumber(context)) : truth(false);
    when(collides, () => arrival.setWhere(collides, inside(crossTo(select(collides, distance, -1)))));
    const { transmittance, ...ranks } = arrival.get();
    rows.write({
      ...ranks,
      throughput: hasHistory ? rows.read('throughput').throughput.times(transmittance) : transmittance,
    });
  }
  return object;
}
