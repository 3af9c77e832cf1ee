/** Rays between a coarse mesh and the one object that it stands for. */

import { type Field, float, type Integer, integer, type Mask, select, truth } from '../../../field/algebra.js';
import { forEachDistinct } from '../../../field/kernel/each-lane.js';
import { laneNumbers, type Uniform, uniform } from '../../../field/kernel/lanes.js';
import type { Program } from '../../../field/kernel/program.js';
import { variables } from '../../../field/kernel/signature.js';
import { forRange, variable, when } from '../../../field/kernel/statements.js';
import { applyMatrix, type Vector } from '../../../field/vector.js';
import { INTERSECT } from '../../../geometry/geometry.js';
import { type ObjectRecord, objectFromWorld } from '../../../geometry/object-record.js';
import { FIND_PART } from '../../../geometry/parts.js';
import { sampleCosineHemisphere } from '../../../material/lobes/diffuse.js';
import { pointInDimension } from '../../../render/sampler.js';
import type { SurfaceInteraction, Surroundings } from '../../../render/surface-interaction.js';
import { computeInteraction } from '../../../render/surface-interaction.js';

/** Rays start this share of their reach above a surface that they must find. */
const HEAD_START = 0.02;
/** For each of a texel's four samples. */
const OCCLUSION_RAYS = 8;

/** A ray that meets the surface from outside, at `distance`. `part` counts from the object's own record. */
export type Sighting = {
  origin: Vector;
  direction: Vector;
  distance: Field;
  primitiveId: Integer;
  part: Integer;
  isFound: Mask;
};

const inObject = (object: ObjectRecord, point: Vector): Vector =>
  applyMatrix(objectFromWorld(object), point.minus(object.origin));

function cast(object: ObjectRecord, origin: Vector, direction: Vector, far: Field, anyHit = 0) {
  const ray = { origin: inObject(object, origin), direction: applyMatrix(objectFromWorld(object), direction) };
  const { distance, primitiveId } = INTERSECT.call(object.intersect, {
    ...ray,
    data: object.data,
    far,
    anyHit: uniform(anyHit),
  });
  return { origin, distance, primitiveId, isFound: distance.atMost(far) };
}

/** The nearest point of the surface on the line along `normal`, above or below `position`. */
export function sightSurface(
  object: ObjectRecord,
  lanes: Mask,
  position: Vector,
  normal: Vector,
  reach: Field,
): Sighting {
  const direction = normal.negate();
  const lead = reach.times(HEAD_START);
  const from = (height: Field): Vector => position.plus(normal.times(height.plus(lead)));
  const below = cast(object, from(float(0)), direction, select(lanes, reach, -1));
  const nearest = variables(below);
  const depth = select(below.isFound, below.distance.minus(lead), reach);
  const mayBeAbove = lanes.and(depth.greaterThan(lead));
  when(mayBeAbove, () => {
    const above = cast(object, position, normal, select(mayBeAbove, depth, -1));
    when(above.isFound, () => {
      const far = select(above.isFound, lead.times(2), -1);
      nearest.setWhere(above.isFound, cast(object, from(select(above.isFound, above.distance, 0)), direction, far));
    });
  });
  const { origin, isFound, ...hit } = nearest.get();
  const distance = select(isFound, hit.distance, 0);
  const primitiveId = isFound.choose(hit.primitiveId, integer(0));
  const part = variable(integer(0));
  when(object.findPart, () => {
    const place = inObject(object, origin.plus(direction.times(distance)));
    part.set(FIND_PART.call(object.findPart, { data: object.partData, position: place, primitiveId }).label);
  });
  return { origin, direction, distance, primitiveId, part: part.get(), isFound };
}

/** The share of even light that the object itself does not hide within `range`. `key` stands for the texel. */
export function opennessAt(
  object: ObjectRecord,
  lanes: Mask,
  hit: SurfaceInteraction,
  range: Field,
  key: Integer,
): Field {
  const origin = hit.spawnOrigin(truth(false));
  const open = variable(float(0));
  forRange(uniform(OCCLUSION_RAYS), 1, (ray) => {
    const point = pointInDimension(key, ray.times(4).splat().plus(laneNumbers()), integer(0));
    const { isFound } = cast(
      object,
      origin,
      sampleCosineHemisphere(hit.smoothNormal, point),
      select(lanes, range, -1),
      1,
    );
    open.set(open.get().plus(select(isFound, 0, 1 / OCCLUSION_RAYS)));
  });
  return open.get();
}

/** Shades what a sighting of the object `number` found, once for each of its parts. `width` is the distance between samples. */
export function forEachSighted(
  program: Program,
  surroundings: Surroundings,
  { number, width }: { number: Uniform; width: Field },
  sighting: Sighting,
  body: (hit: ReturnType<typeof computeInteraction>, lanes: Mask) => void,
): void {
  forEachDistinct(program, sighting.isFound, sighting.part, (part, lanes) => {
    const record = surroundings.world.recordOf(number.plus(part));
    const ray = { ...sighting, width, spread: float(0) };
    body(computeInteraction(surroundings, record, ray, sighting.distance, sighting.primitiveId), lanes);
  });
}
