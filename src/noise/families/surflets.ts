/** A lattice noise is a sum of surflets: each nearby lattice point adds the ramp of its gradient, faded with distance. */
import { dot, type Field, float, TINY } from '../../field/algebra.js';
import { curve } from '../../field/compounds/curve.js';
import { through, withSlopes } from '../../field/derivative.js';
import { named } from '../../field/graph.js';
import type { Vector } from '../../field/vector.js';
import { lazy } from '../../support/lazy.js';
import { recent } from '../../support/recent.js';
import type { CodegenHints } from '../codegen-hints.js';
import { storedFigures } from '../figures/stored.js';
import { type Influences, meanSquareInfluence, worstCase, worstCurvature } from '../influences.js';
import { fitGain, gainFor } from '../normal-gain.js';
import { entriesFor } from '../parts/entries.js';
import { FALLOFFS } from '../parts/falloffs.js';
import { hashFor, jittered } from '../parts/hashes.js';
import { kernelFor } from '../parts/kernels.js';
import { Lattice, type LatticePoint } from '../parts/lattices.js';
import { type Contribution, cubeReach, type Neighbour, Stencil } from '../parts/stencil.js';
import type { Surflet } from '../parts/surflet.js';
import type { FullRecipe } from '../recipe.js';
import type { Construction } from './construction.js';

const MOST_KEPT_MEAN_SQUARES = 256;
/** A mean square takes thousands of samples to measure, and many recipes share one. */
const keptMeanSquares = recent<number>(MOST_KEPT_MEAN_SQUARES);

/** Equal for recipes whose surflets have the same places and shapes. Only jitter makes those depend on the hash. */
function influenceKey(recipe: FullRecipe): string {
  const { dimensions, lattice, period, falloff, kernel, projection, even, gradients, jitter, hash, seed } = recipe;
  const scatter = jitter > 0 && [jitter, hash, seed, recipe.tables?.permutations];
  return JSON.stringify([
    dimensions,
    lattice,
    period,
    falloff,
    kernel,
    projection,
    even,
    gradients === 'value',
    scatter,
  ]);
}

