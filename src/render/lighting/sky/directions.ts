/** Latitude and longitude. A place is a share of the way round, and of the way down from +y. The middle is −z. */
import type { Field, Integer } from '../../../field/algebra.js';
import { length } from '../../../field/compounds/norm.js';
import { Vector } from '../../../field/vector.js';
import type { SamplePoint } from '../../../material/sample-point.js';

/** `turn` is about y, as a share of a full one. */
export function placeOf({ x, y, z }: Vector, turn = 0): SamplePoint {
  const across = x
    .atan2(z.negate())
    .over(2 * Math.PI)
    .plus(0.5 + turn);
  return [across.minus(across.floor()), length([x, z]).atan2(y).over(Math.PI)];
}

export function directionAt([across, down]: SamplePoint, turn = 0): Vector {
  const heading = across.minus(0.5 + turn).times(2 * Math.PI);
  const descent = down.times(Math.PI);
  return Vector.of([heading.sin().times(descent.sin()), descent.cos(), heading.cos().times(descent.sin()).negate()]);
}

/** Which of `count` equal cells holds one coordinate of a place. */
export const cellOf = (share: Field, count: number): Integer =>
  share
    .times(count)
    .clamp(0, count - 1)
    .toInteger();

/** The pdf over solid angle, where the pdf over places is `density`. */
export const pdfTowards = ({ x, z }: Vector, density: Field): Field =>
  density.over(2 * Math.PI ** 2).over(length([x, z]).max(1e-9));
