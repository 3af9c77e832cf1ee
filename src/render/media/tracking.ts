/**
 * Null-collision tracking through a grid of majorants. Each cell's least density is taken in closed form, and the rest by
 * ratio tracking: "Residual Ratio Tracking for Estimating Attenuation in Participating Media", by Novák, Selle and Jarosz.
 * A ray collides where that estimate of its transmittance falls to a random level. This gives the distances of delta
 * tracking, but from one number, which can be stratified.
 */

import { complement, type Field, float, integer, select, TINY, truth } from '../../field/algebra.js';
import { uniform } from '../../field/kernel/lanes.js';
import { either, Signature, type Values, variables } from '../../field/kernel/signature.js';
import { exitUnless, loop, variable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { inverseOf, spanInBox } from '../../geometry/box.js';
import { FAULT } from '../../geometry/geometry.js';
import { freeDepth, streamFrom } from './dice.js';
import { GridWalk } from './grid.js';
import { Spans } from './spans.js';
import { DENSITY, toObject, type VOLUME } from './volume.js';
import { shareInVoxel } from './voxels.js';

/** `distance` is infinite if the ray gets through, and `depth` is then the optical depth that it has left. */
const TRACKED = { distance: 'float', depth: 'float', faults: 'integer' } as const;
export type Tracked = Values<typeof TRACKED>;

/** Follows a ray of the world from `from` to `to`, or until it has passed the optical depth `depth`. */
export const TRACK = new Signature(
  {
    volume: 'uniform',
    origin: 'vector',
    direction: 'vector',
    from: 'float',
    to: 'float',
    depth: 'float',
    seed: 'integer',
    isBlurred: 'mask',
  },
  TRACKED,
);

/** A ray that has looked at the density this often in one volume is given up, and reported. */
const MOST_STEPS = 16_384;

export const defineTrack = (layout: typeof VOLUME): Procedure =>
  TRACK.define('track', (ray) => {
    const volume = layout.at(ray.volume);
    // Distances are in object units, and count from the start of the stretch, where float32 is finest.
    const heading = toObject(volume, ray.direction);
    const stretch = heading.length();
    const direction = heading.times(stretch.reciprocal());
    const eye = toObject(volume, ray.origin.minus(volume.origin));
    const span = spanInBox(eye, inverseOf(direction), volume.gridLow, volume.gridHigh);
    const start = span.enter.max(ray.from.times(stretch));
    const length = span.leave.min(ray.to.times(stretch)).minus(start);
    const origin = eye.plus(direction.times(start));

    const walk = new GridWalk(volume, origin, direction, volume.voxels.choose(ray.isBlurred, truth(false)));
    const spans = volume.range.constant === 0 ? undefined : new Spans(volume, { origin, direction, length });
    const random = streamFrom(ray.seed);
    const distance = variable(float(0));
    const depth = variable(ray.depth);
    const isGoing = variable(length.greaterThan(0));
    const hasCollided = variable(truth(false));
    const faults = variable(integer(0));
    const steps = variable(uniform(0));
    loop(() => {
      // Each lane goes on to its next tentative collision, so that one call finds the density for all four.
      const gap = variable(freeDepth(random()));
      const isMoving = variable(isGoing.get());
      const bounds = variables({ least: float(0), residual: float(0) });
      loop(() => {
        const moving = isMoving.get();
        exitUnless(moving);
        const block = walk.block();
        const { least, residual, exit, leave } = spans?.narrow(block, distance.get(), moving) ?? block;
        bounds.set({ least, residual });
        const toExit = exit.min(length).minus(distance.get()).max(0);
        const collides = moving.and(depth.get().lessThan(toExit.times(least)));
        const room = select(collides, depth.get().over(least), toExit);
        const isTentative = moving.and(gap.get().lessThan(room.times(residual)));
        const step = select(moving, select(isTentative, gap.get().over(residual), room), 0);
        const leavesCell = moving.and(collides.or(isTentative).not());
        const goesOn = leavesCell.and(exit.lessThan(length));
        distance.set(distance.get().plus(step));
        depth.set(depth.get().minus(step.times(least)).max(0));
        gap.set(gap.get().minus(step.times(residual)).max(0));
        hasCollided.set(hasCollided.get().or(collides.and(isTentative.not())));
        isGoing.setWhere(moving, goesOn.or(isTentative));
        isMoving.set(goesOn);
        leave(goesOn);
      });
      const going = isGoing.get();
      exitUnless(going);
      const position = origin.plus(direction.times(select(going, distance.get(), 0)));
      const trueShare = (): Field => {
        const { density } = DENSITY.call(volume.density, { constants: volume.constants, position });
        const { least, residual } = bounds.get();
        return density.minus(least).over(residual).clamp();
      };
      const { share } = either(
        volume.voxels,
        () => {
          const found = variable(shareInVoxel(volume, position));
          const isSharp = going.and(ray.isBlurred.not());
          when(isSharp, () => found.setWhere(isSharp, trueShare()));
          return { share: found.get() };
        },
        () => ({ share: trueShare() }),
      );
      const isDefined = share.isFinite();
      const left = depth.get().plus(
        complement(select(isDefined, share, 0))
          .max(TINY)
          .log(),
      );
      const collides = going.and(left.lessThan(0));
      faults.setWhere(going.and(isDefined.not()), integer(FAULT.undefinedField));
      depth.setWhere(going, left);
      hasCollided.set(hasCollided.get().or(collides));
      isGoing.set(going.and(collides.not()));
      steps.set(steps.get().plus(1));
      exitUnless(steps.get().lessThan(MOST_STEPS));
    });
    return {
      distance: select(hasCollided.get(), start.plus(distance.get()).over(stretch), Infinity),
      depth: depth.get(),
      faults: faults.get().or(isGoing.get().choose(integer(FAULT.unresolved), integer(0))),
    };
  });
