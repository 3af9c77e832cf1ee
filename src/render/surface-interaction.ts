/** Everything that an integrator needs to know about a hit, in world space. */
import { type Field, float, type Integer, type Mask, select, sum } from '../field/algebra.js';
import { type Uniform, uniform } from '../field/kernel/lanes.js';
import { either } from '../field/kernel/signature.js';
import { variable, vectorVariable, when } from '../field/kernel/statements.js';
import { applyMatrix, applyTranspose, type Matrix, Vector } from '../field/vector.js';
import { COMPUTE_INTERACTION } from '../geometry/geometry.js';
import { objectFromWorld, wholeFromWorld, worldFromObject, worldFromWhole } from '../geometry/object-record.js';
import type { World } from '../geometry/world.js';
import { perpendiculars } from './basis.js';
import type { Ray } from './camera.js';
import { evaluateMaterial, type MaterialConstants, type Properties } from './material.js';
import type { Bsdf } from './scattering/lobe.js';

export interface Surroundings {
  readonly world: World;
  readonly materialConstants: MaterialConstants;
}

/** All its normals are unit vectors on the viewer's side. */
export interface SurfaceInteraction {
  readonly position: Vector;
  readonly faceNormal: Vector;
  /** Before `bump`. The one after it is the BSDF's. */
  readonly smoothNormal: Vector;
  readonly bsdf: Bsdf;
  readonly emission: Vector;
  /** The distance between neighbouring samples' rays here. It is negative once they have crossed. */
  readonly width: Field;
  /** False where an expression gave NaN or infinity. */
  readonly isFinite: Mask;
  /** Just off the surface, on the far side where `isTransmitted`, so that a ray from there does not hit it again. */
  spawnOrigin(isTransmitted: Mask): Vector;
  /** The angle through which the normal turns across `width`. It is positive where the surface bulges. */
  turning(): Field;
}

/** The error in a point, as a share of the largest number that went into it: several units in the last place. */
const RELATIVE_ERROR = 1e-6;
/** A lift of less than this share of the hit's distance from its object's origin is not worth a ray to check. */
const LEAST_CHECKED_LIFT = 5e-4;
/** The shading normal's cosine to the viewer is kept above this share of the true surface's. */
const LEAST_FACING = 0.25;
/** Sharper facets than this cannot be told apart in float32. */
const LEAST_ROUGHNESS = 0.01;
/** At an index of 1, a refracted ray would say nothing of its facet. */
const LEAST_INDEX = 1.0005;

/** A normal that bump or smoothing has turned from the viewer would shade as a black patch, so it is bent back. */
function facing(normal: Vector, faceNormal: Vector, toViewer: Vector): Vector {
  const shortfall = faceNormal.dot(toViewer).times(LEAST_FACING).minus(normal.dot(toViewer));
  const bent = vectorVariable(normal);
  const isTurned = shortfall.greaterThan(0);
  when(isTurned, () => bent.setWhere(isTurned, normal.plus(toViewer.times(shortfall)).normalize()));
  return bent.get();
}

function bsdfOf(material: Properties, normal: Vector, toViewer: Vector, isInside: Mask): Bsdf {
  const index = material.ior.max(LEAST_INDEX);
  return {
    normal,
    toViewer,
    color: material.color.map((channel) => channel.max(0)),
    roughness: material.roughness.clamp(LEAST_ROUGHNESS, 1),
    specular: material.specular.clamp(),
    metallic: material.metallic.clamp(),
    transmission: material.transmission.clamp(),
    eta: select(isInside, index.reciprocal(), index),
  };
}

const absolute = ([x, y, z]: Matrix): Matrix => [x.abs(), y.abs(), z.abs()];

/** `lift`, shortened where another surface lies so close that a ray would start on its far side. */
function clearLift(world: World, start: Vector, lift: Vector, size: Field): Vector {
  const isChecked = lift.largestMagnitude().greaterThan(size.times(LEAST_CHECKED_LIFT));
  const share = variable(float(1));
  when(isChecked, () => {
    const hit = world.trace({ origin: start, direction: lift, far: select(isChecked, 1, -1), anyHit: uniform(0) });
    share.setWhere(hit.object.equals(0).not(), hit.distance.over(2));
  });
  return lift.times(share.get());
}

