/** The figures of a noise that only anti-aliasing needs. Each is measured when first asked for. */
import { keptFigure } from '../figures/kept.js';
import { average, evenProbe, normalOf, positionOf, wideExtents } from '../figures/probes.js';
import type { Sampled } from '../figures/statistics.js';
import { type FilterStatistics, storedFigures } from '../figures/stored.js';
import type { NoiseField } from '../noise-field.js';

const FILTER_PROBES = 2048;
const PLANE_PROBES = 6000;
/** The step of a finite difference, in cells. */
const NUDGE = 1e-3;

/** The contrast on planes across each of three axes, as a share of the usual, by where the planes cut the lattice. */
interface Planes {
  readonly spacings: readonly number[];
  readonly onLattice: readonly number[];
  readonly halfway: readonly number[];
}

/** A unit vector in the surface. Below three dimensions, the surface is the whole space. */
function tangentAt(normal: readonly number[], dimensions: number): number[] {
  const [x, y] = normal;
  return dimensions === 1 ? [1] : [-y / Math.hypot(x, y), x / Math.hypot(x, y), 0, 0];
}

function measureFilterStatistics({ dimensions, evaluate }: Sampled, mean: number): FilterStatistics {
  const extents = wideExtents(dimensions);
  let magnitudes = 0;
  let squares = 0;
  let variance = 0;
  let slopeSquares = 0;
  for (let index = 1; index <= FILTER_PROBES; index++) {
    const probe = evenProbe(index);
    const position = positionOf(probe, extents);
    const normal = normalOf(probe);
    const tangent = tangentAt(normal, dimensions);
    const value = evaluate(...position, ...normal);
    const nudged = evaluate(...position.map((part, axis) => part + tangent[axis] * NUDGE), ...normal);
    magnitudes += Math.abs(value);
    squares += value ** 2;
    variance += (value - mean) ** 2;
    slopeSquares += ((nudged - value) / NUDGE) ** 2;
  }
  if (variance === 0) return { meanMagnitude: 1, frequency: 0 };
  return {
    meanMagnitude: magnitudes / Math.sqrt(squares * FILTER_PROBES),
    // On a surface, the slope along one tangent has half the mean square of the whole slope.
    frequency: Math.sqrt((Math.min(2, dimensions) * slopeSquares) / variance) / (2 * Math.PI),
  };
}

/** The mean of |noise| on the planes across `axis` that are `offset` from multiples of `spacing`. */
function magnitudeOnPlanes(
  { dimensions, evaluate }: Sampled,
  { axis, spacing, offset }: { axis: number; spacing: number; offset: number },
): number {
  const extents = wideExtents(dimensions);
  const normal = [0, 1, 2].map((other) => Number(other === axis));
  return average(PLANE_PROBES, (probe) => {
    const position = positionOf(probe, extents);
    position[axis] = Math.floor(position[axis]) * spacing + offset;
    return Math.abs(evaluate(...position, ...normal));
  });
}

class FilterFigures {
  readonly statistics: () => FilterStatistics;
  readonly planes: () => Planes | undefined;

  constructor(private readonly noise: NoiseField) {
    this.statistics = keptFigure(
      noise,
      'filterStatistics',
      () => storedFigures(noise.recipe)?.filterStatistics ?? measureFilterStatistics(noise.sampled(), noise.mean()),
    );
    this.planes = keptFigure(noise, 'planes', () => this.measurePlanes());
  }

  rootMeanSquare(): number {
    return Math.hypot(this.noise.mean(), this.noise.deviation());
  }

  meanMagnitude(): number {
    return this.statistics().meanMagnitude * this.rootMeanSquare();
  }

  private measurePlanes(): Planes | undefined {
    const spacings = this.noise.construction().planeSpacings?.slice(0, 3);
    if (spacings?.length !== 3) return undefined;
    const usual = this.meanMagnitude() || 1;
    const contrasts = (share: number): number[] =>
      spacings.map(
        (spacing, axis) => magnitudeOnPlanes(this.noise.sampled(), { axis, spacing, offset: share * spacing }) / usual,
      );
    return { spacings, onLattice: contrasts(0), halfway: contrasts(0.5) };
  }
}

const made = new WeakMap<NoiseField, FilterFigures>();

export function filterFiguresOf(noise: NoiseField): FilterFigures {
  if (!made.has(noise)) made.set(noise, new FilterFigures(noise));
  return made.get(noise) as FilterFigures;
}
