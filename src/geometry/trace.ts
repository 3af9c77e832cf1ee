/** The top level of ray traversal: finds the first object that each of four rays hits. */
import { type Field, float, type Integer, integer, select, smallest } from '../field/algebra.js';
import type { Arena } from '../field/kernel/arena.js';
import { broadcast, EACH_LANE, largestLane, Uniform, uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import type { Program } from '../field/kernel/program.js';
import { type InputsOf, type OutputsOf, Signature } from '../field/kernel/signature.js';
import { evaluateNow, forRange, load, type Variable, variable, when } from '../field/kernel/statements.js';
import { applyMatrix, type Vector } from '../field/vector.js';
import type { Work } from '../support/work.js';
import { distanceToBox, inverseOf } from './box.js';
import { buildTree } from './bvh/build.js';
import { NODE, placeTree, traverse } from './bvh/traverse.js';
import { type Geometry, INTERSECT } from './geometry.js';
import { OBJECT, type ObjectNumbers, type ObjectRecord, objectFromWorld } from './object-record.js';
import { FIND_PART } from './parts.js';

/** Like `INTERSECT`, but for the whole world. `object` is the hit object's number, or 0 for a miss. */
const TRACE = new Signature(
  { origin: 'vector', direction: 'vector', far: 'float', anyHit: 'uniform' },
  { distance: 'float', object: 'integer', primitiveId: 'integer', faults: 'integer' },
);
export type Rays = InputsOf<typeof TRACE>;
export type Hits = OutputsOf<typeof TRACE>;

interface Target {
  readonly address: number;
  readonly numbers: ObjectNumbers;
  readonly geometry: Geometry;
}

/** The tests for up to this many objects are unrolled in the code, which is faster than any BVH. */
const MOST_UNROLLED = 8;

/** The closest hit so far of each of four rays. */
class ClosestHit {
  private readonly far: Variable<Field>;
  private readonly object: Variable<Integer> = variable(integer(0));
  private readonly primitiveId: Variable<Integer> = variable(integer(0));
  private readonly faults: Variable<Integer> = variable(integer(0));
  private readonly inverseDirection: Vector;

  constructor(private readonly rays: Rays) {
    this.far = variable(rays.far);
    this.inverseDirection = inverseOf(rays.direction);
  }

  hits(): Hits {
    return {
      distance: this.far.get(),
      object: this.object.get(),
      primitiveId: this.primitiveId.get(),
      faults: this.faults.get(),
    };
  }

  test(record: ObjectRecord, inline?: Geometry['inline'], reach: Field = this.far.get()): void {
    const { rays, far, object, faults } = this;
    const rows = objectFromWorld(record);
    const { number } = record;
    const origin = applyMatrix(rows, rays.origin.minus(record.origin));
    const direction = applyMatrix(rows, rays.direction);
    const hit =
      inline?.(origin, direction) ??
      INTERSECT.call(record.intersect, { data: record.data, origin, direction, far: reach, anyHit: rays.anyHit });
    // Of two coincident surfaces the later object wins, whatever the order of the tests.
    const wins = hit.distance.lessThan(reach).or(hit.distance.equals(reach).and(object.get().lessThan(number)));
    far.setWhere(wins, rays.anyHit.choose(float(-1), hit.distance));
    object.setWhere(wins, number);
    when(record.findPart, () =>
      when(wins, () => {
        const position = origin.plus(direction.times(hit.distance));
        const primitiveId = wins.choose(hit.primitiveId, integer(0));
        const { label } = FIND_PART.call(record.findPart, { data: record.partData, position, primitiveId });
        object.setWhere(wins, number.plus(label));
      }),
    );
    this.primitiveId.setWhere(wins, hit.primitiveId);
    faults.set(faults.get().or(hit.faults));
  }

  /**
   * Tests an object behind its bounding box. Each ray must pass the slab test itself, or its result could depend on the
   * rays beside it.
   */
  testInBox(record: ObjectRecord, inline?: Geometry['inline']): void {
    const { rays, inverseDirection } = this;
    const far = this.far.get();
    const enters = distanceToBox(rays.origin, inverseDirection, far, record.low, record.high).lessThan(Infinity);
    when(enters, () => this.test(record, inline, select(enters, far, -1)));
  }

  /** Traverses the top-level BVH. A child is visited if any of the four rays enters its box. */
  testTree(program: Program, root: number, layout: typeof OBJECT): void {
    const [origins, inverses] = [this.rays.origin, this.inverseDirection].map((vector) =>
      EACH_LANE.map((lane) => vector.map((part) => broadcast(part, lane))),
    );
    evaluateNow(this.inverseDirection.parts);
    traverse(program, uniform(root), {
      reach: (node) => {
        const { low, high, child } = NODE.at(node);
        const far = this.far.get();
        const distances = smallest(
          EACH_LANE.map((lane) => distanceToBox(origins[lane], inverses[lane], broadcast(far, lane), low, high)),
        );
        return { distances, isReached: distances.lessThan(Infinity).and(child.equals(0).not()) };
      },
      cutoff: () => largestLane(this.far.get()),
      visit: (address) => this.testInBox(layout.at(address)),
    });
  }
}

/** Unrolls the tests. Analytic shapes come first, because their hits shorten the rays for the slower shapes. */
function testEach(search: ClosestHit, targets: readonly Target[]): void {
  const cost = ({ geometry }: Target): number => Number(!geometry.inline);
  for (const { address, numbers, geometry } of targets.toSorted((a, b) => cost(a) - cost(b))) {
    const record = OBJECT.knowing([numbers]).at(uniform(address));
    if (geometry.bounds) search.testInBox(record, geometry.inline);
    else search.test(record, geometry.inline);
  }
}

function* buildTopLevelBvh(arena: Arena, targets: readonly Target[]): Work<number> {
  const tree = yield* buildTree(targets.length, 1, (item, floats, low, high) => {
    floats.set(targets[item].numbers.low, low);
    floats.set(targets[item].numbers.high, high);
  });
  return placeTree(arena, tree, (leaf) => targets[tree.order[tree.leaves[2 * leaf]]].address);
}

export function* defineTrace(
  program: Program,
  targets: readonly Target[],
  layout: typeof OBJECT,
): Work<(rays: Rays) => Hits> {
  const unbounded = targets.filter(({ geometry }) => !geometry.bounds);
  const bounded = targets.filter(({ geometry }) => geometry.bounds);
  const root = targets.length > MOST_UNROLLED ? yield* buildTopLevelBvh(program.arena, bounded) : undefined;
  const procedure = TRACE.define('trace', (rays) => {
    const search = new ClosestHit(rays);
    if (root === undefined) testEach(search, targets);
    else {
      const list = program.arena.place(Int32Array.from(unbounded, ({ address }) => address));
      forRange(uniform(unbounded.length * WORD_BYTES), WORD_BYTES, (offset) =>
        search.test(layout.at(load(Uniform, offset, list))),
      );
      search.testTree(program, root, layout);
    }
    return search.hits();
  });
  return (rays) => TRACE.call(procedure, rays);
}
