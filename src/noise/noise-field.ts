import type { Field, Mask } from '../field/algebra.js';
import { compileFloat64 } from '../field/backend/float64.js';
import { FieldFunction, type Limits } from '../field/function.js';
import { Vector } from '../field/vector.js';
import { lazy } from '../support/lazy.js';
import { gradientsFor } from './gradients.js';
import { HASHES } from './hashes.js';
import type { FullRecipe } from './recipe.js';
import { type Character, magnitudeOnPlanes, measureCharacter, rawDeviation, rawLimits } from './statistics.js';
import { rawNoise, stencilOf } from './surflets.js';

/** A recipe as a function in the field algebra. Each part is worked out when first needed. */
export class NoiseField {
  readonly isProjected: boolean;
  /** Takes a position, followed by a unit normal if the noise is projected. */
  readonly function: () => FieldFunction;
  readonly deviation: () => number;
  readonly character: () => Character;
  /** For a noise whose contrast on an axis plane depends on where that cuts the lattice. */
  readonly planes: () => { spacing: number; onLattice: number[]; halfway: number[] } | undefined;
  /** The same lattice and deviation without projection, for places that have no usable normal. */
  readonly solidTwin: () => NoiseField;

  constructor(readonly recipe: FullRecipe) {
    this.isProjected = recipe.projection !== 'none';
    const gradients = lazy(() => gradientsFor(recipe));
    const unscaled = lazy(() => rawDeviation(recipe, gradients()));
    const scale = (): number => (recipe.deviation === undefined ? 1 : recipe.deviation / unscaled());
    const limits = lazy((): Limits => {
      const { magnitude, slopes } = rawLimits(recipe, gradients());
      return { magnitude: magnitude * scale(), slopes: slopes.map((slope) => slope * scale()) };
    });
    const body = (parameters: readonly Field[]): Field => {
      const gradientAt = HASHES[recipe.hash](recipe, gradients().vectors);
      return rawNoise(recipe, gradientAt, Vector.of(parameters), Vector.of(parameters.slice(-3))).times(scale());
    };

    this.function = lazy(() => new FieldFunction(this.isProjected ? 6 : 3, body, limits));
    this.deviation = () => recipe.deviation ?? unscaled();
    const evaluator = lazy(() => compileFloat64(this.function().parameters, [this.function().body]).evaluate);
    this.character = lazy(() => measureCharacter(evaluator()));
    this.planes = lazy(() => {
      if (recipe.even) return undefined;
      const { spacing } = stencilOf(recipe);
      const usual = this.character().meanMagnitude * this.deviation() || 1;
      const contrast = (offset: number): number[] =>
        [0, 1, 2].map((axis) => magnitudeOnPlanes(evaluator(), { axis, spacing, offset }) / usual);
      return { spacing, onLattice: contrast(0), halfway: contrast(spacing / 2) };
    });
    this.solidTwin = lazy(() => {
      if (!this.isProjected) return this;
      return new NoiseField({ ...recipe, projection: 'none', even: false, deviation: this.deviation() || undefined });
    });
  }

  /** The noise where `needed` holds, and 0 elsewhere. */
  at(position: Vector, normal: Vector | undefined, needed?: Mask): Field {
    if (this.isProjected && !normal) return this.solidTwin().at(position, undefined, needed);
    return this.function().call([...position.parts, ...(this.isProjected && normal ? normal.parts : [])], needed);
  }
}
