/** The objects of a scene in kernel memory, and the search for the first one that a ray hits. */
import type { mat3 } from 'gl-matrix';
import { type Field, float, integer, select, smallest } from '../field/algebra.js';
import { broadcast, EACH_LANE, largestLane, Uniform, uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import { RecordLayout } from '../field/kernel/layout.js';
import type { Program } from '../field/kernel/program.js';
import { type InputsOf, type OutputsOf, Signature, type Values } from '../field/kernel/signature.js';
import { forRange, load, variable, when } from '../field/kernel/statements.js';
import { type Matrix, type Triple, transform, type Vector } from '../field/vector.js';
import { perAxis } from '../support/schemas.js';
import type { Work } from '../support/work.js';
import { type Box, centeredBox, distanceToBox, grown, inverseOf, magnitudeOf, radiusOf } from './box.js';
import { buildTree } from './bvh/build.js';
import { placeTree, traverse } from './bvh/traverse.js';
import { type Geometry, INTERSECT } from './geometry.js';
import { type Placement, rowOf, worldBounds } from './placement.js';

export interface WorldObject {
  readonly geometry: Geometry;
  readonly placement: Placement;
  /** The address of its material's record. */
  readonly material: number;
  /** For one of several pieces of an object: the whole's placement, and where the piece's origin is in the whole. */
  readonly whole?: { readonly placement: Placement; readonly origin: Triple };
  /** Whether its material emits, and the address of its record as a light if it is sampled as one. */
  readonly emits?: boolean;
  readonly emitter?: number;
}

const OBJECT_KINDS = {
  /** From 1, in the scene's order. */
  number: 'integer',
  low: 'vector',
  high: 'vector',
  origin: 'vector',
  toObjectX: 'vector',
  toObjectY: 'vector',
  toObjectZ: 'vector',
  toWorldX: 'vector',
  toWorldY: 'vector',
  toWorldZ: 'vector',
  intersect: 'uniform',
  describe: 'uniform',
  data: 'uniform',
  material: 'uniform',
  emits: 'uniform',
  emitter: 'uniform',
  /** Textures are in the space of the whole object, which differs from the geometry's only for a piece. */
  isPiece: 'uniform',
  originInWhole: 'vector',
  toWholeX: 'vector',
  toWholeY: 'vector',
  toWholeZ: 'vector',
  fromWholeX: 'vector',
  fromWholeY: 'vector',
  fromWholeZ: 'vector',
} as const;
export const OBJECT = new RecordLayout(OBJECT_KINDS);
export type ObjectRecord = Values<typeof OBJECT_KINDS>;

export const objectFromWorld = (object: ObjectRecord): Matrix => [object.toObjectX, object.toObjectY, object.toObjectZ];
export const worldFromObject = (object: ObjectRecord): Matrix => [object.toWorldX, object.toWorldY, object.toWorldZ];
export const wholeFromWorld = (object: ObjectRecord): Matrix => [object.toWholeX, object.toWholeY, object.toWholeZ];
export const worldFromWhole = (object: ObjectRecord): Matrix => [
  object.fromWholeX,
  object.fromWholeY,
  object.fromWholeZ,
];

/** As `INTERSECT`, for the whole world. `object` is the hit object's number, or 0 for a miss. */
const TRACE = new Signature(
  { origin: 'vector', direction: 'vector', far: 'float', anyHit: 'uniform' },
  { distance: 'float', object: 'integer', part: 'integer', faults: 'integer' },
);
export type Rays = InputsOf<typeof TRACE>;
export type Hits = OutputsOf<typeof TRACE>;

export interface World {
  readonly objectCount: number;
  recordOf(number: Uniform): Uniform;
  trace(rays: Rays): Hits;
}

/** As far as any ray goes. Squares of it fit in float32. */
export const HORIZON = 1e18;
/** Boxes grow by these shares of their size and place, so that rounding never has a hit outside its object's box. */
const SIZE_MARGIN = 1e-4;
const PLACE_MARGIN = 1e-6;

function boxOf({ geometry: { bounds }, placement }: WorldObject): Box {
  if (!bounds) return centeredBox(perAxis(HORIZON));
  const box = worldBounds(placement, bounds);
  return grown(box, radiusOf(box) * SIZE_MARGIN + magnitudeOf(box) * PLACE_MARGIN);
}

/** Tests `endless` objects one by one, and the rest through the hierarchy at `root`. */
function traceRays(program: Program, rays: Rays, root: number, endless: { list: number; count: number }): Hits {
  const far = variable(rays.far);
  const [object, part, faults] = [0, 0, 0].map((start) => variable(integer(start)));
  const inverseDirection = inverseOf(rays.direction);

  const test = (record: ObjectRecord, reach: Field): void => {
    const rows = objectFromWorld(record);
    const hit = INTERSECT.call(record.intersect, {
      data: record.data,
      origin: transform(rows, rays.origin.minus(record.origin)),
      direction: transform(rows, rays.direction),
      far: reach,
      anyHit: rays.anyHit,
    });
    // Of two surfaces in one place the later object wins, in whichever order they were tested.
    const { number } = record;
    const wins = hit.distance.lessThan(reach).or(hit.distance.equals(reach).and(object.get().lessThan(number)));
    far.setWhere(wins, rays.anyHit.choose(float(-1), hit.distance));
    object.setWhere(wins, number);
    part.setWhere(wins, hit.part);
    faults.set(faults.get().or(hit.faults));
  };

  forRange(uniform(endless.count * WORD_BYTES), WORD_BYTES, (offset) =>
    test(OBJECT.at(load(Uniform, offset, endless.list)), far.get()),
  );
  const lane = (vector: Vector, index: number): Vector => vector.map((value) => broadcast(value, index));
  traverse(program, uniform(root), {
    distancesTo(low, high) {
      const reach = far.get();
      return smallest(
        EACH_LANE.map((i) =>
          distanceToBox(lane(rays.origin, i), lane(inverseDirection, i), broadcast(reach, i), low, high),
        ),
      );
    },
    cutoff: () => largestLane(far.get()),
    visit(address) {
      // Each ray must pass the box for itself, or its result could depend on the rays beside it.
      const record = OBJECT.at(address);
      const enters = distanceToBox(rays.origin, inverseDirection, far.get(), record.low, record.high).lessThan(
        Infinity,
      );
      when(enters, () => test(record, select(enters, far.get(), -1)));
    },
  });
  return { distance: far.get(), object: object.get(), part: part.get(), faults: faults.get() };
}

const rowsNamed = <Name extends string>(name: Name, matrix: mat3) =>
  Object.fromEntries([...'XYZ'].map((axis, row) => [name + axis, rowOf(matrix, row)])) as Record<
    `${Name}${'X' | 'Y' | 'Z'}`,
    Triple
  >;

export function* buildWorld(program: Program, objects: readonly WorldObject[]): Work<World> {
  const { arena } = program;
  const boxes = objects.map(boxOf);
  const records = OBJECT.place(
    arena,
    objects.map(({ geometry, placement, material, whole, emits, emitter = 0 }, i) => {
      const outer = whole?.placement ?? placement;
      return {
        ...geometry,
        ...boxes[i],
        ...rowsNamed('toObject', placement.objectFromWorld),
        ...rowsNamed('toWorld', placement.worldFromObject),
        ...rowsNamed('toWhole', outer.objectFromWorld),
        ...rowsNamed('fromWhole', outer.worldFromObject),
        number: i + 1,
        origin: placement.origin,
        isPiece: Number(whole !== undefined),
        originInWhole: whole?.origin ?? perAxis(0),
        material,
        emits: Number(emits ?? false),
        emitter,
      };
    }),
  );
  const addressOf = (index: number): number => records + index * OBJECT.bytes;
  const bounded = [...objects.keys()].filter((i) => objects[i].geometry.bounds);
  const unbounded = [...objects.keys()].filter((i) => !objects[i].geometry.bounds);

  const tree = yield* buildTree(bounded.length, 1, (item, floats, low, high) => {
    floats.set(boxes[bounded[item]].low, low);
    floats.set(boxes[bounded[item]].high, high);
  });
  const root = placeTree(arena, tree, (leaf) => addressOf(bounded[tree.order[tree.leaves[2 * leaf]]]));
  const endless = { list: arena.place(Int32Array.from(unbounded, addressOf)), count: unbounded.length };
  const procedure = TRACE.define('trace', (rays) => traceRays(program, rays, root, endless));
  return {
    objectCount: objects.length,
    recordOf: (number) => number.times(OBJECT.bytes).plus(addressOf(-1)),
    trace: (rays) => TRACE.call(procedure, rays),
  };
}
