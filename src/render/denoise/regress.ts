/**
 * The filter, after "Nonlinearly Weighted First-order Regression for Denoising Monte Carlo Renderings" (Bitterli and
 * others). Around each pixel, light is fitted as a linear function of place, normal and albedo, so gradients and bumps
 * survive. Each neighbour is weighted by non-local means: by how alike the patches around the two are, given their grain.
 */

import { complement, dot, type Field, float, mix, sum, TINY } from '../../field/algebra.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import { evaluateNow, forRange, variable } from '../../field/kernel/statements.js';
import type { Pass, Workspace } from './pass.js';
import { forEachPixel, greyAlbedoAt, type Plane, setAll, spanOf, stepOf, vectorAt } from './planes.js';
import { PLANE_BYTES } from './tile.js';

const RADIUS = 7;
/** Beyond this, only every other neighbour is used. */
const DENSE_RADIUS = 2;
const PATCH_RADIUS = 2;
/** Grain explains this many times its own variance of a squared difference. */
const EXPLAINED = 0.5;
/** A neighbour's grain counts as at most this many times a pixel's own, so that a highlight does not bleed into the dark. */
const MOST_GRAIN_RATIO = 2;
/** One channel of one pixel adds at most this to a patch's distance. */
const MOST_DISTANCE = 25;
/** The middle of a patch counts at least this much. */
const MIDDLE_SHARE = 0.15;
/** What a squared difference of each feature costs a neighbour's weight, and the share of depth that counts as no step. */
const COST = { normal: 4, albedo: 2 };
const DEPTH_TOLERANCE = 0.05;
/** Ridge regression: the penalty on each feature's slope, which grows a little with the total weight. */
const RIDGES = [0, 0.1, 0.1, 0.001, 0.001, 0.001, 0.03];
const RIDGE_GROWTH = 0.003;
/** As a share of the weighted mean. */
const LEAST_TRUSTED_FIT = 0.6;

const NEIGHBOR = new RecordLayout({ step: 'uniform', weights: 'uniform', right: 'float', down: 'float' });
type Neighbor = ReturnType<typeof NEIGHBOR.at>;

const OFFSETS = spanOf(RADIUS)
  .flatMap((down) => spanOf(RADIUS).map((right) => ({ right, down })))
  .filter(({ right, down }) => Math.hypot(right, down) < RADIUS + 0.5)
  .filter(({ right, down }) => Math.max(Math.abs(right), Math.abs(down)) <= DENSE_RADIUS || (right + down) % 2 === 0);

/** Close to exp(−x), and exactly 0 from 8 on. */
const falloff = (x: Field): Field => complement(x.over(8)).max(0).pow(8);

/** The first column of the inverse of a symmetric matrix, which is given as its lower triangle, by LDLᵀ decomposition. */
function firstColumnOfInverse(matrix: readonly (readonly Field[])[]): Field[] {
  const size = matrix.length;
  const lower: Field[][] = [];
  const diagonal: Field[] = [];
  for (let row = 0; row < size; row++) {
    const scaled: Field[] = [];
    for (let column = 0; column < row; column++) scaled.push(matrix[row][column].minus(dot(scaled, lower[column])));
    lower.push(scaled.map((entry, column) => entry.over(diagonal[column])));
    diagonal.push(matrix[row][row].minus(dot(scaled, lower[row])).max(TINY));
  }
  const forward = [float(1)];
  for (let row = 1; row < size; row++) forward.push(dot(lower[row], forward).negate());
  const solution = forward.map((entry, row) => entry.over(diagonal[row]));
  for (let row = size - 1; row > 0; row--)
    for (let column = 0; column < row; column++)
      solution[column] = solution[column].minus(lower[row][column].times(solution[row]));
  return solution;
}

