/**
 * A recipe that is an expression. It is written out wherever it is called, so the noises in it are projected, filtered
 * and bounded just as if the user had typed it there.
 */
import { type Field, input, sum } from '../../field/algebra.js';
import { compileFloat64 } from '../../field/backend/float64.js';
import { reachable } from '../../field/graph.js';
import { Environment } from '../../field/language/environment.js';
import { floatOf, numbersOf } from '../../field/language/value.js';
import { Vector } from '../../field/vector.js';
import { InputError, NON_FINITE_REMEDY, under } from '../../support/input-error.js';
import { LUMINANCE } from '../../support/srgb.js';
import { typicalRangeOf } from '../antialiasing/pending.js';
import { type BaseNoise, noiseFrom } from '../create-noise.js';
import { keptFigure } from '../figures/kept.js';
import { isConstantSpread, measureSpread, type Spread, settled } from '../figures/statistics.js';
import { type Fractal, octavesOf, PROFILES } from '../fractals.js';
import { NoiseField } from '../noise-field.js';
import type { Site } from '../noise-space.js';
import { PRESETS } from '../presets.js';
import type { FullRecipe } from '../recipe.js';
import { checkNoise, recipeSchema } from '../recipe-schema.js';
import { completeRecipe, type ReadBytes } from '../resolve.js';
import { ScaledNoise } from '../scaled-noise.js';
import { noiseFunctions } from './functions.js';
import { functionsAt, PresetNoises } from './vocabulary.js';

class ExpressionNoise extends ScaledNoise {
  /** What `noise` means inside the expression. */
  private readonly inner: NoiseField;
  private readonly presets = new PresetNoises();
  private readonly rawSpread = keptFigure(this, 'rawSpread', () => this.measure());

  constructor(recipe: FullRecipe) {
    super(recipe);
    const { deviation } = PRESETS[recipe.preset].parts as Partial<FullRecipe>;
    this.inner = new NoiseField({ ...recipe, expression: undefined, isCentered: undefined, deviation });
  }

  /** The expression as it is written, with `point` as its `p`. A colour counts by its luminance. */
  private rawAt(point: readonly Field[], site: Site): Field {
    const environment = new Environment({
      definitions: new Map(),
      userFunctions: new Map(),
      variables: new Map([
        ['p', () => point],
        ['n', () => (site.normal ?? Vector.all(0)).parts],
      ]),
      namedNoises: new Map(),
      functions: functionsAt(site, { own: noiseFunctions(this.inner, site), presets: this.presets }),
    });
    const value = environment.evaluate(this.recipe.expression as string);
    const isColor = numbersOf(value).length === LUMINANCE.length;
    return isColor ? Vector.of(numbersOf(value)).dot(Vector.of(LUMINANCE)) : floatOf(value, 'a noise');
  }

  valueAt(point: readonly Field[], site: Site): Field {
    const raw = this.rawAt(point, site);
    const { shift, scale } = this.scaling();
    return raw.minus(shift).times(scale);
  }

  sumAt(octaves: Omit<Fractal, 'noise'>, site: Site): Field {
    const { shape } = PROFILES[octaves.profile];
    return sum(
      octavesOf({ ...octaves, noise: this.inner }).map(({ position, amplitude }) =>
        shape(this.valueAt(position, site)).times(amplitude),
      ),
    );
  }

  protected rawMean(): number {
    return settled(this.rawSpread().mean);
  }

  protected rawDeviation(): number {
    return settled(this.rawSpread().deviation);
  }

  protected checkVaries(): void {
    if (isConstantSpread(this.rawSpread()))
      throw new InputError('the expression is constant, so no scale can give the deviation asked for.');
  }

  private measure(): Spread {
    const site = { position: Vector.each(input), normal: Vector.each(input) };
    const parameters = [...site.position.parts, ...site.normal.parts];
    const { evaluate } = compileFloat64(parameters, [this.rawAt(site.position.parts, site)]);
    const spread = measureSpread({ dimensions: 3, evaluate });
    if (Number.isFinite(spread.deviation)) return spread;
    throw new InputError(`the expression is NaN or infinite in places. ${NON_FINITE_REMEDY}`);
  }
}

/** Does what `noiseFrom` does, for an expression too. */
export function anyNoiseFrom(recipe: FullRecipe): BaseNoise {
  if (recipe.expression === undefined) return noiseFrom(recipe);
  const noise = new ExpressionNoise(recipe);
  const at = (point: readonly Field[], normal: Vector): Field =>
    noise.valueAt(point, { position: Vector.of(point), normal });
  const [position, normal] = [Vector.each(input), Vector.each(input)];
  const value = at(position.parts, normal);
  const used = reachable([value]);
  function range(): [number, number] {
    const { low, high } = typicalRangeOf(value);
    return [low.constant ?? Number.NaN, high.constant ?? Number.NaN].map((end, side) =>
      Number.isNaN(end) ? [-Infinity, Infinity][side] : end,
    ) as [number, number];
  }
  return noiseFrom(recipe, {
    isProjected: normal.parts.some((part) => used.has(part)),
    at,
    mean: () => noise.mean(),
    deviation: () => noise.deviation(),
    range,
  });
}

export const callableFrom = (recipe: FullRecipe): NoiseField | ExpressionNoise =>
  recipe.expression === undefined ? new NoiseField(recipe) : new ExpressionNoise(recipe);

/** Checks and completes a recipe that may be an expression, or name a table's file. */
export function resolveAnyRecipe(noise: unknown = {}, readBytes?: ReadBytes): FullRecipe {
  const { expression, ...parts } = checkNoise(noise, recipeSchema);
  const inner = completeRecipe(parts, readBytes);
  if (expression === undefined) return inner;
  return under(['expression'], () => {
    if (inner.dimensions !== 3)
      throw new InputError('an expression is a noise of three dimensions. Remove "dimensions".');
    const recipe = { ...inner, deviation: parts.deviation, expression };
    const position = Vector.each(input);
    new ExpressionNoise(recipe).valueAt(position.parts, { position, normal: Vector.each(input) });
    return recipe;
  });
}
