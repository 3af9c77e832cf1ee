/** A view is one thing that the page shows of a recipe, worked out by the library's own code. */

import type { Shader } from '../../export/shader/noise-shader.js';
import { type Plane, planeFacing } from '../../export/texture/slice.js';
import type { Triple } from '../../field/vector.js';
import type { Raster } from '../../lab/figure/figure.js';
import { type Subject, subjectOfNoise } from '../../lab/quality/subject.js';
import { anyNoiseFrom } from '../../noise/language/expression-noise.js';
import type { FullRecipe } from '../../noise/recipe.js';
import { lazy } from '../../support/lazy.js';
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import type { Attitude, Stage } from '../settings.js';

export interface Sight {
  readonly picture?: Raster;
  /** Each measure's value, or the reason that it has none. */
  readonly measures?: Readonly<Record<string, unknown>>;
  readonly shader?: Shader;
  /** Why there is nothing to show. */
  readonly excuse?: string;
}

/** Every picture has the same contrast, so that noises differ only in pattern. */
export const SHOWN_DEVIATION = 0.27;

/** A recipe with its compiled forms, which serve every tilt of the plane. */
export class Specimen {
  readonly equalized: FullRecipe;
  readonly shown: () => Subject;
  readonly measured: () => Subject;

  constructor(readonly recipe: FullRecipe) {
    this.equalized = { ...recipe, deviation: SHOWN_DEVIATION, isCentered: true };
    this.shown = lazy(() => subjectOfNoise(anyNoiseFrom(this.equalized), this.equalized));
    this.measured = lazy(() => subjectOfNoise(anyNoiseFrom(recipe), recipe));
  }

  normalFor({ tilt, turn }: Attitude): Triple {
    const lean = this.recipe.dimensions < 3 ? 0 : (tilt * Math.PI) / 180;
    const heading = (turn * Math.PI) / 180;
    return [Math.sin(lean) * Math.cos(heading), Math.sin(lean) * Math.sin(heading), Math.cos(lean)];
  }

  /** The square of `cells` about `center`. */
  planeAround(center: readonly number[], cells: number, attitude: Attitude): Plane {
    const plane = planeFacing(this.normalFor(attitude), [0, 0, 0]);
    return { ...plane, origin: triple((axis) => center[axis] - ((plane.across[axis] + plane.up[axis]) * cells) / 2) };
  }
}

export type View = (specimen: Specimen, stage: Stage) => Work<Sight> | Sight;