export function computeInteraction(
  { world, materialConstants }: Surroundings,
  address: Uniform,
  ray: Ray,
  distance: Field,
  primitiveId: Integer,
): SurfaceInteraction {
  const object = world.objectAt(address);
  const toObject = objectFromWorld(object);
  const toWorld = worldFromObject(object);
  const { origin } = object;
  const localOrigin = applyMatrix(toObject, ray.origin.minus(origin));
  const direction = applyMatrix(toObject, ray.direction);
  const error = localOrigin.largestMagnitude().times(RELATIVE_ERROR);
  const interactionAt = (position: Vector) =>
    COMPUTE_INTERACTION.call(object.computeInteraction, {
      data: object.data,
      position,
      direction,
      primitiveId: primitiveId,
      error,
    });
  const local = interactionAt(localOrigin.plus(direction.times(distance)));
  const unit = (normal: Vector): Vector => (world.isRigid ? normal : normal.normalize());
  const worldNormal = (normal: Vector): Vector => unit(applyTranspose(toObject, normal));
  const offset = applyMatrix(toWorld, local.position);
  const outward = worldNormal(local.normal);
  const width = ray.width.plus(ray.spread.times(distance));

  const [position, normal] = [local.position, local.normal].map(vectorVariable);
  when(object.isNested, () => {
    position.set(object.originInWhole.plus(applyMatrix(wholeFromWorld(object), offset)));
    normal.set(applyTranspose(worldFromWhole(object), outward).normalize());
  });
  const hit = { position: position.get(), normal: normal.get(), worldNormal: outward, direction: ray.direction };
  const material = evaluateMaterial(
    object.material,
    { ...hit, object: address, width: width.abs() },
    materialConstants,
  );

  const isInside = local.faceNormal.dot(direction).greaterThan(0);
  const side = select(isInside, -1, 1);
  const faceNormal = worldNormal(local.faceNormal).times(side);
  const smoothNormal = outward.times(side);
  const toViewer = ray.direction.negate();
  const bumped = materialConstants.isFlat
    ? smoothNormal
    : applyTranspose(wholeFromWorld(object), material.bumped).normalize().times(side);

  // Only rounding across the surface matters, so a floor that is far from its own origin still takes contact shadows.
  const magnitudes = applyMatrix(absolute(toWorld), local.position.abs())
    .plus(origin.abs())
    .plus(distance.times(RELATIVE_ERROR));
  const rounding = local.faceNormal
    .abs()
    .dot(applyMatrix(absolute(toObject), magnitudes))
    .times(RELATIVE_ERROR);
  const clearance = applyMatrix(toWorld, local.faceNormal.times(local.clearance.plus(rounding).times(side)));
  const { lift } = either(
    object.hasLift,
    () => ({
      lift: clearLift(
        world,
        origin.plus(offset.plus(clearance)),
        applyMatrix(toWorld, local.lift),
        offset.largestMagnitude(),
      ),
    }),
    () => ({ lift: Vector.all(0) }),
  );
  const { color, emission, roughness, specular, metallic, transmission } = material;
  return {
    position: origin.plus(offset),
    faceNormal,
    smoothNormal,
    bsdf: bsdfOf(material, facing(bumped, faceNormal, toViewer), toViewer, isInside),
    emission,
    width,
    isFinite: sum([
      ...color.plus(emission).plus(material.bumped).parts,
      roughness,
      specular,
      metallic,
      transmission,
    ]).isFinite(),
    spawnOrigin: (isTransmitted) =>
      origin.plus(offset.plus(Vector.select(isTransmitted, clearance.negate(), clearance.plus(lift)))),
    turning: () =>
      sum(
        perpendiculars(outward).map((tangent) => {
          const beside = interactionAt(local.position.plus(applyMatrix(toObject, tangent.times(width))));
          return worldNormal(beside.normal).dot(tangent).times(side).over(2);
        }),
      ),
  };
}
