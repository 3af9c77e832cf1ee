import type { FullRecipe } from './recipe.js';

/** A noise is (its raw value − `shift`) × `scale`. */
export interface Scaling {
  readonly shift: number;
  readonly scale: number;
}

/** A raw noise that its recipe may centre, and scale to a deviation. The raw figures are asked for only if needed. */
export abstract class ScaledNoise {
  constructor(readonly recipe: FullRecipe) {}

  mean(): number {
    return this.recipe.isCentered ? 0 : this.rawMean() * this.scale();
  }

  deviation(): number {
    return this.recipe.deviation ?? this.rawDeviation();
  }

  protected abstract rawMean(): number;
  protected abstract rawDeviation(): number;
  /** @throws InputError if the raw noise is constant, so that no scale can give it a deviation. */
  protected abstract checkVaries(): void;

  protected scaling(): Scaling {
    return { scale: this.scale(), shift: this.recipe.isCentered ? this.rawMean() : 0 };
  }

  private scale(): number {
    if (!this.recipe.deviation) return 1;
    this.checkVaries();
    return this.recipe.deviation / this.rawDeviation();
  }
}
