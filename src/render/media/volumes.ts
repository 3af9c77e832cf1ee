/** All of a scene's volumes. A ray is tracked through each on its own, which is exact where they overlap. */

import { type Field, float, type Integer, integer, type Mask, select } from '../../field/algebra.js';
import { forEachDistinct } from '../../field/kernel/each-lane.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { either, type InputsOf, Signature, variables } from '../../field/kernel/signature.js';
import { variable } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import type { Box } from '../../geometry/box.js';
import { OrderedTree } from '../../geometry/bvh/ordered.js';
import { forEachStretch } from './boundary.js';
import { CLEARING_KINDS, startOfMedium } from './clearing.js';
import { DICE_KINDS, freeDepth, roll, seedOf } from './dice.js';
import { defineTrack, TRACK, type Tracked } from './tracking.js';
import { LOOK, toObject, VOLUME, type VolumeNumbers } from './volume.js';

/** A lane with a negative `far` has no ray. `volume` is the number of the one that the ray collides with, or 0. */
const TRAVERSE = new Signature(
  {
    origin: 'vector',
    direction: 'vector',
    far: 'float',
    isBlurred: 'mask',
    ...CLEARING_KINDS,
    ...DICE_KINDS,
    isShadow: 'uniform',
  },
  { distance: 'float', volume: 'integer', depth: 'float', faults: 'integer' },
);
type Rays = Omit<InputsOf<typeof TRAVERSE>, 'isShadow'>;

/** A shadow ray that is dimmer than this plays Russian roulette. */
const LEAST_TRANSMITTANCE = 0.1;
/** A blurred one is among the many of a long path, whose grain averages out, so it plays sooner. */
const leastFor = ({ isBlurred }: Rays): Field => select(isBlurred, 0.5, LEAST_TRANSMITTANCE);

export interface Look {
  readonly color: Vector;
  readonly emission: Vector;
  readonly anisotropy: Field;
}

export class Volumes {
  private readonly layout: typeof VOLUME;
  private readonly first: number;
  private readonly traverse: Procedure;

  /** There must be at least one volume. `box` is in the world. */
  constructor(
    private readonly program: Program,
    volumes: readonly { readonly numbers: VolumeNumbers; readonly box: Box }[],
  ) {
    const records = volumes.map(({ numbers }) => numbers);
    this.first = VOLUME.place(program.arena, records);
    this.layout = VOLUME.knowing(records);
    const leaves = volumes.map(({ box }, i) => ({ ...box, item: this.first + i * VOLUME.bytes }));
    this.traverse = this.defineTraverse(new OrderedTree(program.arena, leaves));
  }

  /** The first collision within `far`, where `volume` is not 0. */
  collide(rays: Rays): { distance: Field; volume: Integer; faults: Integer } {
    return TRAVERSE.call(this.traverse, { ...rays, isShadow: uniform(0) });
  }

  /** An unbiased estimate of the share of light that gets to `far`. */
  transmit(rays: Rays): { transmittance: Field; faults: Integer } {
    const { volume, depth, faults } = TRAVERSE.call(this.traverse, { ...rays, isShadow: uniform(1) });
    return { transmittance: select(volume.equals(0), depth.negate().exp().max(leastFor(rays)), 0), faults };
  }

  /** What each of `lanes` finds at its `position` in the volume with its number. The others get `otherwise`. */
  lookAt(lanes: Mask, numbers: Integer, position: Vector, otherwise: Look): Look {
    const look = variables({ ...otherwise });
    forEachDistinct(this.program, lanes, numbers, (number, sharers) => {
      const volume = this.layout.at(number.times(VOLUME.bytes).plus(this.first - VOLUME.bytes));
      const local = Vector.select(sharers, toObject(volume, position.minus(volume.origin)), Vector.all(0));
      const own = LOOK.call(volume.look, { constants: volume.constants, position: local });
      look.setWhere(sharers, { ...own, anisotropy: volume.anisotropy });
    });
    return look.get();
  }

  private defineTraverse(tree: OrderedTree): Procedure {
    const track = defineTrack(this.layout);
    return TRAVERSE.define('traverseVolumes', ({ isShadow, ...rays }) => {
      const far = variable(rays.far);
      const collided = variable(integer(0));
      const passed = variable(float(0));
      const faults = variable(integer(0));
      tree.forEachAlong(rays.origin, rays.direction, far.get, (address, enters) => {
        const { number, rank } = this.layout.at(address);
        // One level serves a shadow ray in all volumes. Collisions in different volumes must be independent.
        const level = freeDepth(roll(rays, isShadow.choose(integer(0), number))[0]);
        const depth = level.plus(isShadow.choose(passed.get().plus(leastFor(rays).log()).negate(), float(0)));
        const own = this.trackInside(
          track,
          address,
          { ...rays, far: select(enters.and(startOfMedium(rays, rank).lessThan(far.get())), far.get(), -1) },
          depth,
        );
        const collides = own.distance.lessThan(Infinity);
        far.setWhere(collides, isShadow.choose(float(-1), own.distance));
        collided.setWhere(collides, number);
        passed.setWhere(enters, passed.get().plus(depth.minus(own.depth)));
        faults.set(faults.get().or(own.faults));
      });
      return { distance: far.get(), volume: collided.get(), depth: passed.get(), faults: faults.get() };
    });
  }

  private trackInside(track: Procedure, address: Uniform, rays: Rays, depth: Field): Tracked {
    const { origin, direction, far } = rays;
    const volume = this.layout.at(address);
    const seed = seedOf(rays, volume.number);
    const near = startOfMedium(rays, volume.rank);
    const ray = { volume: address, origin, direction, isBlurred: rays.isBlurred };
    const withinBoundary = (): Tracked => {
      const tracked = variables({ distance: float(Infinity), depth, faults: integer(0) });
      forEachStretch(volume, rays, ({ lanes, from, to, number }) => {
        const before = tracked.get();
        const stretch = {
          from: from.max(near),
          to: select(lanes, to, -1),
          depth: before.depth,
          seed: seed.plus(number.splat()),
        };
        const own = TRACK.call(track, { ...ray, ...stretch });
        tracked.setWhere(lanes, { ...own, faults: own.faults.or(before.faults) });
        return own.distance.lessThan(Infinity);
      });
      return tracked.get();
    };
    return either(volume.intersect, withinBoundary, () =>
      TRACK.call(track, { ...ray, from: near, to: far, depth, seed }),
    );
  }
}
