/** Implicit shapes that are traced by way of sampled cells. */

import { vec3 } from 'gl-matrix';
import { compileFloat64 } from '../../field/backend/float64.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { buildShared } from '../../field/templates.js';
import type { Triple, Vector } from '../../field/vector.js';
import { lazy } from '../../support/lazy.js';
import type { Work } from '../../support/work.js';
import { centerOf, radiusOf } from '../box.js';
import type { Geometry } from '../geometry.js';
import { defineShortProbe } from '../implicit/probe.js';
import type { Solid } from '../shapes/shape.js';
import type { CellCache } from './cache.js';
import { AXES } from './cell.js';
import { proceduresFor } from './field.js';
import { unknownHull } from './hull.js';
import { defineSampledInteraction } from './interaction.js';
import { SAMPLED } from './record.js';
import type { Care } from './survey.js';
import { careFor, isCostly, isSudden, riseOf } from './survey.js';
import { CELL_PIXELS } from './track.js';
import { defineWalk } from './walk.js';

/** How the camera's pixels fall on one instance, in its own space. A pixel is `width` + `spread` × the distance from `eye`. */
export interface View {
  readonly eye: Triple;
  readonly width: number;
  readonly spread: number;
}

/** A shape with the geometry that marches it, and the instances that are to be sampled. */
export interface Sampling {
  readonly solid: Solid;
  readonly marched: Geometry;
  readonly care: Care;
  /** About how many camera rays meet it. */
  readonly rays: number;
  readonly instances: readonly { readonly view: View; readonly isOpaque: boolean }[];
}

/** However far a bounded shape is, a pixel counts as at most this share of its radius, for the sake of its shadow. */
const WIDEST_PIXEL = 1 / 32;

/** Finding a shape's hull takes about as long as it saves on this many camera rays. */
const LEAST_HULL_RAYS = 2 ** 17;

/** An endless shape is surveyed this many times as far around the eye as the eye is from its floor. */
const SURVEY_REACH = 16;

const widestOf = ({ isEndless, bounds }: Solid): number => (isEndless ? Infinity : radiusOf(bounds) * WIDEST_PIXEL);

export const pixelAt = ({ eye, width, spread }: View, point: Triple): number =>
  width + spread * vec3.distance(eye, point);

/** How to sample `solid`, or undefined if marching it from `view` is quicker. */
export function survey(solid: Solid, position: Vector, view: View): Care | undefined {
  if (!isCostly(solid, position)) return undefined;
  const { low, high } = solid.bounds;
  const reach = SURVEY_REACH * (Math.abs(view.eye[1] - low[1]) + high[1] - low[1]);
  const around = (side: number, y: number): Triple => [view.eye[0] + side * reach, y, view.eye[2] + side * reach];
  const region = solid.isEndless ? { low: around(-1, low[1]), high: around(1, high[1]) } : solid.bounds;
  const halfAt = (point: Triple): number =>
    CELL_PIXELS * Math.SQRT1_2 * Math.min(pixelAt(view, point), widestOf(solid));
  return careFor(solid, position, region, halfAt);
}

function outsideTest({ field, bounds, isEndless }: Solid, position: Vector): (point: Triple) => boolean {
  const compiled = lazy(() => compileFloat64(position.parts, [field]));
  return (point) =>
    (!isEndless && point.some((part, axis) => part < bounds.low[axis] || part > bounds.high[axis])) ||
    compiled().evaluate(...point) > 0;
}

/** The cell size that suits the nearest part of the nearest instance. */
function unitFor({ solid, instances }: Sampling, widest: number): number {
  if (solid.isEndless) return Math.min(1, solid.bounds.high[1] - solid.bounds.low[1]) || 1;
  const center = centerOf(solid.bounds);
  const pixels = instances.map(({ view }) => pixelAt(view, center));
  return (
    Math.SQRT2 * CELL_PIXELS * pixels.reduce((least, pixel) => (pixel > 0 ? Math.min(least, pixel) : least), widest)
  );
}

/** Gives the geometry of each instance of each shape. Shapes that differ only in their constants share their code. */
export function* sampledGeometries(
  program: Program,
  shapes: readonly Sampling[],
  position: Vector,
  cache: CellCache,
): Work<Geometry[][]> {
  const graphs = shapes.map(({ solid }) => ({ roots: [solid.field] }));
  const specializations = yield* buildShared(graphs, ([field], _, buffer) => {
    const { value, slope, terms, stray } = proceduresFor(program, field, position, buffer);
    const shortProbe = defineShortProbe(field, position, buffer);
    const slotOf = (procedure: Procedure): number => program.slotOf(buffer.link(procedure));
    return {
      code: {
        value: slotOf(value),
        slope: slotOf(slope),
        terms: slotOf(terms),
        stray: slotOf(stray),
        shortProbe: slotOf(shortProbe),
      },
    };
  });
  return shapes.map((shape, i) => {
    const { solid, marched, care, instances } = shape;
    const { code, constants } = specializations[i];
    const widest = widestOf(solid);
    const shared = {
      ...code,
      constants: program.arena.place(constants, WORD_BYTES),
      implicit: marched.data,
      exactInteraction: marched.computeInteraction,
      hull: solid.isEndless || shape.rays < LEAST_HULL_RAYS ? 0 : unknownHull(program),
      number: i + 1,
      unit: unitFor(shape, widest),
      ...care,
      rise: riseOf(solid.field, position),
      isCut: Number(Boolean(solid.isCut || solid.isEndless)),
      widest,
    };
    const mayBeRough = !isSudden(solid.field);
    const isOutside = outsideTest(solid, position);
    const records = instances.map(({ view, isOpaque }) => ({
      ...shared,
      ...view,
      // An orthographic camera's rays start far from its eye, on either side.
      allowsRoughRoots: Number(mayBeRough && isOpaque && view.width === 0 && isOutside(view.eye)),
    }));
    const first = SAMPLED.place(program.arena, records);
    const axes = shared.rise === 0 ? AXES.cube : AXES.column;
    const intersect = program.slot(() => defineWalk(program, cache, axes), axes);
    const computeInteraction = program.slot(defineSampledInteraction);
    return records.map((_, i) => ({ ...marched, intersect, computeInteraction, data: first + i * SAMPLED.bytes }));
  });
}