export function surflets(recipe: FullRecipe): Construction & { readonly influences: Influences } {
  const { jitter, projection, even } = recipe;
  const lattice = new Lattice(recipe);
  const kernel = kernelFor(recipe);
  const hash = hashFor(recipe);
  const entries = entriesFor(recipe, hash);
  /** The interpolation curve, which is set if only the corners of the sample's own cell reach the sample. */
  const blend =
    jitter === 0 && projection === 'none' && lattice.cosets.length === 1 ? FALLOFFS[recipe.falloff].blend : undefined;
  const rampOf = (ramp: readonly Field[]): readonly Field[] => (recipe.gradients === 'value' ? [float(1)] : ramp);
  const stencilAt = (position: readonly Field[], hints: CodegenHints, coset = 0): Stencil =>
    new Stencil(
      lattice,
      position,
      (direction) => kernel.reach(direction) + cubeReach(jitter / 2)(direction),
      hints,
      coset,
    );

  const normalOnLattice = (normal: Vector): Vector =>
    projection === 'none' ? normal : lattice.stretchNormal(normal, projection === 'mean');

  /** Sums `terms` over the nearby surflets. The terms must vanish wherever a surflet's weight and power do. */
  function sum(
    position: readonly Field[],
    normal: Vector,
    terms: (surflet: Surflet, point: LatticePoint) => Field[],
    hints: CodegenHints = { isBrief: true },
  ): Field[] {
    const contribution = ({ point, offset }: Neighbour): Contribution => {
      const moved = jitter > 0 ? jittered(offset, hash.word(point), jitter) : offset;
      const surflet = kernel.at(moved, normalOnLattice(normal), hints.isOnSurface === true);
      return { terms: terms({ ...surflet, ramp: rampOf(surflet.ramp) }, point), isOutside: surflet.isOutside };
    };
    const isOneSimplex = blend && lattice.isSimplex && recipe.kernel === 'radial';
    return lattice.cosets
      .map((coset) => stencilAt(position, hints, coset)[isOneSimplex ? 'sumSimplex' : 'sum'](contribution))
      .reduce((totals, more) => totals.map((total, i) => total.plus(more[i])));
  }

  const powerOf = ({ power }: Surflet): Field => power ?? float(0);
  /** What a sum of surflets is multiplied by, given the sum of their powers. */
  const scaleFor = (power: Field, gain: Field): Field =>
    named(
      'scale',
      gain
        .times(kernel.factors.weight)
        .over(even ? named('rootPower', power.times(kernel.factors.power).max(TINY).sqrt()) : 1),
    );

  const influencesWith = (gainAt: (normal: Vector) => Field): Influences => ({
    recipe,
    repeats: jitter > 0 ? undefined : lattice.repeats,
    sum(position, normal, measure) {
      const scale = scaleFor(sum(position, normal, (surflet) => [powerOf(surflet)])[0], gainAt(normal));
      return sum(position, normal, ({ ramp, weight }) => [
        measure(ramp.map((part) => part.times(weight.times(scale)))),
      ])[0];
    },
  });
  const stored = storedFigures(recipe);
  const measureMeanSquare = lazy(() => meanSquareInfluence(influencesWith(() => float(1))));
  const meanSquareAt = (normalLength: number): number =>
    keptMeanSquares(`${normalLength} ${influenceKey(recipe)}`, () => measureMeanSquare()(normalLength));
  const gainCurve = lazy(() => stored?.gain ?? fitGain(meanSquareAt));
  const gainAt = (normal: Vector): Field => (projection === 'mean' ? gainFor(normal, gainCurve()) : float(1));
  const influences = influencesWith(gainAt);
  const { variance } = entries;

  return {
    influences,
    value(position, normal, hints = {}) {
      if (blend && !lattice.isSimplex && recipe.kernel === 'separable') {
        // Opposite weights add to 1, so the sum is Perlin's interpolation, which takes fewer steps.
        const valueAt = ({ point, offset }: Neighbour): Field[] => [dot(entries.at(point), rampOf(offset))];
        const [total] = stencilAt(position, hints).interpolate(valueAt, (within) => curve(within, blend));
        return named('total', total).times(entries.factor);
      }
      const termsOf = (surflet: Surflet, point: LatticePoint): Field[] => {
        const ramp = named('ramp', dot(entries.at(point), surflet.ramp));
        const weight = named('weight', surflet.weight);
        const { steps } = surflet;
        const term = named('surflet', ramp.times(weight));
        if (!steps) return [term, powerOf(surflet)];
        const slopeTerms = surflet.slopeTerms?.(entries.at(point), ramp) ?? [];
        return [through([ramp, ...steps], term), through(steps, powerOf(surflet)), ...slopeTerms];
      };
      const sums = sum(position, normal, termsOf, hints);
      const slopes = lazy(() => kernel.slopesFrom?.(sums.slice(2), normalOnLattice(normal)) ?? []);
      const [total, power] = [named('total', sums[0]), named('totalPower', sums[1])].map((part, i) =>
        kernel.slopesFrom
          ? withSlopes(part, [...position, ...normalOnLattice(normal).parts], () => [
              ...lattice.stretchPosition(slopes()[i].byPosition.parts),
              ...slopes()[i].byNormal.parts,
            ])
          : part,
      );
      return named('total', total).times(scaleFor(named('totalPower', power), gainAt(normal).times(entries.factor)));
    },
    limits() {
      if (stored) return stored.limits;
      const limits = worstCase(influences, entries.reach);
      if (jitter > 0 || recipe.falloff === 'linear') return limits;
      return { ...limits, curvature: lazy(() => worstCurvature(influences, entries.reach, limits.lipschitzBounds)) };
    },
    deviation: variance === undefined ? undefined : () => stored?.deviation ?? Math.sqrt(variance * meanSquareAt(1)),
    isOffCenter:
      recipe.gradients === 'value' &&
      (typeof recipe.table === 'object' || Boolean(recipe.tables?.gradients ?? recipe.period)),
    planeSpacings: even ? undefined : lattice.planeSpacings,
  };
}
