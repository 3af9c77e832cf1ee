/** Solids as geometry: each one's field compiled for the marcher, and its gradient for the normal. */
import { type Field, float, select, truth } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import type { Bounds } from '../../field/interval.js';
import type { ConstantBuffer } from '../../field/kernel/constant-buffer.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { bind, type Procedure } from '../../field/kernel/statements.js';
import { buildShared, type Graph } from '../../field/templates.js';
import { Vector } from '../../field/vector.js';
import type { Work } from '../../support/work.js';
import { type Box, centerOf, faceNormal, grown, halfSizeOf, radiusOf } from '../box.js';
import { COMPUTE_INTERACTION, type Geometry } from '../geometry.js';
import type { Solid } from '../shapes/shape.js';
import { boundsInBox } from './displace.js';
import { CUT_FACE, defineMarch, MARCH_DATA, PROBE, ROUNDING, STEP_BUDGET } from './march.js';
import { normalAtHit } from './normal.js';

/** The marcher's box is larger than the shape's by this share of the shape's detail. */
const BOUNDS_MARGIN = 1e-3;
/** A ray that leaves the surface starts this share of the shape's detail above it. */
const SPAWN_HEIGHT = 5e-5;
/** A shape larger than one unit is taken to have details of one unit, or of this share of its radius. */
const FINEST_DETAIL = 1 / 32;
/** On an endless shape steps lengthen with distance, like a pixel, so that rays reach the horizon. */
const ENDLESS_STEP_PER_DISTANCE = 5e-4;

/** What a solid's code depends on, besides its field. */
interface Traits {
  /** Set if the field has a finite Lipschitz bound throughout the box. */
  readonly isLipschitz: boolean;
  /** Set if a ray that is past the reach of a displacement need not creep on to the corner of the box. */
  readonly looksAhead: boolean;
  readonly isCut: boolean;
}

/** A solid's graph, whose roots are its field, its spawn height, and the centre and half size of any box that cuts it. */
interface Marched extends Graph {
  readonly traits: Traits;
  readonly bounds: Box;
  readonly radius: number;
  readonly detail: number;
}

/** The bounds of `position` on the way from itself to `distance` further along `heading`. */
function stretchFrom(position: Vector, heading: Vector, distance: Field): Map<Field, Bounds> {
  const inputs = position.parts.map((part, axis): [Field, Bounds] => {
    const other = part.plus(heading.parts[axis].times(distance));
    return [part, { low: part.min(other), high: part.max(other), lipschitz: heading.parts[axis].abs() }];
  });
  return new Map(inputs);
}

function defineProbe(field: Field, position: Vector, traits: Traits, buffer: ConstantBuffer): Procedure {
  return PROBE.define('probe', ({ data, end, heading, span, rest }) => {
    buffer.locate(() => MARCH_DATA.at(data).constants);
    bind(position.parts, end.parts);
    const bounds = boundsOf(field, stretchFrom(position, heading, span.negate()), span);
    const { low, high, isUndefined } = bounds;
    // Space where the field is NaN is empty, so the field may change sign at its border, however gently it gets there.
    const isDefined = traits.isLipschitz ? truth(true) : isUndefined.never;
    const staysOutside = low.atLeast(0).or(isUndefined.always);
    return {
      value: field,
      lipschitz: select(isDefined, bounds.lipschitz, Infinity),
      curvature: select(isDefined, bounds.curvature() ?? Infinity, Infinity),
      // Where the Lipschitz bound is enough, leaving the range unused keeps most interval arithmetic out of the code.
      keepsSide: traits.isLipschitz ? truth(false) : staysOutside.or(high.lessThan(0).and(isDefined)),
      isClearAhead: traits.looksAhead
        ? boundsOf(field, stretchFrom(position, heading, rest)).low.greaterThan(0)
        : truth(false),
    };
  });
}

function defineInteraction(
  roots: readonly Field[],
  position: Vector,
  traits: Traits,
  buffer: ConstantBuffer,
): Procedure {
  const [field, spawnHeight, ...box] = roots;
  return COMPUTE_INTERACTION.define('implicitSurface', (hit) => {
    buffer.locate(() => MARCH_DATA.at(hit.data).constants);
    bind(position.parts, hit.position.parts);
    const smooth = normalAtHit(field, position, hit.direction);
    const ofCut = (): Vector => faceNormal(position.minus(Vector.of(box)), Vector.of(box.slice(3)));
    const normal = traits.isCut ? Vector.select(hit.primitiveId.equals(CUT_FACE), ofCut(), smooth) : smooth;
    return { position, normal, faceNormal: normal, clearance: hit.error.plus(spawnHeight), lift: Vector.all(0) };
  });
}

function marched(solid: Solid, position: Vector): Marched {
  const { field, isEndless = false, isCut = false, isDisplaced = false } = solid;
  const radius = isEndless ? 1 : radiusOf(solid.bounds);
  const detail = Math.min(radius, Math.max(1, radius * FINEST_DETAIL));
  const bounds = isCut ? solid.bounds : grown(solid.bounds, detail * BOUNDS_MARGIN);
  const isLipschitz = Number.isFinite(boundsInBox(field, position, bounds).lipschitz);
  const traits = { isLipschitz, looksAhead: isDisplaced && !isEndless, isCut };
  const box = isCut ? [...centerOf(bounds), ...halfSizeOf(bounds)] : [];
  const roots = [field, detail * SPAWN_HEIGHT, ...box].map(float);
  return { roots, variant: JSON.stringify(traits), traits, bounds, radius, detail };
}

/** Gives the geometry of each of `solids`. Those that differ only in their constants share their code. */
export function* implicitGeometries(program: Program, solids: readonly Solid[], position: Vector): Work<Geometry[]> {
  const graphs: Marched[] = [];
  for (const solid of solids) {
    graphs.push(marched(solid, position));
    yield;
  }
  const specializations = yield* buildShared(graphs, (roots, { traits }, buffer) => ({
    code: {
      probe: program.slotOf(buffer.link(defineProbe(roots[0], position, traits, buffer))),
      computeInteraction: program.slotOf(buffer.link(defineInteraction(roots, position, traits, buffer))),
    },
  }));
  return graphs.map(({ bounds, radius, detail }, i) => {
    const { isEndless } = solids[i];
    const { code, constants } = specializations[i];
    const data = {
      ...bounds,
      probe: code.probe,
      constants: program.arena.place(constants, WORD_BYTES),
      detail,
      coarsestStep: (2 * radius) / STEP_BUDGET,
      stepPerDistance: isEndless ? ENDLESS_STEP_PER_DISTANCE : ROUNDING,
    };
    return {
      intersect: program.slot(defineMarch),
      computeInteraction: code.computeInteraction,
      data: MARCH_DATA.place(program.arena, [data]),
      bounds: isEndless ? undefined : bounds,
      mayFault: true,
    };
  });
}
