/** Everything that an integrator needs to know about a hit, in world space. */
import { type Field, float, type Integer, type Mask, select, sum } from '../field/algebra.js';
import { type Uniform, uniform } from '../field/kernel/lanes.js';
import { either, type OutputsOf } from '../field/kernel/signature.js';
import { variable, vectorVariable, when } from '../field/kernel/statements.js';
import { applyMatrix, applyTranspose, type Matrix, Vector } from '../field/vector.js';
import { perpendiculars } from '../geometry/basis.js';
import { COMPUTE_INTERACTION } from '../geometry/geometry.js';
import {
  type ObjectRecord,
  objectFromWorld,
  wholeFromWorld,
  worldFromObject,
  worldFromWhole,
} from '../geometry/object-record.js';
import type { World } from '../geometry/world.js';
import { type Bsdf, bsdfOf } from '../material/lobes/lobe.js';
import { fieldsOf } from '../material/material.js';
import { evaluateMaterial, evaluatePermeability, type MaterialConstants } from '../material/procedure.js';
import type { Properties } from '../material/properties.js';
import type { Ray } from './camera.js';

export interface Surroundings {
  readonly world: World;
  readonly materialConstants: MaterialConstants;
}

/** A shaded hit. All its normals are unit vectors on the viewer's side. */
export interface SurfaceInteraction {
  readonly position: Vector;
  readonly faceNormal: Vector;
  /** The interpolated normal, before `bump`. The shading normal, after it, is the BSDF's. */
  readonly smoothNormal: Vector;
  readonly bsdf: Bsdf;
  readonly emission: Vector;
  /** As the material gave them, before any clamp. */
  readonly properties: Properties<'scattering' | 'finish' | 'hit'>;
  /** The ray cone's width here. It is negative once neighbouring samples' rays have crossed. */
  readonly width: Field;
  /** Where the ray met the surface from inside its object. */
  readonly isInside: Mask;
  /** False where an expression gave NaN or infinity. */
  readonly isFinite: Mask;
  /** Where a ray must start so as not to hit this surface again: just off it, on the far side where `isTransmitted`. */
  spawnOrigin(isTransmitted: Mask): Vector;
  /** The angle through which the normal turns across `width`. It is positive where the surface bulges. */
  turning(): Field;
  permeability(): Properties<'permeability'>;
}

/** The error in a point, as a share of the largest number that went into it: several units in the last place. */
const RELATIVE_ERROR = 1e-6;
/** A lift of less than this share of the hit's distance from its object's origin is not worth a ray to check. */
const LEAST_CHECKED_LIFT = 5e-4;
/** The shading normal's cosine to the viewer is kept above this share of the true surface's. */
const LEAST_FACING = 0.25;
/** A normal that bump or smoothing has turned from the viewer would shade as a black patch, so it is bent back. */
function facing(normal: Vector, faceNormal: Vector, toViewer: Vector): Vector {
  const shortfall = faceNormal.dot(toViewer).times(LEAST_FACING).minus(normal.dot(toViewer));
  const bent = vectorVariable(normal);
  const isTurned = shortfall.greaterThan(0);
  when(isTurned, () => bent.setWhere(isTurned, normal.plus(toViewer.times(shortfall)).normalize()));
  return bent.get();
}

const absolute = ([x, y, z]: Matrix): Matrix => [x.abs(), y.abs(), z.abs()];

/** Shortens the shadow terminator's `lift` where another surface lies so close that a ray would start beyond it. */
function clearLift(world: World, start: Vector, lift: Vector, size: Field): Vector {
  const isChecked = lift.largestMagnitude().greaterThan(size.times(LEAST_CHECKED_LIFT));
  const share = variable(float(1));
  when(isChecked, () => {
    const hit = world.trace({ origin: start, direction: lift, far: select(isChecked, 1, -1), anyHit: uniform(0) });
    share.setWhere(hit.object.equals(0).not(), hit.distance.over(2));
  });
  return lift.times(share.get());
}

interface ObjectFrame {
  readonly toObject: Matrix;
  readonly toWorld: Matrix;
  readonly origin: Vector;
}

type LocalHit = OutputsOf<typeof COMPUTE_INTERACTION>;

/** The hit in the space of the whole object, where its material is. Only a nested instance has another space. */
function inWholeSpace(
  object: ObjectRecord,
  local: LocalHit,
  offset: Vector,
  outward: Vector,
): Pick<LocalHit, 'position' | 'normal'> {
  const position = vectorVariable(local.position);
  const normal = vectorVariable(local.normal);
  when(object.isNested, () => {
    position.set(object.originInWhole.plus(applyMatrix(wholeFromWorld(object), offset)));
    normal.set(applyTranspose(worldFromWhole(object), outward).normalize());
  });
  return { position: position.get(), normal: normal.get() };
}

