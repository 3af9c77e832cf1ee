/**
 * A light tree, after "Importance Sampling of Many Lights with Adaptive Tree Splitting" (Conty Estevez and Kulla). A walk
 * from the root picks one of a node's four children by the light that it is likely to give. The children take the four
 * lanes, so the methods here serve one point at a time, which must be in every lane.
 */

import { Field, float, type Mask, select, TINY } from '../../field/algebra.js';
import { spilled } from '../../field/kernel/each-lane.js';
import { LANES, laneBits, shuffle, Uniform, uniform, VECTOR_BYTES, WORD_BYTES } from '../../field/kernel/lanes.js';
import { ColumnLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import {
  exitUnless,
  forEachBit,
  load,
  loadSplat,
  loop,
  scratch,
  store,
  variable,
  when,
} from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import { type Box, distanceToBox, grown, inverseOf, magnitudeOf } from '../../geometry/box.js';
import { BOX_FLOATS, buildTree, DEEPEST_TREE, type Tree } from '../../geometry/bvh/build.js';
import { HORIZON } from '../../geometry/world.js';
import type { Work } from '../../support/work.js';
import { JUST_UNDER_ONE } from './distribution.js';
import type { Viewpoint } from './light.js';

export interface TreeLight {
  readonly box: Box;
  readonly power: number;
}

/** A child is a node's address, or a light's address plus `LEAF_FLAG`. One with no power is absent. */
const NODE = new ColumnLayout({ low: 'vector', high: 'vector', power: 'float', child: 'integer' }, LANES);
const LEAF_FLAG = 1;
/** A stack entry is a child and its chance. */
const ENTRY_BYTES = 2 * WORD_BYTES;
/** This share of each choice ignores power and distance, because the likeliest light may be hidden. */
const EVEN_SHARE = 0.04;
/** Boxes grow by this share of their coordinates, so that rounding never lets a ray meet a light and miss its box. */
const MARGIN = 1e-6;
/** No light's power counts as less than this share of the greatest, which keeps float32 from underflow. */
const LEAST_POWER = 1e-12;

function sumOfLanes(value: Field): Field {
  const pairs = value.plus(shuffle(value, value, [1, 0, 3, 2]));
  return pairs.plus(shuffle(pairs, pairs, [2, 3, 0, 1]));
}

/** In each lane, the sum of the lanes before it. */
function sumBefore(value: Field): Field {
  const shifted = (lanes: readonly number[]): Field => shuffle(value, float(0), lanes);
  return shifted([4, 0, 1, 2])
    .plus(shifted([4, 4, 0, 1]))
    .plus(shifted([4, 4, 4, 0]));
}

/** The chance of each child of `node`. All are 0 if none can light the point. */
function chancesAt(node: Uniform, { position, facing }: Viewpoint): Field {
  const { low, high, power } = NODE.at(node);
  const half = high.minus(low).times(0.5);
  const toCenter = low.plus(half).minus(position);
  const squaredDistance = toCenter.dot(toCenter).max(half.dot(half)).max(TINY);
  const height = toCenter.dot(facing).plus(half.dot(facing.abs()));
  const cosine = select(facing.dot(facing).greaterThan(0), height.over(squaredDistance.sqrt()).clamp(), 1);
  const importance = power.times(cosine).over(squaredDistance);
  const isPossible = select(importance.greaterThan(0), 1, 0);
  const shareOf = (weight: Field): Field => select(weight.greaterThan(0), weight.over(sumOfLanes(weight)), 0);
  return shareOf(importance)
    .times(1 - EVEN_SHARE)
    .plus(shareOf(isPossible).times(EVEN_SHARE));
}

const childOf = (node: Uniform, lane: Uniform): Uniform =>
  load(Uniform, node.plus(lane.times(WORD_BYTES)), NODE.offsetOf('child'));

/** The power under each child of each node. A node's children come after it. */
function powersIn({ children, leaves, order }: Tree, lights: readonly TreeLight[]): Float64Array {
  const greatest = lights.reduce((most, { power }) => Math.max(most, power), Number.MIN_VALUE);
  const powers = new Float64Array(children.length);
  for (let i = children.length - 1; i >= 0; i--) {
    const child = children[i];
    if (child < 0) powers[i] = Math.max(LEAST_POWER, lights[order[leaves[2 * ~child]]].power / greatest);
    else if (child > 0)
      powers[i] = powers.subarray(child * LANES, (child + 1) * LANES).reduce((sum, part) => sum + part);
  }
  return powers;
}

export class LightTree {
  private constructor(
    private readonly program: Program,
    private readonly root: number,
  ) {}

  /** `addressOf` gives the address of a light's record, by which the tree names it. */
  static *build(program: Program, lights: readonly TreeLight[], addressOf: (index: number) => number): Work<LightTree> {
    const tree = yield* buildTree(lights.length, 1, (item, floats, low, high) => {
      const box = grown(lights[item].box, MARGIN * magnitudeOf(lights[item].box));
      floats.set(box.low, low);
      floats.set(box.high, high);
    });
    const { boxes, children, leaves, order } = tree;
    const powers = powersIn(tree, lights);
    const nodeWords = NODE.bytes / WORD_BYTES;
    const words = (children.length / LANES) * nodeWords;
    const root = program.arena.allocate(words * WORD_BYTES);
    const floats = program.arena.floats(root, words);
    const integers = program.arena.integers(root, words);
    for (const [i, child] of children.entries()) {
      if (child === 0) continue;
      const row = Math.floor(i / LANES) * nodeWords + (i % LANES);
      for (let part = 0; part < BOX_FLOATS; part++) floats[row + part * LANES] = boxes[i * BOX_FLOATS + part];
      floats[row + NODE.offsetOf('power') / WORD_BYTES] = powers[i];
      integers[row + NODE.offsetOf('child') / WORD_BYTES] =
        child < 0 ? addressOf(order[leaves[2 * ~child]]) + LEAF_FLAG : root + child * NODE.bytes;
    }
    return new LightTree(program, root);
  }

  /** Runs `body` with the light that `choice`, from 0 to 1, picks. It may pick none, if none can light the point. */
  pick(viewpoint: Viewpoint, choice: Field, body: (address: Uniform, chance: Field) => void): void {
    const current = variable(uniform(this.root));
    const chance = variable(float(1));
    const rest = variable(choice);
    loop(() => {
      const node = current.get();
      exitUnless(node.and(LEAF_FLAG).not());
      const chances = chancesAt(node, viewpoint);
      const past = rest.get().minus(sumBefore(chances));
      // The last possible child that starts at or before the number, which rounding cannot leave out.
      const started: Mask = chances.greaterThan(0).and(past.atLeast(0));
      const backwards = laneBits(shuffle(started, started, [3, 2, 1, 0]));
      const descend = (): void => {
        const lane = uniform(LANES - 1).minus(backwards.lowestBit());
        const own = spilled(this.program, chances)(lane);
        chance.set(chance.get().times(own));
        rest.set(spilled(this.program, past)(lane).over(own).min(JUST_UNDER_ONE));
        current.set(childOf(node, lane));
      };
      when(backwards, descend, () => current.set(uniform(LEAF_FLAG)));
    });
    const address = current.get().minus(LEAF_FLAG);
    when(address, () => body(address, chance.get()));
  }

  /**
   * Runs `body` for each light whose box a ray from the viewpoint meets, with the chance that `pick` gives it. One that
   * cannot be picked is visited too.
   */
  forEachAlong(viewpoint: Viewpoint, direction: Vector, body: (address: Uniform, chance: Field) => void): void {
    const bottom = scratch(this.program.reserveScratch(DEEPEST_TREE * LANES * ENTRY_BYTES + VECTOR_BYTES));
    const top = variable(bottom);
    const push = (child: Uniform, chance: Field): void => {
      const entry = top.get();
      store(entry, chance, WORD_BYTES);
      store(entry, child);
      top.set(entry.plus(ENTRY_BYTES));
    };
    const inverse = inverseOf(direction);
    const open = (node: Uniform, chance: Field): void => {
      const { low, high, power } = NODE.at(node);
      const distance = distanceToBox(viewpoint.position, inverse, float(HORIZON), low, high);
      const met = laneBits(distance.lessThan(Infinity).and(power.greaterThan(0)));
      when(met, () => {
        const chanceIn = spilled(this.program, chancesAt(node, viewpoint).times(chance));
        forEachBit(met, (lane) => push(childOf(node, lane), chanceIn(lane)));
      });
    };
    push(uniform(this.root), float(1));
    loop(() => {
      exitUnless(bottom.lessThan(top.get()));
      const entry = top.get().minus(ENTRY_BYTES);
      const child = load(Uniform, entry);
      const chance = loadSplat(Field, entry, WORD_BYTES);
      top.set(entry);
      when(
        child.and(LEAF_FLAG),
        () => body(child.minus(LEAF_FLAG), chance),
        () => open(child, chance),
      );
    });
  }
}
