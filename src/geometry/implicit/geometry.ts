/** Solids as geometry: each one's field compiled for the marcher, and its gradient for the normal. */

import type { Field } from '../../field/algebra.js';
import { gradient } from '../../field/derivative.js';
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
import type { Traits } from './probe.js';
import { defineProbe } from './probe.js';
import { GRADIENT, IMPLICIT } from './record.js';

/** The marcher's box is larger than the shape's by this share of the shape's detail. */
const BOUNDS_MARGIN = 1e-3;
/** A shape larger than one unit is taken to have details of one unit, or of this share of its radius. */
const FINEST_DETAIL = 1 / 32;
/** On an endless shape steps lengthen with distance, like a pixel, so that rays reach the horizon. */
const ENDLESS_STEP_PER_DISTANCE = 5e-4;

/** A solid's graph, whose one root is its field. */
interface Marched extends Graph {
  readonly traits: Traits;
  readonly bounds: Box;
  readonly radius: number;
  readonly detail: number;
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