/**
 * How far, in object space, rounding may have put a hit from its surface. Only the error across the surface counts, so
 * a floor that is far from its own origin still takes contact shadows.
 */
function roundingError({ toObject, toWorld, origin }: ObjectFrame, local: LocalHit, distance: Field): Field {
  const magnitudes = applyMatrix(absolute(toWorld), local.position.abs())
    .plus(origin.abs())
    .plus(distance.times(RELATIVE_ERROR));
  return local.faceNormal
    .abs()
    .dot(applyMatrix(absolute(toObject), magnitudes))
    .times(RELATIVE_ERROR);
}

/** Shades the hit at `distance` along `ray`, on the object whose record is at `address`. */
export function computeInteraction(
  { world, materialConstants }: Surroundings,
  address: Uniform,
  ray: Ray,
  distance: Field,
  primitiveId: Integer,
  shade: typeof evaluateMaterial = evaluateMaterial,
): SurfaceInteraction {
  const object = world.objectAt(address);
  const frame = { toObject: objectFromWorld(object), toWorld: worldFromObject(object), origin: object.origin };
  const { toObject, toWorld, origin } = frame;
  const worldNormal = (normal: Vector): Vector => {
    const carried = applyTranspose(toObject, normal);
    return world.isRigid ? carried : carried.normalize();
  };

  const localOrigin = applyMatrix(toObject, ray.origin.minus(origin));
  const direction = applyMatrix(toObject, ray.direction);
  const error = localOrigin.largestMagnitude().times(RELATIVE_ERROR);
  const localHitAt = (position: Vector): LocalHit =>
    COMPUTE_INTERACTION.call(object.computeInteraction, { data: object.data, position, direction, primitiveId, error });
  const local = localHitAt(localOrigin.plus(direction.times(distance)));
  // The hit is kept as an offset from the object's origin for as long as can be, since that has the most digits.
  const offset = applyMatrix(toWorld, local.position);
  const outward = worldNormal(local.normal);
  const width = ray.width.plus(ray.spread.times(distance));

  const inWhole = inWholeSpace(object, local, offset, outward);
  const drift = inWhole.normal.dot(object.drift).times(error.min(local.clearance).plus(object.slack));
  const hit = {
    position: inWhole.position.plus(inWhole.normal.times(drift)),
    normal: inWhole.normal,
    object: address,
    worldNormal: outward,
    direction: ray.direction,
    width: width.abs(),
    spread: ray.spread,
    primitiveId,
  };
  const { bumped: bumpedInObject, ...properties } = shade(object.material, hit, materialConstants);

  const isInside = local.faceNormal.dot(direction).greaterThan(0);
  const side = select(isInside, -1, 1);
  const faceNormal = worldNormal(local.faceNormal).times(side);
  const smoothNormal = outward.times(side);
  const toViewer = ray.direction.negate();
  const bumped = materialConstants.isFlat
    ? smoothNormal
    : applyTranspose(wholeFromWorld(object), bumpedInObject).normalize().times(side);

  const height = local.clearance.plus(roundingError(frame, local, distance));
  const clearance = applyMatrix(toWorld, local.faceNormal.times(height.times(side)));
  const start = origin.plus(offset.plus(clearance));
  const { lift } = either(
    object.hasLift,
    () => ({ lift: clearLift(world, start, applyMatrix(toWorld, local.lift), offset.largestMagnitude()) }),
    () => ({ lift: Vector.all(0) }),
  );

  const turningAlong = (tangent: Vector): Field => {
    const beside = localHitAt(local.position.plus(applyMatrix(toObject, tangent.times(width))));
    return worldNormal(beside.normal).dot(tangent).times(side).over(2);
  };
  const directions = {
    normal: facing(bumped, faceNormal, toViewer),
    toViewer,
    coatNormal: () => facing(smoothNormal, faceNormal, toViewer),
    fromObject: (direction: Vector) => applyMatrix(worldFromWhole(object), direction),
  };
  return {
    position: origin.plus(offset),
    faceNormal,
    smoothNormal,
    bsdf: bsdfOf(properties, directions, isInside),
    emission: properties.emission,
    properties,
    width,
    isInside,
    isFinite: sum([bumpedInObject, ...Object.values(properties)].flatMap(fieldsOf)).isFinite(),
    spawnOrigin: (isTransmitted) =>
      origin.plus(offset.plus(Vector.select(isTransmitted, clearance.negate(), clearance.plus(lift)))),
    turning: () => sum(perpendiculars(outward).map(turningAlong)),
    permeability: () => evaluatePermeability(object.material, hit),
  };
}
