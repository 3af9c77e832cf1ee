import * as z from 'zod';
import { float, select } from '../../field/algebra.js';
import { boxDistance } from '../../field/compounds/box-distance.js';
import { Vector } from '../../field/vector.js';
import { extent, perAxis, triple } from '../../support/schemas.js';
import { centeredBox, faceNormal, inverseOf, spanInBox } from '../box.js';
import { hitOnSpan } from '../geometry.js';
import { boxMeanNormal, edgeReachOf } from '../mean-normals/closed-forms.js';
import { meshOfBox } from './lathe.js';
import { type ClosedForm, defineShape, type ShapeContext } from './shape.js';

export const roundingSchema = z.number().min(0).default(0).describe('The radius to which the edges are rounded.');

export function checkRounding(rounding: number, half: readonly number[], refuse: ShapeContext['refuse']): void {
  const most = Math.min(...half);
  if (rounding > most) refuse('rounding', `a rounding of ${rounding} does not fit in the shape. Use at most ${most}.`);
}

const form: ClosedForm = {
  name: 'box',
  intersect: (origin, direction, half) => hitOnSpan(spanInBox(origin, inverseOf(direction), half.negate(), half)),
  computeInteraction(position, half) {
    const normal = faceNormal(position, half);
    const onFace = normal.map((part, axis) =>
      select(part.equals(0), position.parts[axis], part.times(half.parts[axis])),
    );
    return { position: onFace, normal };
  },
  meanNormal: (position, half, cell) => boxMeanNormal(position, half, edgeReachOf(cell)),
};

export const box = defineShape({
  summary: 'a block about the origin',
  keys: {
    size: z
      .union([extent, z.tuple([extent, extent, extent])])
      .default([2, 2, 2])
      .describe('The full width, height and depth, or one number for a cube.'),
    rounding: roundingSchema,
  },
  create({ size, rounding }, { position, refuse }) {
    const half = triple((axis) => perAxis(size)[axis] / 2);
    checkRounding(rounding, half, refuse);
    return {
      kind: 'solid',
      field: boxDistance(position.abs().parts.map((part, axis) => part.minus(half[axis] - rounding))).minus(rounding),
      meanNormal: (cell) => boxMeanNormal(position, Vector.of(half), edgeReachOf(float(cell), rounding)),
      bounds: centeredBox(half),
      creaseDepth: rounding,
      tessellate: rounding === 0 ? () => meshOfBox(centeredBox(half)) : undefined,
      exact: rounding === 0 ? { form, size: half } : undefined,
    };
  },
});
