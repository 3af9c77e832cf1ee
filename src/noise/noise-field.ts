import type { Field, Mask } from '../field/algebra.js';
import { compileFloat64 } from '../field/backend/float64.js';
import { FieldFunction, type Limits } from '../field/function.js';
import { uniqueKey } from '../field/graph.js';
import { Vector } from '../field/vector.js';
import { InputError } from '../support/input-error.js';
import { lazy } from '../support/lazy.js';
import { recent } from '../support/recent.js';
import type { CodegenHints } from './codegen-hints.js';
import { FAMILIES } from './families/index.js';
import type { FullRecipe } from './recipe.js';
import {
  type FilterStatistics,
  magnitudeOnPlanes,
  measureFilterStatistics,
  measureSpread,
  type Sampled,
  settled,
} from './statistics.js';
import { storedFigures } from './stored-figures.js';

/** The contrast on planes across each of three axes, as a share of the usual, by where they cut the lattice. */
interface Planes {
  readonly spacings: readonly number[];
  readonly onLattice: readonly number[];
  readonly halfway: readonly number[];
}

/** Below this share of the mean, a measured deviation is only rounding. */
const LEAST_VARIATION = 1e-5;

const MOST_KEPT_FINDINGS = 256;
const findings = recent<unknown>(MOST_KEPT_FINDINGS);

/** A recipe as a function in the field algebra. Each part is worked out when first needed. */
export class NoiseField {
  readonly key: string = uniqueKey();
  readonly isProjected: boolean;
  /** Set if it is projected along a mean normal, of any length up to 1, and not along a unit one. */
  readonly takesMeanNormal: boolean;
  /** Takes a position, followed by a normal if the noise is projected. */
  readonly function: () => FieldFunction;
  /** The same values, with derivatives that hold only along the surface. */
  private readonly onSurface: () => FieldFunction;
  /** The noise written out in place, with no call. */
  readonly forShader: (position: readonly Field[], normal: Vector) => Field;
  readonly mean: () => number;
  readonly deviation: () => number;
  readonly range: () => [number, number];
  readonly filterStatistics: () => FilterStatistics;
  readonly planes: () => Planes | undefined;
  /** The same lattice and deviation without projection, for places that have no usable normal. */
  private readonly solidTwin: () => FieldFunction;

  constructor(readonly recipe: FullRecipe) {
    const { dimensions } = recipe;
    this.isProjected = recipe.projection !== 'none';
    this.takesMeanNormal = recipe.projection === 'mean';
    const construction = lazy(() => FAMILIES[recipe.family](recipe));
    const limits = lazy(() => construction().limits());
    const functionScaledBy = (
      scale: number,
      shift = 0,
      hints: CodegenHints = {},
      hasNormal = this.isProjected,
    ): FieldFunction =>
      new FieldFunction(
        `${recipe.preset}:${hasNormal ? 'projected' : 'solid'}`,
        hasNormal ? [dimensions, 3] : [dimensions],
        ([position, normal = Vector.all(0).parts]) =>
          construction().value(position, Vector.of(normal), hints).minus(shift).times(scale),
        lazy((): Limits => {
          const { magnitude, lipschitzBounds, curvature } = limits();
          return {
            magnitude: (magnitude + Math.abs(shift)) * scale,
            lipschitzBounds: lipschitzBounds.slice(0, hasNormal ? 2 : 1).map((slope) => slope * scale),
            curvature: curvature && (() => curvature() * scale),
          };
        }),
      );
    const sampling = ({ parameters, body }: FieldFunction): Sampled => ({
      dimensions,
      evaluate: compileFloat64(parameters, [body]).evaluate,
    });

    /** Scenes in a batch mostly share their recipes. One with a table of its own is too long to serve as a key. */
    const found = <T>(name: string, find: () => T): (() => T) =>
      lazy(typeof recipe.table === 'object' ? find : () => findings(`${name} ${JSON.stringify(recipe)}`, find) as T);
    const spread = found('spread', () => measureSpread(sampling(functionScaledBy(1, 0, { isBrief: true }))));
    const rawDeviation = found('rawDeviation', () => settled(construction().deviation?.() ?? spread().deviation));
    const rawMean = (): number => (construction().isOffCenter ? settled(spread().mean) : 0);
    const scale = lazy((): number => {
      if (!recipe.deviation) return 1;
      const isConstant = !construction().deviation && rawDeviation() <= LEAST_VARIATION * Math.abs(spread().mean);
      if (!isConstant) return recipe.deviation / rawDeviation();
      throw new InputError(
        'the noise is constant, so no scale can give the deviation asked for. Use a longer period or a larger table.',
      );
    });
    const sampled = lazy(() => sampling(functionScaledBy(scale(), shift(), { isBrief: true })));

    const shift = (): number => (recipe.isCentered ? rawMean() : 0);
    this.function = lazy(() => functionScaledBy(scale(), shift()));
    this.onSurface =
      this.isProjected && !this.takesMeanNormal
        ? lazy(() => functionScaledBy(scale(), shift(), { isOnSurface: true, isBrief: true }))
        : this.function;
    this.forShader = (position, normal) =>
      construction().value(position, normal, { isForShader: true }).minus(shift()).times(scale());
    this.mean = () => (recipe.isCentered ? 0 : rawMean() * scale());
    this.deviation = () => recipe.deviation ?? rawDeviation();
    this.range = () => {
      const { magnitude } = this.function().limits();
      return [construction().isPositive && !recipe.isCentered ? 0 : -magnitude, magnitude];
    };
    this.filterStatistics = found(
      'character',
      () => storedFigures(recipe)?.filterStatistics ?? measureFilterStatistics(sampled(), this.mean()),
    );
    this.planes = found('planes', () => {
      const spacings = construction().planeSpacings?.slice(0, 3);
      if (spacings?.length !== 3) return undefined;
      const contrasts = (share: number): number[] =>
        spacings.map(
          (spacing, axis) =>
            magnitudeOnPlanes(sampled(), { axis, spacing, offset: share * spacing }) / (this.meanMagnitude() || 1),
        );
      return { spacings, onLattice: contrasts(0), halfway: contrasts(0.5) };
    });
    this.solidTwin = lazy(() => {
      if (this.takesMeanNormal) return functionScaledBy(scale(), shift(), {}, false);
      const deviation = this.deviation() || undefined;
      return new NoiseField({ ...recipe, projection: 'none', even: false, deviation }).function();
    });
  }

  rootMeanSquare(): number {
    return Math.hypot(this.mean(), this.deviation());
  }

  meanMagnitude(): number {
    return this.filterStatistics().meanMagnitude * this.rootMeanSquare();
  }

  /** The noise where `needed` holds, and 0 elsewhere. */
  at(position: readonly Field[], normal: Vector | undefined, needed?: Mask, isOnSurface = false): Field {
    if (this.isProjected && !normal) return this.solidTwin().call(position, needed);
    return (isOnSurface ? this.onSurface : this.function)().call(
      [...position, ...(this.isProjected && normal ? normal.parts : [])],
      needed,
    );
  }
}
