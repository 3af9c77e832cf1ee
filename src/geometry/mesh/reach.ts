/** How far a mesh reaches in a direction, which stands it on a floor and fits a camera to it. */
import { vec3 } from 'gl-matrix';
import type { Triple } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import { cornersOf } from '../box.js';
import { type Transform, UNMOVED } from '../transform.js';
import { type Arrangement, MOST_VISITED } from './arrange.js';
import { boundsOfPoints } from './mesh.js';

/** A support function: the greatest dot product of `direction` with any point of a shape. */
export type Reach = (direction: Triple) => number;

export const reachOfPoints =
  (points: ArrayLike<number>): Reach =>
  ([x, y, z]) => {
    let most = -Infinity;
    for (let i = 0; i < points.length; i += 3)
      most = Math.max(most, x * points[i] + y * points[i + 1] + z * points[i + 2]);
    return most;
  };

export const transformedReach =
  (reach: Reach, { worldFromObject: matrix, origin }: Transform): Reach =>
  (direction) => {
    const [x, y, z] = direction;
    const inner = triple((axis) => x * matrix[3 * axis] + y * matrix[3 * axis + 1] + z * matrix[3 * axis + 2]);
    return reach(inner) + vec3.dot(direction, origin);
  };

export function reachOf({ prototypes }: Arrangement): Reach {
  const measure: Reach = (direction) => {
    let most = -Infinity;
    for (const { mesh, transforms = [UNMOVED] } of prototypes) {
      const isTooMany = transforms.length > 1 && transforms.length * mesh.positions.length > 3 * MOST_VISITED;
      const own = reachOfPoints(isTooMany ? cornersOf(boundsOfPoints(mesh.positions)).flat() : mesh.positions);
      for (const transform of transforms) most = Math.max(most, transformedReach(own, transform)(direction));
    }
    return most;
  };
  // Many objects may share the mesh, and those that turn only about y all ask for one direction.
  const known = new Map<string, number>();
  return (direction) => {
    const key = String(direction);
    if (!known.has(key)) known.set(key, measure(direction));
    return known.get(key) as number;
  };
}
