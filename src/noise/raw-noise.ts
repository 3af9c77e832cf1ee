import type { Field } from '../field/algebra.js';
import { FieldFunction, type Limits } from '../field/function.js';
import { Vector } from '../field/vector.js';
import { lazy } from '../support/lazy.js';
import type { CodegenHints } from './codegen-hints.js';
import type { Construction } from './families/construction.js';
import { FAMILIES } from './families/index.js';
import { keptFigure } from './figures/kept.js';
import type { FullRecipe } from './recipe.js';

/** A noise is (its raw value − `shift`) × `scale`. */
export interface Scaling {
  readonly shift: number;
  readonly scale: number;
}

/** A recipe's noise as its family builds it, before it is centred or scaled to a deviation. */
export class RawNoise {
  readonly construction: () => Construction = lazy(() =>
    (this.recipe.construct ?? FAMILIES[this.recipe.family])(this.recipe),
  );
  private readonly limits = keptFigure(this, 'limits', () => this.construction().limits());

  constructor(readonly recipe: FullRecipe) {}

  value(position: readonly Field[], normal: Vector, { shift, scale }: Scaling, hints: CodegenHints): Field {
    return this.construction().value(position, normal, hints).minus(shift).times(scale);
  }

  /** A function that takes no normal uses a zero one. */
  toFunction(scaling: Scaling, hints: CodegenHints = {}, hasNormal = this.recipe.projection !== 'none'): FieldFunction {
    const { preset, dimensions } = this.recipe;
    return new FieldFunction(
      `${preset}:${hasNormal ? 'projected' : 'solid'}`,
      hasNormal ? [dimensions, 3] : [dimensions],
      ([position, normal = Vector.all(0).parts], own = hints) => this.value(position, Vector.of(normal), scaling, own),
      lazy(() => this.scaledLimits(scaling, hasNormal)),
    );
  }

  private scaledLimits({ shift, scale }: Scaling, hasNormal: boolean): Limits {
    const { magnitude, lipschitzBounds, curvature } = this.limits();
    return {
      magnitude: (magnitude + Math.abs(shift)) * scale,
      lipschitzBounds: lipschitzBounds.slice(0, hasNormal ? 2 : 1).map((bound) => bound * scale),
      curvature: curvature && (() => curvature() * scale),
    };
  }
}
