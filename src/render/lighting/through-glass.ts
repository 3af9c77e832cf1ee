/** Follows shadow rays through clear glass, to the first other thing that they hit. */

import { complement, float, type Integer, integer, type Mask, select, TINY, truth } from '../../field/algebra.js';
import { uniform } from '../../field/kernel/lanes.js';
import { type InputsOf, type OutputsOf, Signature, variables } from '../../field/kernel/signature.js';
import { exitUnless, loop, variable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import type { Hits } from '../../geometry/trace.js';
import { HORIZON } from '../../geometry/world.js';
import { mirrored } from '../../material/lobes/glass.js';
import { glassShare } from '../../material/lobes/layering.js';
import type { RenderContext } from '../context.js';
import { forEachObjectHit } from '../each-object.js';
import { CLEARING_KINDS } from '../media/clearing.js';
import { cross } from '../media/crossing.js';
import type { Dice } from '../media/dice.js';
import { DICE_KINDS } from '../media/dice.js';
import { FOG_REACH } from '../media/fog.js';
import { STACK_KINDS } from '../media/interiors.js';
import { mayCross } from '../media/media.js';
import { throughMedia } from '../media/transmittance.js';
import { diffuseSpreadFor } from '../ray-cone.js';
import { softnessFor } from '../softness.js';
import { computeInteraction } from '../surface-interaction.js';
import {
  afterRefraction,
  isClear,
  leaving,
  MOST_CROSSINGS,
  reflectanceAt,
  refracted,
  straightness,
} from './passage.js';

const RAY = {
  origin: 'vector',
  direction: 'vector',
  distance: 'float',
  object: 'integer',
  primitiveId: 'integer',
  ...CLEARING_KINDS,
} as const;

/**
 * It is given rays with their first hits, and gives each ray's last stretch with its hit. The light is at `reach`.
 * Unless `stopsAtLight`, a ray goes on past there. The stack and the dice count only where rays may cross surfaces.
 */
const THROUGH_GLASS = new Signature(
  { ...RAY, lanes: 'mask', reach: 'float', stopsAtLight: 'uniform', width: 'float', ...STACK_KINDS, ...DICE_KINDS },
  { ...RAY, transmittance: 'vector', faults: 'integer' },
);
type Rays = InputsOf<typeof THROUGH_GLASS>;

/** A ray that has left the glass is aimed at its light again, unless the cosine of the turn would be under this. */
const LEAST_REAIMING_COSINE = 0.7;

/**
 * Whether a lamp's light that a wall reflects meets more clear glass, as it does inside a bulb or a lantern. It then gets out
 * elsewhere. No ray can find that light, so it is counted as if the wall had let it through.
 */
function meetsClearGlass(context: RenderContext, lanes: Mask, origin: Vector, direction: Vector): Mask {
  const { world } = context;
  if (!context.media.hasLamps) return truth(false);
  const meets = variable(truth(false));
  when(lanes, () => {
    const hits = world.trace({ origin, direction, far: select(lanes, HORIZON, -1), anyHit: uniform(0) });
    forEachObjectHit(context, lanes, hits, (record, sharers) =>
      meets.setWhere(sharers, world.objectAt(record).mayBeClear.splat().equals(1)),
    );
  });
  return meets.get();
}

function follow(context: RenderContext, rays: Rays): OutputsOf<typeof THROUGH_GLASS> {
  const { lanes, reach, stopsAtLight, width, innerRanks, outerRanks, key, sample, ...first } = rays;
  const { world, frame } = context;
  const { interiors } = context.media;
  const spread = float(diffuseSpreadFor(frame));
  const softness = softnessFor(frame);
  const stack = variables({ innerRanks, outerRanks });
  const aim = first.direction;
  const target = first.origin.plus(aim.times(reach));
  const ray = variables(first);
  const passage = variables(leaving(aim, float(0)));
  // For parallel surfaces, with all reflections between them, the ratios of reflected to transmitted light add up.
  const light = variables({ tint: Vector.all(1), reflectedRatio: float(0) });
  // The last two surfaces make the wall that is nearest to the light.
  const wall = variables({ outerRatio: float(0), innerRatio: float(0), normal: aim });
  const faults = variable<Integer>(integer(0));
  const active = variable(lanes);
  const surfaces = variable(uniform(0));
  loop(() => {
    const passed = variable(truth(false));
    const stretch = ray.get();
    const { distance, origin, direction, ...found } = stretch;
    forEachObjectHit(context, active.get(), found, (record, sharers, primitiveId) => {
      when(world.objectAt(record).mayBeClear, () => {
        const before = passage.get();
        const cone = { origin, direction, spread, width: width.plus(spread.times(before.travelled)) };
        const inAir = computeInteraction(context, record, cone, distance, primitiveId);
        const hit = interiors?.against(stack.get(), world.objectAt(record), inAir) ?? inAir;
        const { bsdf } = hit;
        const after = afterRefraction(before, bsdf, distance, softness);
        const passes = sharers
          .and(isClear(world.objectAt(record), bsdf, softness))
          .and(hit.isFinite)
          .and(after.parity.greaterThan(0));
        const reflectance = reflectanceAt(before, bsdf);
        const ratio = reflectance.over(complement(reflectance).max(TINY));
        const { tint, reflectedRatio } = light.get();
        light.setWhere(passes, {
          tint: tint.times(bsdf.color.map((part) => part.sqrt())).times(glassShare(bsdf)),
          reflectedRatio: reflectedRatio.plus(ratio),
        });
        wall.setWhere(passes, { outerRatio: wall.get().innerRatio, innerRatio: ratio, normal: hit.faceNormal });
        const start = hit.spawnOrigin(truth(true));
        const toTarget = target.minus(start).normalize();
        const outside = Vector.select(toTarget.dot(aim).atLeast(LEAST_REAIMING_COSINE), toTarget, aim);
        if (interiors) stack.setWhere(passes, interiors.beyond(stack.get(), world.objectAt(record), hit.isInside));
        const isNested = interiors ? stack.get().innerRanks.x.greaterThan(innerRanks.x) : truth(false);
        const isInside = after.crossings.toInteger().and(1).equals(1).or(isNested);
        const onward = Vector.select(isInside, refracted(direction, bsdf).normalize(), outside);
        ray.setWhere(passes, { ...ray.get(), origin: start, direction: onward });
        passage.setWhere(passes, after);
        passed.set(passed.get().or(passes));
      });
    });
    const going = passed.get();
    exitUnless(going);
    const diceOfMedia = (): Dice => ({ key: key.minus(surfaces.get().plus(1).splat()), sample });
    const ofMedia = throughMedia(context.media, going, stretch, stopsAtLight.choose(reach, float(0)), diceOfMedia);
    light.setWhere(going, { ...light.get(), tint: light.get().tint.times(ofMedia.transmittance) });
    const next = ray.get();
    const left = stopsAtLight.choose(target.minus(next.origin).dot(next.direction).max(0), float(HORIZON));
    const far = select(going, left, -1);
    const traceAcross = (): Hits => {
      const dice = { key: key.plus(surfaces.get().plus(1).splat()), sample };
      const cone = { spread, width: width.plus(spread.times(passage.get().travelled)) };
      const crossed = cross(context, { ...next, ...cone, ...stack.get(), ...dice, far, dims: stopsAtLight });
      stack.setWhere(going, crossed);
      light.setWhere(going, { ...light.get(), tint: light.get().tint.times(crossed.transmittance) });
      return crossed;
    };
    const { faults: own, ...hits } = mayCross(context.media)
      ? traceAcross()
      : world.trace({ ...next, far, anyHit: uniform(0) });
    ray.setWhere(going, { ...next, ...hits });
    faults.set(faults.get().or(own).or(ofMedia.faults));
    active.set(going);
    surfaces.set(surfaces.get().plus(1));
    exitUnless(surfaces.get().lessThan(MOST_CROSSINGS));
  });
  const { tint, reflectedRatio } = light.get();
  const { outerRatio, innerRatio, normal } = wall.get();
  const straight = straightness(passage.get());
  const last = ray.get();
  const isLit = stopsAtLight.splat().equals(0).or(last.object.equals(0));
  const fromLamp = lanes
    .and(isLit)
    .and(straight.greaterThan(0))
    .and(innerRatio.greaterThan(0))
    .and(reach.lessThan(FOG_REACH));
  const isReturned = meetsClearGlass(context, fromLamp, last.origin, mirrored(last.direction.negate(), normal));
  const lostRatio = reflectedRatio.minus(select(isReturned, outerRatio.plus(innerRatio), 0));
  const transmittance = tint.times(straight.over(lostRatio.plus(1)));
  return { ...last, transmittance, faults: faults.get() };
}

/** A lane outside `lanes` keeps its hit, and has a transmittance of 1. */
export function throughGlass(context: RenderContext, rays: Rays): OutputsOf<typeof THROUGH_GLASS> {
  const define = (): Procedure => THROUGH_GLASS.define('throughGlass', (given) => follow(context, given));
  return THROUGH_GLASS.call(context.program.once(define, THROUGH_GLASS), rays);
}
