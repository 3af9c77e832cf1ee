/** Solids as geometry: each one's field compiled for the marcher, and its gradient for the normal. */
import { type Field, float, select, truth } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import { gradient } from '../../field/derivative.js';
import type { Bounds } from '../../field/interval.js';
import type { ConstantBuffer } from '../../field/kernel/constant-buffer.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { bind } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { buildShared, type Graph } from '../../field/templates.js';
import type { Vector } from '../../field/vector.js';
import type { Work } from '../../support/work.js';
import { type Box, grown, radiusOf } from '../box.js';
import type { Geometry } from '../geometry.js';
import type { Solid } from '../shapes/shape.js';
import { boundsInBox } from './displace.js';
import { defineImplicitInteraction, defineRegularInteraction, SPAWN_HEIGHT } from './interaction.js';
import { defineMarch, ROUNDING, STEP_BUDGET } from './march.js';
import { measureByLevels, octavesIn } from './octaves.js';
import { GRADIENT, IMPLICIT, PROBE } from './record.js';

/** The marcher's box is larger than the shape's by this share of the shape's detail. */
const BOUNDS_MARGIN = 1e-3;
/** A shape larger than one unit is taken to have details of one unit, or of this share of its radius. */
const FINEST_DETAIL = 1 / 32;
/** On an endless shape steps lengthen with distance, like a pixel, so that rays reach the horizon. */
const ENDLESS_STEP_PER_DISTANCE = 5e-4;

/** What a solid's code depends on, besides its field. */
interface Traits {
  /** Set if the field has a finite Lipschitz bound throughout the box, and is nowhere NaN in it. */
  readonly isLipschitz: boolean;
  /** Set if a ray that is past the reach of a displacement need not creep on to the corner of the box. */
  readonly looksAhead: boolean;
}

/** A solid's graph, whose one root is its field. */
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
  return PROBE.define('probe', ({ data, end, heading, span, rest, leastLevel }) => {
    buffer.locate(() => IMPLICIT.at(data).constants);
    bind(position.parts, end.parts);
    const boundsOver = (part: Field) => boundsOf(part, stretchFrom(position, heading, span.negate()), span);
    const isClearAhead = traits.looksAhead
      ? boundsOf(field, stretchFrom(position, heading, rest)).low.greaterThan(0)
      : truth(false);
    const octaves = traits.isLipschitz ? octavesIn(field, position) : undefined;
    if (octaves) {
      const measure = measureByLevels(octaves, leastLevel, (value) => {
        const { lipschitz, bending } = boundsOver(value);
        return { value, lipschitz, curvature: bending() };
      });
      return { ...measure, keepsSide: truth(false), isClearAhead };
    }
    const bounds = boundsOver(field);
    const { low, high, isUndefined } = bounds;
    // Space where the field is NaN is empty, so the field may change sign at its border, however gently it gets there.
    const isDefined = traits.isLipschitz ? truth(true) : isUndefined.never;
    const staysOutside = low.atLeast(0).or(isUndefined.always);
    return {
      value: field,
      lipschitz: select(isDefined, bounds.lipschitz, Infinity),
      curvature: select(isDefined, bounds.bending(), Infinity),
      // Where the Lipschitz bound is enough, leaving the range unused keeps most interval arithmetic out of the code.
      keepsSide: traits.isLipschitz ? truth(false) : staysOutside.or(high.lessThan(0).and(isDefined)),
      isClearAhead,
      ampleLevel: float(0),
      ampleValue: field,
    };
  });
}

function defineGradient(field: Field, position: Vector, buffer: ConstantBuffer): Procedure {
  return GRADIENT.define('gradient', (inputs) => {
    buffer.locate(() => IMPLICIT.at(inputs.data).constants);
    bind(position.parts, inputs.position.parts);
    return { value: field, gradient: gradient(field, position) };
  });
}

function marched(solid: Solid, position: Vector): Marched {
  const { field, isEndless = false, isCut = false, isDisplaced = false } = solid;
  const radius = isEndless ? 1 : radiusOf(solid.bounds);
  const detail = Math.min(radius, Math.max(1, radius * FINEST_DETAIL));
  const bounds = isCut ? solid.bounds : grown(solid.bounds, detail * BOUNDS_MARGIN);
  const isLipschitz = Number.isFinite(boundsInBox(field, position, bounds).lipschitz);
  const traits = { isLipschitz, looksAhead: isDisplaced && !isEndless };
  return { roots: [field], variant: JSON.stringify(traits), traits, bounds, radius, detail };
}

/** Gives the geometry of each of `solids`. Those that differ only in their constants share their code. */
export function* implicitGeometries(program: Program, solids: readonly Solid[], position: Vector): Work<Geometry[]> {
  const graphs: Marched[] = [];
  for (const solid of solids) {
    graphs.push(marched(solid, position));
    yield;
  }
  const specializations = yield* buildShared(graphs, ([field], { traits }, buffer) => ({
    code: {
      probe: program.slotOf(buffer.link(defineProbe(field, position, traits, buffer))),
      gradient: program.slotOf(buffer.link(defineGradient(field, position, buffer))),
    },
  }));
  return graphs.map(({ bounds, radius, detail, traits }, i) => {
    const { isEndless, isFree } = solids[i];
    const isRegular = traits.isLipschitz && !isFree;
    const { code, constants } = specializations[i];
    const data = {
      ...bounds,
      ...code,
      constants: program.arena.place(constants, WORD_BYTES),
      detail,
      coarsestStep: (2 * radius) / STEP_BUDGET,
      stepPerDistance: isEndless ? ENDLESS_STEP_PER_DISTANCE : ROUNDING,
    };
    return {
      intersect: program.slot(defineMarch),
      computeInteraction: program.slot(isRegular ? defineRegularInteraction : defineImplicitInteraction),
      data: IMPLICIT.place(program.arena, [data]),
      bounds: isEndless ? undefined : bounds,
      spawnHeight: detail * SPAWN_HEIGHT,
      mayFault: true,
    };
  });
}
