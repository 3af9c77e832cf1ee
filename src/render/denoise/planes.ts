/** A tile of an image in a thread's scratch memory, with a plane for each channel, so that four pixels in a row are one vector. */

import { Field, sum } from '../../field/algebra.js';
import { LANES, type Uniform, uniform, WORD_BYTES } from '../../field/kernel/lanes.js';
import { forRange, load, scratch, store } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { ALBEDO_OFFSET } from '../layers.js';
import { APRON, PLANE_BYTES, STRIDE, TILE } from './tile.js';

/** The distance in bytes to the pixel `right` and `down` from another. */
export const stepOf = (right: number, down: number): number => (down * STRIDE + right) * WORD_BYTES;

/** A pixel is named by the address of the one that is `APRON` up and to the left, so that no offset is negative. */
const offsetOf = (plane: number, right: number, down: number): number =>
  plane * PLANE_BYTES + stepOf(APRON + right, APRON + down);

export class Plane {
  constructor(readonly index: number) {}

  at(pixel: Uniform, right = 0, down = 0): Field {
    return load(Field, pixel, offsetOf(this.index, right, down));
  }

  set(pixel: Uniform, value: Field): void {
    store(pixel, value, offsetOf(this.index, 0, 0));
  }

  /** The sum over the square that reaches `radius` each way. */
  sumAround(pixel: Uniform, radius: number): Field {
    return spanOf(radius)
      .flatMap((down) => spanOf(radius).map((right) => this.at(pixel, right, down)))
      .reduce((total, value) => total.plus(value));
  }
}

export const spanOf = (radius: number): number[] => Array.from({ length: 2 * radius + 1 }, (_, i) => i - radius);

export const vectorAt = (planes: readonly Plane[], pixel: Uniform): Vector =>
  Vector.each((axis) => planes[axis].at(pixel));

/** What grey light is divided by. */
export const greyAlbedoAt = (albedo: readonly Plane[], pixel: Uniform): Field =>
  sum(vectorAt(albedo, pixel).parts).over(3).plus(ALBEDO_OFFSET);

export function setAll(planes: readonly Plane[], pixel: Uniform, values: readonly Field[]): void {
  for (const [i, value] of values.entries()) planes[i].set(pixel, value);
}

/** Runs `body` for each four pixels of the tile, and of a margin of `across` and `down` around it. */
export function forEachPixel(body: (pixel: Uniform) => void, across = 0, down = across): void {
  forRange(uniform(stepOf(0, TILE + 2 * down)), stepOf(0, 1), (row) =>
    forRange(uniform(stepOf(TILE + 2 * across, 0)), stepOf(LANES, 0), (column) =>
      body(scratch(0).plus(row).plus(column).minus(stepOf(across, down))),
    ),
  );
}