class Regression {
  private readonly light: Plane[];
  private readonly grain: Plane[];
  private readonly normal: Plane[];
  private readonly depth: Plane;
  private readonly inverseAlbedo: Plane;
  private readonly depthSlope: Plane;
  private readonly distance: Plane;
  private readonly rowSums: Plane;
  /** Each neighbour has a plane of weights, and this is the first. */
  private readonly weights: Plane;
  private readonly table: number;

  constructor({ arena, input, spare }: Workspace) {
    [this.light, this.grain, this.normal] = (['light', 'grain', 'guideNormal'] as const).map(input);
    [this.depth] = input('guideDepth');
    [this.inverseAlbedo, this.depthSlope, this.distance, this.rowSums] = spare(4);
    const weights = spare(OFFSETS.length);
    [this.weights] = weights;
    this.table = NEIGHBOR.place(
      arena,
      OFFSETS.map(({ right, down }, i) => ({ step: stepOf(right, down), weights: i * PLANE_BYTES, right, down })),
    );
    const albedo = input('guideAlbedo');
    forEachPixel((pixel) => this.inverseAlbedo.set(pixel, greyAlbedoAt(albedo, pixel).reciprocal()), RADIUS);
  }

  weigh(): void {
    const { depth, distance, rowSums } = this;
    forEachPixel((pixel) => {
      // The lesser of the two sides is the surface's own slope, even at its edge.
      const slopeAlong = (right: number, down: number): Field =>
        [1, -1]
          .map((side) =>
            depth
              .at(pixel, side * right, side * down)
              .minus(depth.at(pixel))
              .abs(),
          )
          .reduce((a, b) => a.min(b));
      this.depthSlope.set(pixel, slopeAlong(1, 0).plus(slopeAlong(0, 1)));
    });
    this.forEachNeighbor((neighbor) => {
      const { step, weights, right, down } = neighbor;
      const apart = right.squared().plus(down.squared()).sqrt();
      evaluateNow([apart]);
      forEachPixel((pixel) => distance.set(pixel, this.lightDistance(pixel, pixel.plus(step))), PATCH_RADIUS);
      forEachPixel(
        (pixel) => rowSums.set(pixel, sum(spanOf(PATCH_RADIUS).map((x) => distance.at(pixel, x, 0)))),
        0,
        PATCH_RADIUS,
      );
      forEachPixel((pixel) => {
        const patch = sum(spanOf(PATCH_RADIUS).map((y) => rowSums.at(pixel, 0, y))).times(
          1 / (2 * PATCH_RADIUS + 1) ** 2,
        );
        const unlike = patch
          .max(distance.at(pixel).times(MIDDLE_SHARE))
          .max(0)
          .plus(this.featureDistance(pixel, pixel.plus(step), apart));
        this.weights.set(pixel.plus(weights), falloff(unlike.plus(apart.times(1 / RADIUS).squared())));
      });
    });
  }

  /** `haze` is filtered along with the light, into the planes after the light's. */
  fit(haze: readonly Plane[], filtered: readonly Plane[]): void {
    const planes = [...this.light, ...haze];
    forEachPixel((pixel) => {
      const featuresAt = this.featuresAround(pixel);
      const moments = RIDGES.map((_, row) => Array.from({ length: row + 1 }, () => variable(float(0))));
      this.forEachNeighbor((neighbor) => {
        const features = featuresAt(neighbor);
        const weight = this.weights.at(pixel.plus(neighbor.weights));
        for (const [row, cells] of moments.entries())
          for (const [column, cell] of cells.entries())
            cell.set(cell.get().plus(weight.times(features[row]).times(features[column])));
      });
      const penalty = moments[0][0].get().times(RIDGE_GROWTH).plus(1);
      const matrix = moments.map((cells, row) =>
        cells.map((cell, column) => cell.get().plus(row === column ? penalty.times(RIDGES[row]) : 0)),
      );
      // The fit at the pixel itself is a weighted sum of the neighbours, with these coefficients on their features.
      const coefficients = firstColumnOfInverse(matrix);
      const [fits, totals] = [0, 1].map(() => planes.map(() => variable(float(0))));
      this.forEachNeighbor((neighbor) => {
        const weight = this.weights.at(pixel.plus(neighbor.weights));
        const coefficient = dot(coefficients, featuresAt(neighbor));
        for (const [i, plane] of planes.entries()) {
          const light = plane.at(pixel.plus(neighbor.step)).times(weight);
          fits[i].set(fits[i].get().plus(light.times(coefficient)));
          totals[i].set(totals[i].get().plus(light));
        }
      });
      const fitted = fits.map((fit) => fit.get());
      // A firefly with a negative coefficient would leave a black speck, so a fit far below the plain mean gives way to that.
      const means = totals.map((total) => total.get().times(moments[0][0].get().reciprocal()));
      const [ofFit, ofMean] = [fitted, means].map((values) => sum(values.slice(0, this.light.length)));
      const trust = ofFit.over(ofMean.times(LEAST_TRUSTED_FIT).max(TINY)).clamp();
      setAll(
        filtered,
        pixel,
        means.map((mean, i) => mix(mean, fitted[i], trust)),
      );
    });
  }

