/** One level of a pyramid: a surface's area and vector area, spread over the nodes of a grid that is stored in bricks. */
import type { Arena } from '../../field/kernel/arena.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Triple } from '../../field/vector.js';
import { lazy } from '../../support/lazy.js';

/** A brick has its own copy of the nodes on its faces, so that the eight around any point are all in one. */
export const BRICK_CELLS = 4;
export const BRICK_NODES = BRICK_CELLS + 1;
/** A node holds the three parts of the vector area, and then the area. */
const NODE_FLOATS = 4;
const AREA = 3;
/** In floats, from a node to the next along each axis. */
export const NODE_STRIDES: Triple = [NODE_FLOATS, NODE_FLOATS * BRICK_NODES, NODE_FLOATS * BRICK_NODES ** 2];
const [ALONG_X, ALONG_Y, ALONG_Z] = NODE_STRIDES;
const BRICK_FLOATS = NODE_FLOATS * BRICK_NODES ** 3;

const CORNERS = Int32Array.from(
  { length: 8 },
  (_, i) => (i & 1) * ALONG_X + ((i >> 1) & 1) * ALONG_Y + (i >> 2) * ALONG_Z,
);

/** For each of the 27 bricks in and around one: the step to it, and pairs of places that are one node in the two. */
const overlaps = lazy(() =>
  Array.from({ length: 27 }, (_, neighbour) => {
    const step = [1, 3, 9].map((unit) => (Math.floor(neighbour / unit) % 3) - 1);
    const nodes = Array.from({ length: BRICK_NODES ** 3 }, (_, node) =>
      [1, BRICK_NODES, BRICK_NODES ** 2].map((unit) => Math.floor(node / unit) % BRICK_NODES),
    );
    const placeOf = (node: readonly number[]): number => node[0] * ALONG_X + node[1] * ALONG_Y + node[2] * ALONG_Z;
    const pairs = nodes.flatMap((node) => {
      const theirs = node.map((part, axis) => part - step[axis] * BRICK_CELLS);
      return theirs.every((part) => part >= 0 && part < BRICK_NODES) ? [placeOf(node), placeOf(theirs)] : [];
    });
    return { step, pairs: Int32Array.from(pairs) };
  }),
);

export class Level {
  /** For each brick of the grid, in reading order: what was added within it. Its faces lack their neighbours' shares. */
  private readonly bricks = new Map<number, Float32Array>();
  private lastEntry = -1;
  private lastBrick: Float32Array = new Float32Array(0);

  /** `counts` are the grid's bricks along each axis. */
  constructor(readonly counts: Triple) {}

  /** Shares a patch of surface among the eight nodes around it. Its place and areas are in cells. */
  add(x: number, y: number, z: number, vectorX: number, vectorY: number, vectorZ: number, area: number): void {
    const cellX = Math.floor(x);
    const cellY = Math.floor(y);
    const cellZ = Math.floor(z);
    const brick = this.brickAround(cellX, cellY, cellZ);
    const first = (cellX % BRICK_CELLS) * ALONG_X + (cellY % BRICK_CELLS) * ALONG_Y + (cellZ % BRICK_CELLS) * ALONG_Z;
    for (let corner = 0; corner < 8; corner++) {
      const weight =
        (corner & 1 ? x - cellX : cellX + 1 - x) *
        (corner & 2 ? y - cellY : cellY + 1 - y) *
        (corner & 4 ? z - cellZ : cellZ + 1 - z);
      if (weight === 0) continue;
      const node = first + CORNERS[corner];
      brick[node] += weight * vectorX;
      brick[node + 1] += weight * vectorY;
      brick[node + 2] += weight * vectorZ;
      brick[node + AREA] += weight * area;
    }
  }

  /** Adds this level to one of twice its spacing. Linear weights nest, so that is the same as adding each patch. */
  addTo(coarser: Level): void {
    for (const [entry, brick] of this.bricks) {
      const [firstX, firstY, firstZ] = this.placeOf(entry).map((place) => place * BRICK_CELLS);
      for (let node = 0; node < BRICK_FLOATS; node += NODE_FLOATS) {
        if (brick[node + AREA] === 0) continue;
        const x = firstX + (node % ALONG_Y) / ALONG_X;
        const y = firstY + Math.floor((node % ALONG_Z) / ALONG_Y);
        const z = firstZ + Math.floor(node / ALONG_Z);
        coarser.add(
          x / 2,
          y / 2,
          z / 2,
          brick[node] / 4,
          brick[node + 1] / 4,
          brick[node + 2] / 4,
          brick[node + AREA] / 4,
        );
      }
    }
  }

  /** Writes the finished bricks, and returns the address of an index with the address of each. */
  place(arena: Arena): number {
    // The first brick stays empty, and stands for all that the surface does not reach.
    const numbers = new Int32Array(this.counts[0] * this.counts[1] * this.counts[2]);
    let count = 1;
    this.forEachOverlap((entry) => {
      numbers[entry] ||= count++;
    });
    const address = arena.allocate(count * BRICK_FLOATS * WORD_BYTES);
    const floats = arena.floats(address, count * BRICK_FLOATS);
    this.forEachOverlap((entry, brick, pairs) => {
      const first = numbers[entry] * BRICK_FLOATS;
      for (let pair = 0; pair < pairs.length; pair += 2) {
        const from = pairs[pair];
        if (brick[from + AREA] === 0) continue;
        for (let part = 0, to = first + pairs[pair + 1]; part < NODE_FLOATS; part++)
          floats[to + part] += brick[from + part];
      }
    });
    for (let entry = 0; entry < numbers.length; entry++)
      numbers[entry] = address + numbers[entry] * BRICK_FLOATS * WORD_BYTES;
    return arena.place(numbers);
  }

  private entryAt(x: number, y: number, z: number): number {
    return x + this.counts[0] * (y + this.counts[1] * z);
  }

  private placeOf(entry: number): number[] {
    const [across, up] = this.counts;
    return [entry % across, Math.floor(entry / across) % up, Math.floor(entry / (across * up))];
  }

  private brickAround(x: number, y: number, z: number): Float32Array {
    const entry = this.entryAt(Math.floor(x / BRICK_CELLS), Math.floor(y / BRICK_CELLS), Math.floor(z / BRICK_CELLS));
    if (entry !== this.lastEntry) {
      if (!this.bricks.has(entry)) this.bricks.set(entry, new Float32Array(BRICK_FLOATS));
      this.lastEntry = entry;
      this.lastBrick = this.bricks.get(entry) as Float32Array;
    }
    return this.lastBrick;
  }

  /** Visits each brick with itself, and with each neighbour that shares one of its nodes that have any area. */
  private forEachOverlap(visit: (entry: number, brick: Float32Array, pairs: Int32Array) => void): void {
    const [across, up, deep] = this.counts;
    for (const [entry, brick] of this.bricks) {
      const place = this.placeOf(entry);
      for (const { step, pairs } of overlaps()) {
        const x = place[0] + step[0];
        const y = place[1] + step[1];
        const z = place[2] + step[2];
        if (Math.min(x, y, z) < 0 || x >= across || y >= up || z >= deep) continue;
        let pair = 0;
        while (pair < pairs.length && brick[pairs[pair] + AREA] === 0) pair += 2;
        if (pair < pairs.length) visit(this.entryAt(x, y, z), brick, pairs);
      }
    }
  }
}
