/** The measures of how much a noise's lattice shows, which need the noise itself and not one slice of it. */

import { planeFacing } from '../../export/texture/slice.js';
import type { Triple } from '../../field/vector.js';
import { evenProbe, normalOf } from '../../noise/figures/probes.js';
import { unit } from '../../noise/random.js';
import { R2_STEPS } from '../../support/r2.js';
import type { Work } from '../../support/work.js';
import { momentsOf } from './samples.js';
import { STRIATION_CELLS, striationOf } from './spectra/directions.js';
import { spectrumOf } from './spectra/spectrum.js';
import { type Subject, sampleGrid, sampleOnPlane } from './subject.js';

const STRIATION_SIDE = 2 * STRIATION_CELLS;

/** @internal */
export function* measureStriation(subject: Subject): Work<number | undefined> {
  const grid = { width: STRIATION_SIDE, height: STRIATION_SIDE, spacing: STRIATION_CELLS / STRIATION_SIDE };
  const samples = yield* sampleGrid(subject, planeFacing([0, 0, 1]), grid);
  const spectrum = yield* spectrumOf([samples], momentsOf(samples.values).mean, 'none');
  return spectrum && striationOf(spectrum);
}

/** The planes whose contrasts are compared. Their distances are from the origin, along the normal. */
const PLANES: readonly { readonly normal: Triple; readonly distances: readonly number[] }[] = [
  { normal: [0, 0, 1], distances: [0, 0.25, 0.5, 1] },
  { normal: [0, 1, 0], distances: [0] },
  { normal: [1, 0, 0], distances: [0.5] },
  { normal: [1, 1, 0], distances: [0, Math.SQRT2 / 4] },
  { normal: [1, 1, 1], distances: [0, Math.sqrt(3) / 6] },
  { normal: [2, -3, 6], distances: [0.4] },
];
/** This many points give each standard deviation to about a third of a percent. */
const POINTS_PER_PLANE = 40_000;
const PLANE_CELLS = 509;

/** @internal */
export function* measureContrastSpread(subject: Subject): Work<number | undefined> {
  const [runOf, riseOf] = R2_STEPS.map((step) => (index: number) => (((index * step) % 1) - 0.5) * PLANE_CELLS);
  const deviations: number[] = [];
  for (const { normal, distances } of PLANES) {
    for (const distance of distances) {
      const origin = unit(normal).map((part) => part * distance);
      const plane = planeFacing(normal, origin);
      deviations.push(momentsOf(yield* sampleOnPlane(subject, plane, POINTS_PER_PLANE, runOf, riseOf)).deviation);
    }
  }
  return Math.min(...deviations) > 0 ? Math.max(...deviations) / Math.min(...deviations) : undefined;
}

const PINNING_PROBES = 8192;
const PINNING_CELLS = 256;

/** @internal */
export function measurePinning({ dimensions, at, place }: Subject): number | undefined {
  const deviationAt = (snap: (coordinate: number) => number): number => {
    const values = new Float64Array(PINNING_PROBES).map((_, index) => {
      const probe = evenProbe(index);
      const coordinates = [...probe.slice(0, 3), probe[7]]
        .slice(0, dimensions)
        .map((part) => snap((part - 0.5) * PINNING_CELLS));
      return at(place(coordinates), normalOf(probe));
    });
    return momentsOf(values).deviation;
  };
  const overall = deviationAt((coordinate) => coordinate);
  return overall > 0 ? deviationAt(Math.round) / overall : undefined;
}

export interface Continuity {
  readonly value: number;
  readonly slope: number;
  readonly curvature: number;
}

const FACE_PROBES = 600;
const FACE_CELLS = 8;
/**
 * The finite-difference step for each order. Each is as short as rounding allows, so that a crease which merely passes
 * near a face is not taken for a jump.
 */
const FACE_STEPS = { value: 1e-10, slope: 1e-6, curvature: 1e-4 };
/**
 * One-sided finite-difference weights. From samples 1 to 4 steps from a face, they give the value and two derivatives,
 * at the face, of the cubic through those samples.
 */
const EXTRAPOLATIONS = {
  value: [4, -6, 4, -1],
  slope: [-13 / 3, 19 / 2, -7, 11 / 6],
  curvature: [3, -8, 7, -2],
};

/**
 * @internal The largest jumps across cell faces. It needs only values, so a user's function is measured as a built-in
 * noise is.
 */
export function measureContinuity({ dimensions, at, place }: Subject): Continuity {
  const jumps = { value: 0, slope: 0, curvature: 0 };
  for (let index = 0; index < FACE_PROBES; index++) {
    const probe = evenProbe(index);
    const axis = index % dimensions;
    const coordinates = [...probe.slice(0, 3), probe[7]].slice(0, dimensions).map((part) => (part - 0.5) * FACE_CELLS);
    // Faces at half cells are probed too, because a quadratic B-spline's knots lie halfway between lattice points.
    const face = Math.round(2 * coordinates[axis]) / 2;
    const [onFace, beyond] = [face, face + 1].map((coordinate) => place(coordinates.with(axis, coordinate)));
    const heading = unit(beyond.map((part, i) => part - onFace[i]));
    const valueAt = (distance: number): number =>
      at(
        onFace.map((part, i) => part + heading[i] * distance),
        normalOf(probe),
      );
    for (const [order, name] of (['value', 'slope', 'curvature'] as const).entries()) {
      const [ahead, behind] = [1, -1].map((side) =>
        [1, 2, 3, 4].map((steps) => valueAt(side * steps * FACE_STEPS[name])),
      );
      const jump = EXTRAPOLATIONS[name].reduce(
        (total, weight, i) => total + weight * (ahead[i] - (-1) ** order * behind[i]),
        0,
      );
      jumps[name] = Math.max(jumps[name], Math.abs(jump) / FACE_STEPS[name] ** order);
    }
  }
  return jumps;
}
