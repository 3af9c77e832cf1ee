import * as z from 'zod';
import { point, scalarFormula } from '../../support/schemas.js';
import { defineShape } from './shape.js';

export const implicit = defineShape({
  summary: 'the places where an expression is negative',
  keys: {
    field: scalarFormula.describe('An expression of p that is negative inside.'),
    bounds: z
      .tuple([point, point])
      .refine(
        ([low, high]) => low.every((part, axis) => part < high[axis]),
        'the first corner must be below the second on every axis. Write [[least x, y, z], [greatest x, y, z]].',
      )
      .describe(
        'The lowest and the highest corner of a box around the shape. Where the shape reaches the box, it is cut off flat.',
      ),
  },
  create: ({ field, bounds: [low, high] }, context) => ({
    kind: 'solid',
    field: context.field('field', field),
    bounds: { low, high },
    isCut: true,
    isFree: true,
    creaseDepth: 0,
  }),
});
