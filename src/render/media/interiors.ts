/**
 * Glass inside glass: "Simple Nested Dielectrics in Ray Traced Images", by Schmidt and Budge. A path keeps a stack of the
 * objects that it is in. Where they overlap, the one of highest rank fills the space, and the others' surfaces are not there.
 */
import { type Field, float, integer, type Mask, select, truth } from '../../field/algebra.js';
import type { Arena } from '../../field/kernel/arena.js';
import { EACH_LANE, laneOf, Uniform, uniform, WORD_BYTES } from '../../field/kernel/lanes.js';
import { type Numbers, RecordLayout } from '../../field/kernel/layout.js';
import { type Values, variables } from '../../field/kernel/signature.js';
import { forRange, load, when } from '../../field/kernel/statements.js';
import { applyMatrix, Vector } from '../../field/vector.js';
import { COMPUTE_INTERACTION, INTERSECT } from '../../geometry/geometry.js';
import { type ObjectRecord, objectFromWorld } from '../../geometry/object-record.js';
import { HORIZON, type World } from '../../geometry/world.js';
import { LEAST_INDEX } from '../../material/lobes/lobe.js';
import type { SurfaceInteraction } from '../surface-interaction.js';

/** Six ranks in falling order, with 0 for none. A seventh object pushes the outermost off. */
export const STACK_KINDS = { innerRanks: 'vector', outerRanks: 'vector' } as const;
export type Stack = Values<typeof STACK_KINDS>;

export const emptyStack = (): Stack => ({ innerRanks: Vector.all(0), outerRanks: Vector.all(0) });
const ranksOf = ({ innerRanks, outerRanks }: Stack): Field[] => [...innerRanks.parts, ...outerRanks.parts];
const stackOf = (ranks: readonly Field[]): Stack => ({
  innerRanks: Vector.of(ranks.slice(0, 3)),
  outerRanks: Vector.of(ranks.slice(3)),
});

/** The rank of the glass that fills the space, or 0 for none. */
export const rankIn = ({ innerRanks }: Stack): Field => innerRanks.x;

export function selectStack(condition: Mask, ifTrue: Stack, ifFalse: Stack): Stack {
  return stackOf(ranksOf(ifTrue).map((rank, i) => select(condition, rank, ranksOf(ifFalse)[i])));
}

const INTERIOR_KINDS = {
  ior: 'float',
  absorption: 'vector',
  /** The ranks of the whole object's parts. A ray may enter by one part and leave by another. */
  firstRank: 'float',
  lastRank: 'float',
  /** 1 if its surface is all untinted glass, and 1 if its shape is endless. */
  isPure: 'float',
  isEndless: 'float',
} as const;
const INTERIOR = new RecordLayout(INTERIOR_KINDS);
export type InteriorNumbers = Numbers<typeof INTERIOR_KINDS>;

const AIR: InteriorNumbers = { ior: 1, absorption: [0, 0, 0], firstRank: -1, lastRank: -1, isPure: 0, isEndless: 0 };
/** A ray this way leaves a plane's half-space, and runs along no edge of a model. */
const PROBE = [0.0131, 1, 0.0207];

export class Interiors {
  private readonly table: number;
  private readonly suspects: { readonly address: number; readonly bytes: number };

  /** `records` are in order of rank. `nearCamera` has the numbers of the objects that camera rays may start in. */
  constructor(arena: Arena, records: readonly InteriorNumbers[], nearCamera: readonly number[]) {
    this.table = INTERIOR.place(arena, [AIR, ...records]);
    this.suspects = { address: arena.place(Int32Array.from(nearCamera)), bytes: nearCamera.length * WORD_BYTES };
  }

