import type { Field, Mask } from '../field/algebra.js';
import { compileFloat64 } from '../field/backend/float64.js';
import { FieldFunction, type Limits } from '../field/function.js';
import { uniqueKey } from '../field/graph.js';
import { Vector } from '../field/vector.js';
import { InputError } from '../support/input-error.js';
import { lazy } from '../support/lazy.js';
import type { CodegenHints } from './codegen-hints.js';
import type { Construction } from './families/construction.js';
import { FAMILIES } from './families/index.js';
import { keptFigure } from './figures/kept.js';
import { isConstantSpread, measureSpread, type Sampled, settled } from './figures/statistics.js';
import { ScaledNoise, type Scaling } from './scaled-noise.js';

/** A recipe as a function in the field algebra. Each part is worked out when first needed. */
export class NoiseField extends ScaledNoise {
  readonly key: string = uniqueKey();
  readonly isProjected: boolean = this.recipe.projection !== 'none';
  /** Set if the noise is projected along a mean normal, of any length up to 1, and not along a unit one. */
  readonly takesMeanNormal: boolean = this.recipe.projection === 'mean';
  /** The raw noise, as its family builds it. */
  readonly construction: () => Construction = lazy(() =>
    (this.recipe.construct ?? FAMILIES[this.recipe.family])(this.recipe),
  );
  /** The noise in float64, for measuring. */
  readonly sampled: () => Sampled = lazy(() => this.sample(this.scaling()));
  // Each function is made once, so that a module compiles it once however many places call it.
  /** The noise as a function of a position, followed by a normal if the noise is projected. */
  readonly function: () => FieldFunction = lazy(() => this.toFunction(this.scaling()));
  private readonly onSurface = lazy(() => this.makeOnSurface());
  private readonly solidTwin = lazy(() => this.makeSolidTwin());

  private readonly rawLimits = keptFigure(this, 'limits', () => this.construction().limits());
  private readonly rawSpread = keptFigure(this, 'rawSpread', () => measureSpread(this.sample({ shift: 0, scale: 1 })));
  protected readonly rawDeviation: () => number = keptFigure(this, 'rawDeviation', () =>
    settled(this.construction().deviation?.() ?? this.rawSpread().deviation),
  );

  /** The noise where `needed` holds, and 0 elsewhere. */
  at(position: readonly Field[], normal: Vector | undefined, needed?: Mask, isOnSurface = false): Field {
    if (this.isProjected && !normal) return this.solidTwin().call(position, needed);
    const target = isOnSurface ? this.onSurface() : this.function();
    return target.call([...position, ...(this.isProjected && normal ? normal.parts : [])], needed);
  }

  /** The noise written out in place, with no call. */
  inPlace(position: readonly Field[], normal: Vector, hints: CodegenHints): Field {
    return this.value(position, normal, this.scaling(), hints);
  }

  range(): [number, number] {
    const limits = this.function().limits();
    const magnitude = limits.likelyMagnitude ?? limits.magnitude;
    return [this.construction().isPositive && !this.recipe.isCentered ? 0 : -magnitude, magnitude];
  }

  protected rawMean(): number {
    return this.construction().isOffCenter ? settled(this.rawSpread().mean) : 0;
  }

  protected checkVaries(): void {
    const isMeasured = !this.construction().deviation;
    if (isMeasured && isConstantSpread(this.rawSpread())) {
      const remedy = this.recipe.construct ? '' : ' Use a longer period or a larger table.';
      throw new InputError(`the noise is constant, so no scale can give the deviation asked for.${remedy}`);
    }
  }

  private value(position: readonly Field[], normal: Vector, { shift, scale }: Scaling, hints: CodegenHints): Field {
    return this.construction().value(position, normal, hints).minus(shift).times(scale);
  }

  /** A function that takes no normal uses a zero one. */
  private toFunction(scaling: Scaling, hints: CodegenHints = {}, hasNormal = this.isProjected): FieldFunction {
    const { preset, dimensions } = this.recipe;
    return new FieldFunction(
      `${preset}:${hasNormal ? 'projected' : 'solid'}`,
      hasNormal ? [dimensions, 3] : [dimensions],
      ([position, normal = Vector.all(0).parts], own = hints) => this.value(position, Vector.of(normal), scaling, own),
      lazy(() => this.scaledLimits(scaling, hasNormal)),
    );
  }

  private scaledLimits({ shift, scale }: Scaling, hasNormal: boolean): Limits {
    const { magnitude, likelyMagnitude, lipschitzBounds, curvature } = this.rawLimits();
    return {
      magnitude: (magnitude + Math.abs(shift)) * scale,
      likelyMagnitude: likelyMagnitude && (likelyMagnitude + Math.abs(shift)) * scale,
      lipschitzBounds: lipschitzBounds.slice(0, hasNormal ? 2 : 1).map((bound) => bound * scale),
      curvature: curvature && (() => curvature() * scale),
    };
  }

  private sample(scaling: Scaling): Sampled {
    const { parameters, body } = this.toFunction(scaling, { isBrief: true }).open();
    return { dimensions: this.recipe.dimensions, evaluate: compileFloat64(parameters, [body]).evaluate };
  }

  /** A function with the same values, whose derivatives hold only along the surface. */
  private makeOnSurface(): FieldFunction {
    if (!this.isProjected || this.takesMeanNormal) return this.function();
    return this.toFunction(this.scaling(), { isOnSurface: true, isBrief: true });
  }

  /** A function with the same lattice and deviation but no projection, for places that have no usable normal. */
  private makeSolidTwin(): FieldFunction {
    if (this.takesMeanNormal) return this.toFunction(this.scaling(), {}, false);
    const deviation = this.deviation() || undefined;
    return new NoiseField({ ...this.recipe, projection: 'none', even: false, deviation }).function();
  }
}
