/** Samples a noise or an expression over a texture's pixels. */

import type { Field } from '../../field/algebra.js';
import { gradient } from '../../field/derivative.js';
import { numbersOf } from '../../field/language/value.js';
import { Vector } from '../../field/vector.js';
import type { Image } from '../../io/image/image.js';
import { filterFiguresOf } from '../../noise/antialiasing/figures.js';
import { FADE_START, filterFor } from '../../noise/antialiasing/filter.js';
import { callableFrom } from '../../noise/language/expression-noise.js';
import { NoiseField } from '../../noise/noise-field.js';
import type { FullRecipe } from '../../noise/recipe.js';
import type { Reader } from '../../scene/names/reader.js';
import { Scope } from '../../scene/names/scope.js';
import { checkedFilter } from '../../scene/size.js';
import { InputError } from '../../support/input-error.js';
import type { Work } from '../../support/work.js';
import type { Layout } from './layout.js';
import { Repeating } from './repeating.js';
import type { Drawing } from './slice.js';
import { drawingOf, noiseArgument, type Slice } from './slice.js';
import { drawTile, repeats } from './tiling.js';

interface ValueOptions {
  /** Default: the noise itself. */
  readonly expression?: string;
  /** Makes a normal map, of a surface whose height in cells is this times the value. */
  readonly relief?: number;
  /** The values that become black and white. */
  readonly range?: readonly [number, number];
}

export interface Texture {
  readonly image: Image;
  readonly seamless: boolean;
  readonly nonFiniteSamples: number;
  /** Values outside `image.range`, which only a float format can hold. */
  readonly clippedSamples: number;
}

const DEVIATIONS_SHOWN = 3.5;

/** From the recipe alone, so that two images of one noise always match. It is ±1 unless that would clip much. */
function usualRange(noise: Pick<NoiseField, 'recipe' | 'mean' | 'deviation'>): [number, number] {
  const white = Math.max(1, Math.ceil(2 * (Math.abs(noise.mean()) + DEVIATIONS_SHOWN * noise.deviation())) / 2);
  return [noise.recipe.family === 'cellular' ? 0 : -white, white];
}

/** Whether anti-aliasing takes anything from the noise itself. */
export const isFaded = (recipe: FullRecipe, { spacing }: Slice): boolean =>
  recipe.antialias &&
  recipe.expression === undefined &&
  Math.max(...spacing) * filterFiguresOf(new NoiseField(recipe)).statistics().frequency > FADE_START;

/** Red is across and green is up, as OpenGL has them. */
function normalMap(height: Field, position: Vector, { across, up }: Slice): Field[] {
  const slope = gradient(height, position);
  const tilts = [across, up].map((axis) => slope.dot(Vector.of(axis)).negate());
  return Vector.of([...tilts, 1])
    .normalize()
    .plus(1)
    .times(0.5).parts;
}

/** Checks the expression now, and returns the work of drawing it. */
export function planTexture(
  recipe: FullRecipe,
  { slice, fourth, period, fitsPeriod, mustTile }: Layout,
  { expression, relief, range: asked }: ValueOptions,
): (onFraction?: (fraction: number) => void) => Work<Texture> {
  const periodic = { ...recipe, period };
  // With a pixel's footprint, noises fade what the samples cannot resolve.
  const footprint = [slice.across, slice.up].map((axis, i) => Vector.of(axis).times(slice.spacing[i]));
  const site = { position: Vector.input(), normal: Vector.of(slice.normal), footprint };
  const readerFor = (noise: FullRecipe): Reader =>
    new Scope({ let: {}, noises: {} }, noise).readerAt(site, () => site.normal);
  const reader = readerFor(periodic);
  const formula = expression ?? `noise(${noiseArgument(recipe.dimensions, 'p', fourth)})`;
  const path = ['expression'];
  const isColor = relief === undefined && numbersOf(reader.value(formula, path)).length > 1;
  const readBy = (own: Reader): Field[] => (isColor ? own.color(formula, path).parts : [own.scalar(formula, path)]);
  const unfiltered = readBy(reader);
  // A normal map has one normal for each pixel, so slopes that are finer than that could only alias.
  const values = unfiltered.map(checkedFilter({ linear: unfiltered }, path, false));
  if (asked && (asked[0] === asked[1] || relief !== undefined)) {
    throw new InputError(
      relief === undefined ? 'a range needs two different ends.' : 'a normal map has no range to set. Leave it out.',
    );
  }

  const shown = (own: Field[]): Field[] =>
    relief === undefined ? own : normalMap(own[0].times(relief), site.position, slice);
  const fields = shown(values);
  const repeating = (): Drawing | undefined => {
    const [noises, plain] = [new Repeating(slice, site.position), readBy(readerFor(recipe))];
    const blended = plain.map(filterFor({ linear: plain }, false, noises.resample));
    return noises.covers(blended) ? drawingOf(slice, site.position, shown(blended)) : undefined;
  };
  const range =
    asked ?? (isColor ? undefined : relief === undefined ? usualRange(callableFrom(periodic)) : ([0, 1] as const));
  return function* draw(onFraction = () => {}) {
    const plain = drawingOf(slice, site.position, fields);
    const {
      layers: [pixels],
      seamless,
    } = mustTile
      ? yield* drawTile({ plain, repeating, weights: [1] }, slice, onFraction)
      : {
          layers: yield* plain({ ...slice, left: 0, top: 0 }, onFraction),
          seamless: fitsPeriod && (yield* repeats(plain, slice)),
        };
    const image = { width: slice.width, height: slice.height, pixels, isGrey: fields.length === 1, range };
    return { image, seamless, ...clean(pixels, range ?? [-Infinity, Infinity]) };
  };
}

/** Sets what is not finite to 0, and counts the faults. */
function clean(pixels: Float32Array, range: readonly number[]): Omit<Texture, 'image' | 'seamless'> {
  const least = Math.min(...range);
  const most = Math.max(...range);
  let nonFiniteSamples = 0;
  let clippedSamples = 0;
  for (let i = 0; i < pixels.length; i++) {
    if (!Number.isFinite(pixels[i])) {
      pixels[i] = 0;
      nonFiniteSamples++;
    } else if (pixels[i] < least || pixels[i] > most) clippedSamples++;
  }
  return { nonFiniteSamples, clippedSamples };
}
