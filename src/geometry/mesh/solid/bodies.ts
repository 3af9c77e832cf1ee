/** A body is all the shells of a mesh that share a material. Paths keep track of each body's inside by itself. */
import { DisjointSets } from '../../../support/disjoint-sets.js';
import { triple } from '../../../support/schemas.js';
import type { Box } from '../../box.js';
import type { Mesh } from '../mesh.js';
import type { Shells } from './shells.js';

export interface Body {
  /** The least label of its materials. */
  readonly label: number;
  readonly bounds: Box;
}

/** Each label's body. A label that is only on sheets has none. */
export type Bodies = readonly (Body | undefined)[];

export function bodiesOf(
  { positions, indices, labels }: Mesh,
  { ofTriangle, volumes, count }: Shells,
  labelCount: number,
): Bodies {
  const sets = new DisjointSets(labelCount);
  const firstLabels = new Int32Array(count).fill(-1);
  const forEachEnclosing = (visit: (triangle: number, label: number) => void): void => {
    for (let triangle = 0; triangle < ofTriangle.length; triangle++)
      if (volumes[ofTriangle[triangle]] !== 0) visit(triangle, labels?.[triangle] ?? 0);
  };
  forEachEnclosing((triangle, label) => {
    if (firstLabels[ofTriangle[triangle]] < 0) firstLabels[ofTriangle[triangle]] = label;
    sets.join(firstLabels[ofTriangle[triangle]], label);
  });
  const bodies: Body[] = [];
  forEachEnclosing((triangle, own) => {
    const label = sets.rootOf(own);
    bodies[label] ??= { label, bounds: { low: triple(() => Infinity), high: triple(() => -Infinity) } };
    const { low, high } = bodies[label].bounds as Record<keyof Box, number[]> & Box;
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      for (let axis = 0; axis < 3; axis++) {
        low[axis] = Math.min(low[axis], positions[3 * indices[corner] + axis]);
        high[axis] = Math.max(high[axis], positions[3 * indices[corner] + axis]);
      }
    }
  });
  return Array.from({ length: labelCount }, (_, label) => bodies[sets.rootOf(label)]);
}
