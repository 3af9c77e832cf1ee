/** A point at which a ray has collided with a volume or with the fog. */
import { type Field, float, type Integer, type Mask, sum } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import type { Ray } from '../camera.js';
import type { Media } from './media.js';
import type { Look } from './volumes.js';

export interface Collision extends Look {
  readonly position: Vector;
  /** The direction of the ray that led here, and its cone's width. */
  readonly heading: Vector;
  readonly width: Field;
  /** False where an expression gave NaN or infinity. */
  readonly isFinite: Mask;
}

/** `volume` is a volume's number, or 0 for the fog. */
export function collisionAt({ fog, volumes }: Media, ray: Ray, distance: Field, volume: Integer): Collision {
  const position = ray.origin.plus(ray.direction.times(distance));
  const ofFog = {
    color: Vector.of(fog?.color ?? [0, 0, 0]),
    emission: Vector.all(0),
    anisotropy: float(fog?.anisotropy ?? 0),
  };
  const { color, emission, anisotropy } = volumes?.lookAt(volume.equals(0).not(), volume, position, ofFog) ?? ofFog;
  return {
    position,
    heading: ray.direction,
    width: ray.width.plus(ray.spread.times(distance)).abs(),
    color: color.map((part) => part.clamp()),
    emission,
    anisotropy,
    isFinite: sum(color.plus(emission).parts).isFinite(),
  };
}
