/** Takes all the measures of a noise: a recipe's, or one that a program brings. */

import { OFF_LATTICE } from '../../export/texture/slice.js';
import { type Noise, recipeOfNoise } from '../../noise/create-noise.js';
import { foreignRecipe, type NoiseFunction } from '../../noise/families/foreign.js';
import { anyNoiseFrom } from '../../noise/language/expression-noise.js';
import type { FullRecipe } from '../../noise/recipe.js';
import type { Scheduler } from '../../run/schedule/scheduler.js';
import { InputError } from '../../support/input-error.js';
import type { Work } from '../../support/work.js';
import { type Examination, examinePlane, latticeFindings, type Sampling, withFindings } from './examine.js';
import { measureRendering } from './rendering.js';
import { type Subject, subjectOfFunction, subjectOfNoise } from './subject.js';
import { examineSurface } from './surfaces/examine-surface.js';
import { proveNoise } from './surfaces/proving-ground.js';

/** `recipe` gives the same noise in the form that a scene takes. */
function* examineSubject(subject: Subject, sampling: Sampling, recipe: () => FullRecipe): Work<Examination> {
  const { dimensions } = subject;
  const { surface, normal } = sampling;
  if (dimensions < 3 && (surface || (normal && Math.hypot(normal[0], normal[1]) > 0)))
    throw new InputError(`a ${dimensions}D noise has only one plane. Leave out the normal and the surface.`);
  const examination = surface
    ? yield* examineSurface(subject, surface, sampling)
    : yield* examinePlane(subject, sampling, yield* latticeFindings(subject));
  return withFindings(examination, yield* proveNoise(recipe(), examination.analysis.metrics));
}

export const examineRecipe = (
  recipe: FullRecipe,
  sampling: Sampling,
  noise = anyNoiseFrom(recipe),
): Work<Examination> => examineSubject(subjectOfNoise(noise, recipe), sampling, () => recipe);

const recipeAround = ({ at, dimensions }: Subject): FullRecipe => ({
  ...foreignRecipe((x, y, z, ...normal) => at([x, y, z, OFF_LATTICE[3]].slice(0, dimensions), normal)),
  dimensions: Math.min(dimensions, 3),
});

/** A noise that a program brings: one from `createNoise`, or a plain function. */
export function examineNoise(noise: Noise | NoiseFunction, sampling: Sampling): Work<Examination> {
  const subject = typeof noise === 'function' ? subjectOfFunction(noise) : subjectOfNoise(noise);
  return examineSubject(subject, sampling, () => recipeOfNoise.get(noise as Noise) ?? recipeAround(subject));
}

/** Adds the rendering measure, or the reason that there is none. */
export async function withRendering(
  examination: Examination,
  recipe: FullRecipe,
  pool: Scheduler,
  signal?: AbortSignal,
): Promise<Examination> {
  const { medianFrequency } = examination.analysis.metrics;
  const rendering =
    recipe.dimensions < 3 || !medianFrequency
      ? 'it needs a solid noise that is not constant'
      : await measureRendering(pool, recipe, { medianFrequency, signal });
  return withFindings(examination, { rendering });
}
