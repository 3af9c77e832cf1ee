/** Which rectangle of a noise a texture shows, and the period that makes it tile. */
import * as z from 'zod';
import { TWO_LEVEL_PERIOD } from '../../noise/families/two-level.js';
import type { FullRecipe } from '../../noise/recipe.js';
import { imageSchema, LIMITS } from '../../scene/schema.js';
import { InputError } from '../../support/input-error.js';
import { coordinate, direction, extent } from '../../support/schemas.js';
import { OFF_LATTICE, planeFacing, type Slice } from './slice.js';

const DEFAULT_SIDE = 512;
const DEFAULT_CELLS = 16;
/** A period so long that it never shows, for the axes that a tile does not lie along. */
const NO_REPEAT = TWO_LEVEL_PERIOD * 2 ** 13;

export const layoutSchema = z.strictObject({
  width: imageSchema.shape.width,
  height: imageSchema.shape.height,
  cells: extent.optional(),
  normal: direction.default([0, 0, 1]),
  origin: z.array(coordinate).max(OFF_LATTICE.length).default([]),
  tile: z.boolean().default(false),
});

export const valuesSchema = z.strictObject({
  expression: z.string().optional(),
  relief: z.number().optional(),
  range: z.tuple([z.number(), z.number()]).optional(),
});

export type LayoutOptions = z.output<typeof layoutSchema>;

export interface Layout {
  readonly slice: Slice;
  /** The coordinate that a noise of four dimensions is held at. */
  readonly fourth: number;
  /** The recipe's own period, or the one that makes the slice tile. */
  readonly period: readonly number[] | undefined;
  /** Whether its sides are whole periods, and whether it was asked to tile. */
  readonly fitsPeriod: boolean;
  readonly mustTile: boolean;
}

export function layOut(recipe: FullRecipe, options: LayoutOptions): Layout {
  const { dimensions, family } = recipe;
  const plane = planeFacing(options.normal, options.origin);
  const axes = [plane.across, plane.up].map((side) => side.findIndex((part) => Math.abs(part) === 1));
  const isAligned = !axes.includes(-1);
  if (options.tile && !isAligned) {
    throw new InputError('only a plane that faces along an axis can tile. Use a normal such as 0,0,1.');
  }
  if (dimensions < 3 && Math.abs(plane.normal[2]) !== 1) {
    throw new InputError(`a ${dimensions}D noise has only one plane. Leave out the normal.`);
  }

  const ownPeriod =
    recipe.period ?? (options.tile && family === 'two-level' ? Array(dimensions).fill(TWO_LEVEL_PERIOD) : undefined);
  // A noise is constant along an axis that it does not have, so any length there is a period.
  const repeats = ownPeriod && isAligned ? axes.map((axis): number => ownPeriod[axis] ?? ownPeriod[0]) : undefined;
  const aspect = repeats && options.cells === undefined ? repeats[1] / repeats[0] : 1;
  const width = options.width ?? (options.height ? Math.max(1, Math.round(options.height / aspect)) : DEFAULT_SIDE);
  const height = options.height ?? Math.max(1, Math.round(width * aspect));
  if (width * height > LIMITS.pixels || Math.max(width, height) > LIMITS.side) {
    throw new InputError(
      `${width} × ${height} is past the limit of ${LIMITS.pixels} pixels and ${LIMITS.side} a side. Use fewer.`,
    );
  }

  const cells = options.cells ?? repeats?.[0] ?? DEFAULT_CELLS;
  const wanted = [cells, (cells * height) / width];
  const mustTile = options.tile || (repeats !== undefined && options.cells === undefined);
  const units = repeats ?? [1, 1];
  const sides = wanted.map((side, i) => (mustTile ? Math.max(1, Math.round(side / units[i])) * units[i] : side));
  const fitted = Array.from({ length: dimensions }, (_, axis) => sides[axes.indexOf(axis)] ?? NO_REPEAT);
  return {
    slice: { ...plane, width, height, spacing: [sides[0] / width, sides[1] / height] },
    fourth: options.origin[3] ?? OFF_LATTICE[3],
    period: ownPeriod ?? (options.tile ? fitted : undefined),
    mustTile: options.tile,
    fitsPeriod: mustTile || Boolean(repeats?.every((repeat, i) => sides[i] % repeat === 0)),
  };
}
