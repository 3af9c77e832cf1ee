/**
 * Takes rays through the surfaces that do not stop them: the open share of a partly opaque one, glass that is absent inside other
 * glass, and what is hidden from the camera. That costs no bounce, and the ray stays one ray, so that the pdfs of lights along it still hold.
 */

import { complement, type Field, float, integer, type Mask, select, truth } from '../../field/algebra.js';
import { both, type Uniform, uniform } from '../../field/kernel/lanes.js';
import { type InputsOf, type OutputsOf, Signature, variables } from '../../field/kernel/signature.js';
import { exitUnless, loop, variable, vectorVariable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { FAULT } from '../../geometry/geometry.js';
import type { ObjectRecord } from '../../geometry/object-record.js';
import { skipMaterial } from '../../material/procedure.js';
import type { RenderContext } from '../context.js';
import { forEachObjectHit } from '../each-object.js';
import { computeInteraction, type SurfaceInteraction } from '../surface-interaction.js';
import { CLEARING_KINDS, noClearing } from './clearing.js';
import { DICE_KINDS, roll } from './dice.js';
import { rankIn, STACK_KINDS } from './interiors.js';

/**
 * Like a trace of the world. With `dims`, opacity dims every ray instead of stopping some. `transmittance` has that and the
 * absorption. The `origin` that comes back is moved aside by as much as the ray was, to clear the surfaces that it crossed.
 */
const CROSS = new Signature(
  {
    origin: 'vector',
    direction: 'vector',
    far: 'float',
    width: 'float',
    spread: 'float',
    dims: 'uniform',
    isFromCamera: 'uniform',
    ...STACK_KINDS,
    ...DICE_KINDS,
  },
  {
    origin: 'vector',
    distance: 'float',
    object: 'integer',
    primitiveId: 'integer',
    faults: 'integer',
    transmittance: 'vector',
    ...CLEARING_KINDS,
    ...STACK_KINDS,
  },
);
type Rays = InputsOf<typeof CROSS>;
export type Crossed = OutputsOf<typeof CROSS>;

/** The surface after this many stops a ray, whatever its opacity. */
const MOST_CROSSINGS = 1024;

/** Where a ray gets past a partly opaque surface, and the share of its light that does. An opacity that is NaN stops it. */
function pastSurface(
  rays: Rays,
  object: ObjectRecord,
  hit: SurfaceInteraction,
  crossings: Uniform,
): { passes: Mask; share: Field; isDefined: Mask } {
  const opacity = hit.permeability().opacity.clamp();
  // Light gets through the rest of clear glass too, by another way, so a ray must choose.
  const dims = rays.dims.and(object.mayBeClear.not()).splat().equals(1);
  const level = select(dims, 1 - 2 ** -24, roll(rays, crossings.splat())[0]);
  return { passes: opacity.atMost(level), share: select(dims, complement(opacity), 1), isDefined: opacity.isFinite() };
}

function defineCross(context: RenderContext): Procedure {
  const { world } = context;
  const { interiors } = context.media;
  return CROSS.define('cross', (rays) => {
    const { direction, spread, innerRanks, outerRanks } = rays;
    const stretch = variables({ start: rays.origin, travelled: float(0) });
    const stack = variables({ innerRanks, outerRanks });
    const stop = variables({ origin: rays.origin, distance: rays.far, object: integer(0), primitiveId: integer(0) });
    const transmittance = vectorVariable(Vector.all(1));
    const leftAt = variable(float(0));
    const faults = variable(integer(0));
    const isGoing = variable(rays.far.atLeast(0));
    const crossings = variable(uniform(0));
    loop(() => {
      const going = isGoing.get();
      const { start, travelled } = stretch.get();
      const far = select(going, rays.far.minus(travelled).max(0), -1);
      const hits = world.trace({ origin: start, direction, far, anyHit: uniform(0) });
      const { distance } = hits;
      stop.setWhere(going, {
        ...hits,
        origin: start.minus(direction.times(travelled)),
        distance: travelled.plus(distance),
      });
      faults.set(faults.get().or(hits.faults));
      if (interiors)
        transmittance.setWhere(going, transmittance.get().times(interiors.transmittance(stack.get(), distance)));
      isGoing.set(truth(false));
      exitUnless(crossings.get().lessThan(MOST_CROSSINGS));

      forEachObjectHit(context, going, hits, (address, sharers, primitiveId) => {
        const record = world.objectAt(address);
        const isAbsent = interiors?.isAbsent(stack.get(), record) ?? truth(false);
        const isUnseen = both(record.isHidden, rays.isFromCamera).splat().equals(1);
        when(sharers.and(isAbsent.or(isUnseen).or(record.hasOpacity.splat().equals(1))), () => {
          const cone = { origin: start, direction, spread, width: rays.width.plus(spread.times(travelled)) };
          const hit = computeInteraction(context, address, cone, distance, primitiveId, skipMaterial);
          const passes = variable(sharers.and(isAbsent.or(isUnseen)));
          when(record.hasOpacity, () => {
            const past = pastSurface(rays, record, hit, crossings.get());
            const isThere = sharers.and(isAbsent.or(isUnseen).not());
            passes.setWhere(isThere, past.passes);
            transmittance.setWhere(isThere.and(past.passes), transmittance.get().times(past.share));
            faults.setWhere(isThere.and(past.isDefined.not()), faults.get().or(FAULT.undefinedField));
          });
          const lanes = passes.get();
          const beyond = hit.spawnOrigin(truth(true));
          stretch.setWhere(lanes, { start: beyond, travelled: travelled.plus(beyond.minus(start).dot(direction)) });
          if (interiors) {
            // A ray that comes in by an opening has met no glass, and is not in it.
            const before = stack.get();
            stack.setWhere(lanes.and(isAbsent.or(hit.isInside)), interiors.beyond(before, record, hit.isInside));
            leftAt.setWhere(rankIn(stack.get()).lessThan(rankIn(before)), stretch.get().travelled);
          }
          isGoing.set(isGoing.get().or(lanes));
        });
      });
      exitUnless(isGoing.get());
      crossings.set(crossings.get().plus(1));
    });
    const clearing = { startRank: rankIn(rays), endRank: rankIn(stack.get()), leftAt: leftAt.get() };
    return { ...stop.get(), ...stack.get(), ...clearing, transmittance: transmittance.get(), faults: faults.get() };
  });
}

export function cross(context: RenderContext, rays: Omit<Rays, 'isFromCamera'> & Partial<Rays>): Crossed {
  const crossed = CROSS.call(
    context.program.once(() => defineCross(context), CROSS),
    { isFromCamera: uniform(0), ...rays },
  );
  return context.media.interiors ? crossed : { ...crossed, ...noClearing() };
}
