import { compileFloat64 } from '../../field/backend/float64.js';
import { InputError } from '../../support/input-error.js';
import { lazy } from '../../support/lazy.js';
import type { RawNoise, Scaling } from '../raw-noise.js';
import type { FullRecipe } from '../recipe.js';
import { keptFigure } from './kept.js';
import { isConstantSpread, measureSpread, type Sampled, settled } from './statistics.js';

/** The statistics of one noise, and the scaling that follows from them. Each is measured when first needed. */
export class NoiseFigures {
  private readonly rawSpread = keptFigure(this, 'rawSpread', () => measureSpread(this.sample({ shift: 0, scale: 1 })));
  private readonly rawDeviation = keptFigure(this, 'rawDeviation', () =>
    settled(this.raw.construction().deviation?.() ?? this.rawSpread().deviation),
  );
  readonly sampled: () => Sampled = lazy(() => this.sample(this.scaling()));
  readonly recipe: FullRecipe;

  constructor(private readonly raw: RawNoise) {
    this.recipe = raw.recipe;
  }

  /** @throws InputError if the recipe asks a constant noise for a deviation. */
  scaling(): Scaling {
    return { scale: this.scale(), shift: this.recipe.isCentered ? this.rawMean() : 0 };
  }

  mean(): number {
    return this.recipe.isCentered ? 0 : this.rawMean() * this.scale();
  }

  deviation(): number {
    return this.recipe.deviation ?? this.rawDeviation();
  }

  private rawMean(): number {
    return this.raw.construction().isOffCenter ? settled(this.rawSpread().mean) : 0;
  }

  private scale(): number {
    const { deviation } = this.recipe;
    if (!deviation) return 1;
    const isMeasured = !this.raw.construction().deviation;
    if (isMeasured && isConstantSpread(this.rawSpread())) {
      const remedy = this.recipe.construct ? '' : ' Use a longer period or a larger table.';
      throw new InputError(`the noise is constant, so no scale can give the deviation asked for.${remedy}`);
    }
    return deviation / this.rawDeviation();
  }

  private sample(scaling: Scaling): Sampled {
    const { parameters, body } = this.raw.toFunction(scaling, { isBrief: true });
    return { dimensions: this.recipe.dimensions, evaluate: compileFloat64(parameters, [body]).evaluate };
  }
}