  /** The stack of a camera ray. It is in an object if the next surface that a probe meets faces away. */
  around(world: World, point: Vector): Stack {
    const stack = variables(emptyStack());
    forRange(uniform(this.suspects.bytes), WORD_BYTES, (offset) => {
      const object = world.objectAt(world.recordOf(load(Uniform, offset, this.suspects.address)));
      const origin = applyMatrix(objectFromWorld(object), point.minus(object.origin));
      const probe = { data: object.data, direction: Vector.of(PROBE) };
      const hit = INTERSECT.call(object.intersect, { ...probe, origin, far: float(HORIZON), anyHit: uniform(0) });
      const isHit = hit.distance.lessThan(HORIZON);
      when(isHit, () => {
        const position = origin.plus(probe.direction.times(select(isHit, hit.distance, 0)));
        const primitiveId = isHit.choose(hit.primitiveId, integer(0));
        const { faceNormal } = COMPUTE_INTERACTION.call(object.computeInteraction, {
          ...probe,
          position,
          primitiveId,
          error: float(0),
        });
        stack.setWhere(
          isHit.and(faceNormal.dot(probe.direction).greaterThan(0)),
          this.beyond(stack.get(), object, truth(false)),
        );
      });
    });
    return stack.get();
  }

  /** The share of light that is left after `distance`. A ray that ends nowhere got out of its mesh by a hole. */
  transmittance(stack: Stack, distance: Field): Vector {
    const { absorption, isEndless } = this.innermost(stack);
    const inside = select(distance.lessThan(HORIZON / 2).or(isEndless.equals(1)), distance, 0);
    return absorption.map((extinction) => extinction.times(inside).negate().exp());
  }

  /** Where a surface of `object` is not there: it is inside one of higher rank, or has the same glass on both sides. */
  isAbsent(stack: Stack, object: ObjectRecord): Mask {
    const rank = object.rank.splat().toFloat();
    const others = this.without(stack, object);
    const other = others.innerRanks.x;
    const { ior, isPure } = this.recordOf(object);
    const isMatched = isPure.equals(1).and(other.greaterThan(0)).and(this.innermost(others).ior.equals(ior));
    return rank.greaterThan(0).and(other.greaterThan(rank).or(isMatched));
  }

  /** The stack on the far side of a surface of `object`. */
  beyond(stack: Stack, object: ObjectRecord, isLeaving: Mask): Stack {
    const rank = select(isLeaving, 0, object.rank.splat().toFloat());
    const ranks = ranksOf(this.without(stack, object));
    return stackOf(ranks.map((own, i) => (i === 0 ? own.max(rank) : own.max(rank).min(ranks[i - 1]))));
  }

  /** The hit, with its index of refraction taken against what is outside its object, and not against air. */
  against(stack: Stack, object: ObjectRecord, hit: SurfaceInteraction): SurfaceInteraction {
    const { bsdf, isInside } = hit;
    const outer = this.innermost(this.without(stack, object)).ior;
    const ratio = select(isInside, bsdf.eta.times(outer), bsdf.eta.over(outer));
    const eta = select(ratio.lessThan(1), ratio.min(1 / LEAST_INDEX), ratio.max(LEAST_INDEX));
    const isNested = object.rank.splat().equals(0).not().and(outer.greaterThan(1));
    return { ...hit, bsdf: { ...bsdf, eta: select(isNested, eta, bsdf.eta) } };
  }

  private recordOf({ rank }: ObjectRecord): Values<typeof INTERIOR_KINDS> {
    return INTERIOR.at(rank.times(INTERIOR.bytes).plus(this.table));
  }

  private innermost({ innerRanks }: Stack): Values<typeof INTERIOR_KINDS> {
    const offsets = innerRanks.x.toInteger().times(INTERIOR.bytes);
    return INTERIOR.gather(EACH_LANE.map((lane) => laneOf(offsets, lane).plus(this.table)));
  }

  private without(stack: Stack, object: ObjectRecord): Stack {
    const { firstRank, lastRank } = this.recordOf(object);
    const ranks = ranksOf(stack);
    const isOwn = ranks.map((rank) => rank.atLeast(firstRank).and(rank.atMost(lastRank)));
    const isFound = (end: number): Mask => isOwn.slice(0, end + 1).reduce((any, each) => any.or(each));
    return stackOf(ranks.map((rank, i) => select(isFound(i), ranks[i + 1] ?? 0, rank)));
  }
}
