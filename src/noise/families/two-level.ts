/**
 * The noise for pixel shaders in "Implementing Improved Perlin Noise", Ken Perlin. A small tile of complex noise is
 * looked up twice, and the look-up at nine times the size turns the phase of the other, which hides the tile's repeat.
 */
import { type Field, input } from '../../field/algebra.js';
import { compileFloat64 } from '../../field/backend/float64.js';
import { named } from '../../field/graph.js';
import { Vector } from '../../field/vector.js';
import { type Shape, sizeOf, strideOf } from '../../support/grid.js';
import type { CodegenHints } from '../codegen-hints.js';
import { gridLookup, longestRow } from '../parts/entries.js';
import { Lattice } from '../parts/lattices.js';
import { cubeReach, Stencil } from '../parts/stencil.js';
import { PRESETS } from '../presets.js';
import type { FullRecipe } from '../recipe.js';
import { interleave } from '../tables/table.js';
import type { Construction } from './construction.js';
import { surflets } from './surflets.js';

const TILE_CELLS = 8;
const SAMPLES_PER_CELL = 3;
/** Coordinates are clamped to this, past which a count of samples would overflow float32. */
const FURTHEST = 1e38;
const ENLARGEMENT = 9;
export const TWO_LEVEL_PERIOD = TILE_CELLS * ENLARGEMENT;
/** A looked-up value of 1 is a whole turn of phase. Read as radians, the turns would be too small to hide anything. */
const RADIANS_PER_UNIT = 2 * Math.PI;

/** The real or the imaginary part of the tile: improved noise that repeats with it. */
function samplePart(recipe: FullRecipe, sides: Shape, part: string): Float64Array {
  const periodic = { ...PRESETS.improved.parts, seed: `${recipe.seed} ${part}`, period: sides.map(() => TILE_CELLS) };
  const position = sides.map(input);
  const { evaluate } = compileFloat64(position, [surflets({ ...recipe, ...periodic }).value(position, Vector.all(0))]);
  const strides = sides.map((_, axis) => strideOf(sides, axis));
  return new Float64Array(sizeOf(sides)).map((_, i) =>
    evaluate(...strides.map((stride, axis) => (Math.floor(i / stride) % sides[axis]) / SAMPLES_PER_CELL)),
  );
}

/** The Lipschitz bound of the interpolated tile, for distances in cells. */
function steepestSlope(tile: Float64Array, sides: Shape): number {
  const slopes = sides.map((side, axis) => {
    const stride = 2 * strideOf(sides, axis);
    const next = (i: number): number => i + stride * (Math.floor(i / stride) % side === side - 1 ? 1 - side : 1);
    return longestRow(
      tile.map((value, i) => tile[next(i)] - value),
      2,
    );
  });
  return Math.hypot(...slopes) * SAMPLES_PER_CELL;
}

export function twoLevel(recipe: FullRecipe): Construction {
  // Wrapping the index does the work of the article's 25th sample, which repeats the first.
  const sides = Array<number>(recipe.dimensions).fill(TILE_CELLS * SAMPLES_PER_CELL);
  const tile = interleave(['real', 'imaginary'].map((part) => samplePart(recipe, sides, part)));
  const lattice = new Lattice({ ...recipe, period: undefined });
  const sampleAt = gridLookup(tile, sides);
  // Adding `part − part` makes a coordinate that is not finite give NaN, in spite of the clamp.
  const guarded = (part: Field): Field => part.clamp(-FURTHEST, FURTHEST).plus(part.minus(part));
  const lookUp = (position: readonly Field[], size: number, hints: CodegenHints): Field[] => {
    const scaled = position.map((part) => (hints.isForShader ? part : guarded(part)).times(SAMPLES_PER_CELL / size));
    return new Stencil(lattice, scaled, cubeReach(1), hints).interpolate(
      ({ point }) => sampleAt(point),
      (within) => within,
    );
  };
  return {
    value(position, _, hints = {}) {
      const [real, imaginary] = lookUp(position, 1, hints);
      const angle = named('angle', named('turns', lookUp(position, ENLARGEMENT, hints)[0]).times(RADIANS_PER_UNIT));
      const cosine = named('cosine', angle.cos());
      const sine = named('sine', angle.sin());
      return named('real', real).times(cosine).minus(named('imaginary', imaginary).times(sine));
    },
    limits() {
      const magnitude = longestRow(tile, 2);
      return {
        magnitude,
        lipschitzBounds: [steepestSlope(tile, sides) * (1 + (magnitude * RADIANS_PER_UNIT) / ENLARGEMENT)],
      };
    },
    planeSpacings: lattice.planeSpacings,
  };
}
