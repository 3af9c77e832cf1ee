import { Vector } from '../../field/vector.js';
import { centeredBox } from '../box.js';
import { hitAt } from '../geometry.js';
import { meshOfBox } from './lathe.js';
import { type ClosedForm, defineShape } from './shape.js';

/** A displaced plane ends at this distance, where float32 can no longer tell one bump from the next. */
const DISPLACED_REACH = 1e6;
export const PLANE_BOUNDS = centeredBox([DISPLACED_REACH, 0, DISPLACED_REACH]);
const UP = Vector.of([0, 1, 0]);

const form: ClosedForm = {
  name: 'plane',
  intersect: (origin, direction) => hitAt(origin.y.over(direction.y).negate()),
  computeInteraction: ({ x, z }) => ({ position: Vector.of([x, 0, z]), normal: UP }),
  meanNormal: () => UP,
};

export const plane = defineShape({
  summary: 'the endless floor y = 0, facing up',
  keys: {},
  create: (_, { position }) => ({
    kind: 'solid',
    field: position.y,
    normal: UP,
    meanNormal: () => UP,
    bounds: PLANE_BOUNDS,
    isEndless: true,
    tessellate: (_, { low, high }) =>
      meshOfBox({ low: [low[0], Math.min(low[1], low[1] - high[1]), low[2]], high: [high[0], 0, high[2]] }),
    exact: { form, size: [0, 0, 0] },
  }),
});
