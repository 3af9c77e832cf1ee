/** A solid as geometry: its field compiled for the marcher, and its gradient for the normal. */
import { type Field, float, truth } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import type { Bounds } from '../../field/interval.js';
import type { Program } from '../../field/kernel/program.js';
import { bind, type Procedure } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { centerOf, faceNormal, grown, halfSizeOf, radiusOf } from '../box.js';
import { COMPUTE_INTERACTION, type Geometry } from '../geometry.js';
import type { Solid } from '../shapes/shape.js';
import { boundsInBox } from './displace.js';
import { CUT_FACE, defineMarch, MARCH_DATA, PROBE, ROUNDING, STEP_BUDGET } from './march.js';
import { normalAtHit } from './normal.js';

/** These two are shares of the shape's detail. */
const BOUNDS_MARGIN = 1e-3;
const DEPARTURE_HEIGHT = 5e-5;
/** A shape larger than one unit is taken to have details of one unit, or of this share of its radius. */
const FINEST_DETAIL = 1 / 32;
/** On an endless shape steps lengthen with distance, like a pixel, so that rays reach the horizon. */
const ENDLESS_STEP_PER_DISTANCE = 5e-4;

/** The bounds of `position` on the way from itself to `distance` further along `heading`. */
function stretchFrom(position: Vector, heading: Vector, distance: Field): Map<Field, Bounds> {
  const inputs = position.parts.map((part, axis): [Field, Bounds] => {
    const other = part.plus(heading.parts[axis].times(distance));
    return [part, { low: part.min(other), high: part.max(other), lipschitz: heading.parts[axis].abs() }];
  });
  return new Map(inputs);
}

function defineProbe({ field, isDisplaced, isEndless }: Solid, position: Vector, isLipschitz: boolean): Procedure {
  return PROBE.define('probe', ({ end, heading, span, rest }) => {
    bind(position.parts, end.parts);
    const { low, high, lipschitz, curvature } = boundsOf(field, stretchFrom(position, heading, span.negate()), span);
    // A ray that is past the reach of a displacement need not creep on to the corner of the box.
    const looksAhead = isDisplaced && !isEndless;
    // Where the slope is enough, leaving the range unused keeps most of the interval arithmetic out of the code.
    return {
      value: field,
      lipschitz,
      curvature: curvature() ?? float(Infinity),
      avoidsZero: isLipschitz ? truth(false) : low.atLeast(0).or(high.lessThan(0)),
      isClearAhead: looksAhead
        ? boundsOf(field, stretchFrom(position, heading, rest)).low.greaterThan(0)
        : truth(false),
    };
  });
}

function defineSurface({ field, bounds, isCut }: Solid, position: Vector, detail: number): Procedure {
  return COMPUTE_INTERACTION.define('implicitSurface', (hit) => {
    bind(position.parts, hit.position.parts);
    const smooth = normalAtHit(field, position, hit.direction);
    const cut = faceNormal(position.minus(Vector.of(centerOf(bounds))), Vector.of(halfSizeOf(bounds)));
    const normal = isCut ? Vector.select(hit.primitiveId.equals(CUT_FACE), cut, smooth) : smooth;
    const clearance = hit.error.plus(detail * DEPARTURE_HEIGHT);
    return { position, normal, faceNormal: normal, clearance, lift: Vector.all(0) };
  });
}

export function implicitGeometry(program: Program, solid: Solid, position: Vector): Geometry {
  const radius = solid.isEndless ? 1 : radiusOf(solid.bounds);
  const detail = Math.min(radius, Math.max(1, radius * FINEST_DETAIL));
  const bounds = solid.isCut ? solid.bounds : grown(solid.bounds, detail * BOUNDS_MARGIN);
  const isLipschitz = Number.isFinite(boundsInBox(solid.field, position, bounds).lipschitz);
  const data = {
    ...bounds,
    probe: program.slot(() => defineProbe(solid, position, isLipschitz)),
    detail,
    coarsestStep: (2 * radius) / STEP_BUDGET,
    stepPerDistance: solid.isEndless ? ENDLESS_STEP_PER_DISTANCE : ROUNDING,
  };
  return {
    intersect: program.slot(defineMarch),
    computeInteraction: program.slot(() => defineSurface(solid, position, detail)),
    data: MARCH_DATA.place(program.arena, [data]),
    bounds: solid.isEndless ? undefined : bounds,
    mayFault: true,
  };
}
