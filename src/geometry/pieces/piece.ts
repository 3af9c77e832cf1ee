/** A piece is what a joiner would cut from one board. Its grain runs along its length. */
import { vec3 } from 'gl-matrix';
import type { Triple } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import { type Box, centerOf, halfSizeOf } from '../box.js';
import type { Transform } from '../transform.js';

/** A box that may be turned. `size` has its full length along each of its `axes`, which are unit vectors. */
export interface OrientedBox {
  readonly center: Triple;
  readonly axes: readonly Triple[];
  readonly size: Triple;
}

/** Its axes run across the grain, along it, and through its thickness. Its `number` picks its place in the log. */
export interface Piece extends OrientedBox {
  readonly number: number;
}

export interface MeshPieces {
  readonly ofTriangle: Uint32Array;
  readonly boxes: readonly OrientedBox[];
}

export const AXES: readonly Triple[] = [0, 1, 2].map((one) => triple((axis) => Number(axis === one)));

/** A side stands out if it is this many times as long as another. */
const STANDING_OUT = 1.1;

export const alignedBox = (box: Box): OrientedBox => ({
  center: centerOf(box),
  axes: AXES,
  size: triple((axis) => 2 * halfSizeOf(box)[axis]),
});

export function placedBox<Placed extends OrientedBox>(box: Placed, { worldFromObject, origin }: Transform): Placed {
  const images = box.axes.map((axis) => vec3.transformMat3([], axis, worldFromObject));
  const center = vec3.transformMat3([], box.center, worldFromObject);
  return {
    ...box,
    center: triple((axis) => center[axis] + origin[axis]),
    axes: images.map((image) => triple((axis) => image[axis] / vec3.length(image))),
    size: triple((axis) => box.size[axis] * vec3.length(images[axis])),
  };
}

/** The length of each side of `box` in the scene, where its space has these `scales`. */
export const sidesOf = ({ axes, size }: OrientedBox, scales: Triple): Triple =>
  triple((axis) => size[axis] * vec3.length(vec3.multiply([], axes[axis], scales)));

/** The axis, or its opposite if that points more the positive way. */
function forward(axis: Triple): Triple {
  const sign = Math.sign(axis.reduce((most, part) => (Math.abs(part) > Math.abs(most) ? part : most)));
  return triple((i) => sign * axis[i] + 0);
}

/** Sides that are about equal are told apart by their directions. So a cube's grain runs up, and a square slab's along x. */
export function pieceOf(box: OrientedBox, scales: Triple, number: number): Piece {
  const sides = sidesOf(box, scales);
  const longest = (among: number[], liking: Triple): number => {
    const most = Math.max(...among.map((axis) => sides[axis]));
    const likingOf = (axis: number): number => vec3.dot(liking, box.axes[axis].map(Math.abs));
    return among
      .filter((axis) => sides[axis] * STANDING_OUT >= most)
      .reduce((best, axis) => (likingOf(axis) > likingOf(best) ? axis : best));
  };
  const along = longest([0, 1, 2], [1, 2, 0]);
  const others = [0, 1, 2].filter((axis) => axis !== along);
  const across = longest(others, [2, 1, 0]);
  const order = [across, along, 3 - across - along];
  return {
    center: box.center,
    axes: order.map((axis) => forward(box.axes[axis])),
    size: triple((axis) => box.size[order[axis]]),
    number,
  };
}
