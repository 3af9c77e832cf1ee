/** Everything that an integrator needs to know about a hit, in world space. */
import { type Field, type Integer, type Mask, select, sum } from '../field/algebra.js';
import type { Uniform } from '../field/kernel/lanes.js';
import { transform, transformByTranspose, type Vector } from '../field/vector.js';
import { DESCRIBE } from '../geometry/geometry.js';
import { OBJECT, objectFromWorld, worldFromObject } from '../geometry/world.js';
import type { CameraRay } from './camera.js';
import { evaluateMaterial, type Properties } from './material.js';

/** All its normals are unit vectors on the viewer's side. */
export interface Surface {
  readonly position: Vector;
  /** Just off the surface, where a ray can start without hitting it again. */
  readonly departure: Vector;
  readonly toViewer: Vector;
  readonly smoothNormal: Vector;
  /** After `bump`. */
  readonly shadingNormal: Vector;
  readonly material: Properties;
  /** False where an expression gave NaN or infinity. */
  readonly isFinite: Mask;
}

/** The error in a point, as a share of the largest number that went into it: several units in the last place. */
const RELATIVE_ERROR = 1e-6;
/** The shading normal's cosine to the viewer is kept above this share of the true surface's. */
const LEAST_FACING = 0.25;

/** A normal that bump or smoothing has turned from the viewer would shade as a black patch, so it is bent back. */
function facing(normal: Vector, faceNormal: Vector, toViewer: Vector): Vector {
  const shortfall = faceNormal.dot(toViewer).times(LEAST_FACING).minus(normal.dot(toViewer));
  return normal.plus(toViewer.times(shortfall.max(0))).normalize();
}

export function surfaceAt(address: Uniform, ray: CameraRay, distance: Field, part: Integer): Surface {
  const object = OBJECT.at(address);
  const [toObject, toWorld, { origin }] = [objectFromWorld(object), worldFromObject(object), object];
  const [localOrigin, localDirection] = [
    transform(toObject, ray.origin.minus(origin)),
    transform(toObject, ray.direction),
  ];
  const local = DESCRIBE.call(object.describe, {
    data: object.data,
    position: localOrigin.plus(localDirection.times(distance)),
    direction: localDirection,
    part,
    error: localOrigin.largestMagnitude().times(RELATIVE_ERROR),
  });

  const worldNormal = (normal: Vector): Vector => transformByTranspose(toObject, normal).normalize();
  const material = evaluateMaterial({
    object: address,
    position: local.position,
    normal: local.normal,
    worldNormal: worldNormal(local.normal),
    direction: ray.direction,
    width: ray.width.plus(ray.spread.times(distance)),
  });

  const side = select(local.faceNormal.dot(localDirection).greaterThan(0), -1, 1);
  const faceNormal = worldNormal(local.faceNormal).times(side);
  const toViewer = ray.direction.negate();
  const offset = transform(toWorld, local.departure);
  const clearance = offset.largestMagnitude().plus(origin.largestMagnitude()).plus(distance.times(RELATIVE_ERROR));
  const { color, emission, bumped, roughness, specular, metallic } = material;
  return {
    position: origin.plus(transform(toWorld, local.position)),
    departure: origin.plus(offset).plus(faceNormal.times(clearance.times(RELATIVE_ERROR))),
    toViewer,
    smoothNormal: worldNormal(local.normal).times(side),
    shadingNormal: facing(worldNormal(bumped).times(side), faceNormal, toViewer),
    material,
    isFinite: sum([...color.plus(emission).plus(bumped).parts, roughness, specular, metallic]).isFinite(),
  };
}