  private forEachNeighbor(body: (neighbor: Neighbor) => void): void {
    forRange(uniform(OFFSETS.length * NEIGHBOR.bytes), NEIGHBOR.bytes, (offset) =>
      body(NEIGHBOR.at(offset.plus(this.table))),
    );
  }

  private featuresAround(pixel: Uniform): (neighbor: Neighbor) => Field[] {
    const normal = vectorAt(this.normal, pixel);
    const inverseAlbedo = this.inverseAlbedo.at(pixel);
    return ({ step, right, down }) => {
      const other = this.inverseAlbedo.at(pixel.plus(step));
      return [
        float(1),
        right.times(1 / RADIUS),
        down.times(1 / RADIUS),
        ...vectorAt(this.normal, pixel.plus(step)).minus(normal).parts,
        // Gloss is added to the paint, so dividing by the albedo leaves it in proportion to the albedo's inverse.
        other.times(inverseAlbedo.reciprocal()).minus(1),
      ];
    };
  }

  /** The squared difference beyond what grain explains, in units of the grain. */
  private lightDistance(pixel: Uniform, other: Uniform): Field {
    const terms = this.light.map((plane, color) => {
      const [own, theirs] = [pixel, other].map((place) => this.grain[color].at(place));
      const excess = plane
        .at(pixel)
        .minus(plane.at(other))
        .squared()
        .minus(own.plus(own.min(theirs)).times(EXPLAINED));
      return excess.over(own.plus(theirs.min(own.times(MOST_GRAIN_RATIO))).plus(TINY)).min(MOST_DISTANCE);
    });
    return sum(terms).times(1 / terms.length);
  }

  private featureDistance(pixel: Uniform, other: Uniform, apart: Field): Field {
    const turn = vectorAt(this.normal, other).minus(vectorAt(this.normal, pixel));
    const depth = this.depth.at(pixel);
    const allowed = depth.times(DEPTH_TOLERANCE).plus(this.depthSlope.at(pixel).times(apart).times(2)).max(TINY);
    const [own, theirs] = [pixel, other].map((place) => this.inverseAlbedo.at(place));
    const step = this.depth.at(other).minus(depth).over(allowed);
    const contrast = own.minus(theirs).over(own.plus(theirs));
    return sum([turn.dot(turn).times(COST.normal), step.squared(), contrast.squared().times(COST.albedo)]);
  }
}

export const regress: Pass = {
  name: 'regress',
  reach: RADIUS + PATCH_RADIUS,

  record(workspace) {
    const regression = new Regression(workspace);
    regression.weigh();
    const { hasHaze, input, output } = workspace;
    regression.fit(hasHaze ? input('hazeLight') : [], [
      ...output('filtered'),
      ...(hasHaze ? output('hazeFiltered') : []),
    ]);
  },
};
