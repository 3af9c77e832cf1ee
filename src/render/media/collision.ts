/** A point at which a ray has collided with a volume or with the fog. */
import { type Field, float, type Integer, type Mask, sum, truth } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import type { Ray } from '../camera.js';
import type { Media } from './media.js';
import type { Look } from './volumes.js';

export interface Collision extends Look {
  readonly position: Vector;
  /** The direction of the ray that led here, and its cone's width. */
  readonly heading: Vector;
  readonly width: Field;
  readonly isInVolume: Mask;
  /** False in fog whose halos have the light of the lamps already. */
  readonly takesLamps: Mask;
  /** False where an expression gave NaN or infinity. */
  readonly isFinite: Mask;
}

/** `volume` is a volume's number, or 0 for the fog. */
export function collisionAt(
  { fog, volumes, halos }: Pick<Media, 'fog' | 'volumes' | 'halos'>,
  ray: Ray,
  distance: Field,
  volume: Integer,
): Collision {
  const position = ray.origin.plus(ray.direction.times(distance));
  const isInVolume = volume.equals(0).not();
  const ofFog = {
    color: Vector.of(fog?.color ?? [0, 0, 0]),
    emission: Vector.all(0),
    anisotropy: float(fog?.anisotropy ?? 0),
  };
  const { color, emission, anisotropy } = volumes?.lookAt(isInVolume, volume, position, ofFog) ?? ofFog;
  return {
    position,
    heading: ray.direction,
    width: ray.width.plus(ray.spread.times(distance)).abs(),
    color: color.map((part) => part.clamp()),
    emission,
    anisotropy,
    isInVolume,
    takesLamps: halos ? isInVolume : truth(true),
    isFinite: sum(color.plus(emission).parts).isFinite(),
  };
}
