import type { Field, Mask } from '../field/algebra.js';
import type { FieldFunction } from '../field/function.js';
import { uniqueKey } from '../field/graph.js';
import type { Vector } from '../field/vector.js';
import { lazy } from '../support/lazy.js';
import { NoiseFigures } from './figures/noise-figures.js';
import type { Sampled } from './figures/statistics.js';
import { RawNoise } from './raw-noise.js';
import type { FullRecipe } from './recipe.js';

/** A recipe as a function in the field algebra. Each part is worked out when first needed. */
export class NoiseField {
  readonly key: string = uniqueKey();
  readonly isProjected: boolean;
  /** Set if the noise is projected along a mean normal, of any length up to 1, and not along a unit one. */
  readonly takesMeanNormal: boolean;
  readonly raw: RawNoise;
  private readonly figures: NoiseFigures;
  // Each is made once, so that a module compiles it once however many places call it.
  private readonly general = lazy(() => this.raw.toFunction(this.figures.scaling()));
  private readonly onSurface = lazy(() => this.makeOnSurface());
  private readonly solidTwin = lazy(() => this.makeSolidTwin());

  constructor(readonly recipe: FullRecipe) {
    this.isProjected = recipe.projection !== 'none';
    this.takesMeanNormal = recipe.projection === 'mean';
    this.raw = new RawNoise(recipe);
    this.figures = new NoiseFigures(this.raw);
  }

  /** The noise as a function of a position, followed by a normal if the noise is projected. */
  function(): FieldFunction {
    return this.general();
  }

  /** The noise where `needed` holds, and 0 elsewhere. */
  at(position: readonly Field[], normal: Vector | undefined, needed?: Mask, isOnSurface = false): Field {
    if (this.isProjected && !normal) return this.solidTwin().call(position, needed);
    const target = isOnSurface ? this.onSurface() : this.general();
    return target.call([...position, ...(this.isProjected && normal ? normal.parts : [])], needed);
  }

  /** The noise written out in place, with no call. */
  forShader(position: readonly Field[], normal: Vector): Field {
    return this.raw.value(position, normal, this.figures.scaling(), { isForShader: true });
  }

  mean(): number {
    return this.figures.mean();
  }

  deviation(): number {
    return this.figures.deviation();
  }

  /** The noise in float64, for measuring. */
  sampled(): Sampled {
    return this.figures.sampled();
  }

  range(): [number, number] {
    const { magnitude } = this.general().limits();
    return [this.raw.construction().isPositive && !this.recipe.isCentered ? 0 : -magnitude, magnitude];
  }

  /** A function with the same values, whose derivatives hold only along the surface. */
  private makeOnSurface(): FieldFunction {
    if (!this.isProjected || this.takesMeanNormal) return this.general();
    return this.raw.toFunction(this.figures.scaling(), { isOnSurface: true, isBrief: true });
  }

  /** A function with the same lattice and deviation but no projection, for places that have no usable normal. */
  private makeSolidTwin(): FieldFunction {
    if (this.takesMeanNormal) return this.raw.toFunction(this.figures.scaling(), {}, false);
    const deviation = this.deviation() || undefined;
    return new NoiseField({ ...this.recipe, projection: 'none', even: false, deviation }).function();
  }
}
