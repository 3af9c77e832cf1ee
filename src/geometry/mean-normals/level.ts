/** One level of a pyramid: a surface's area and vector area, spread over the nodes of a grid that is stored in bricks. */
import type { Arena } from '../../field/kernel/arena.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Triple } from '../../field/vector.js';
import { PATCH, Patches } from './patches.js';

/** A brick has its own copy of the nodes on its faces, so that the eight around any point are all in one. */
const BRICK_BITS = 2;
export const BRICK_CELLS = 1 << BRICK_BITS;
const WITHIN_BRICK = BRICK_CELLS - 1;
const BRICK_NODES = BRICK_CELLS + 1;
/** A node holds the three parts of the vector area, and then the area. Both are in cells. */
const NODE_FLOATS = 4;
const AREA = 3;
/** In floats, from a node to the next along each axis. */
export const NODE_STRIDES: Triple = [NODE_FLOATS, NODE_FLOATS * BRICK_NODES, NODE_FLOATS * BRICK_NODES ** 2];
const [ALONG_X, ALONG_Y, ALONG_Z] = NODE_STRIDES;
const BRICK_FLOATS = NODE_FLOATS * BRICK_NODES ** 3;

/** For each axis, the nodes of a brick's low face across it. */
const FACES = NODE_STRIDES.map((stride) =>
  Int32Array.from({ length: BRICK_NODES ** 3 }, (_, node) => node * NODE_FLOATS).filter(
    (node) => Math.floor(node / stride) % BRICK_NODES === 0,
  ),
);

function addToNode(
  nodes: Float32Array,
  node: number,
  weight: number,
  x: number,
  y: number,
  z: number,
  area: number,
): void {
  nodes[node] += weight * x;
  nodes[node + 1] += weight * y;
  nodes[node + 2] += weight * z;
  nodes[node + AREA] += weight * area;
}

/** The grid covers a box from `origin`, with `counts` bricks along each axis. */
export interface Grid {
  readonly origin: Triple;
  readonly extent: Triple;
  readonly spacing: number;
  readonly counts: Triple;
}

export class Level {
  /** For each brick of the grid, in reading order: its number. Brick 0 stays empty, and stands for all the rest. */
  private readonly index: Int32Array;
  /** For each brick from 1: its entry in the index. */
  private readonly entries: number[] = [];
  /** Until `place`, a brick has only what was added within it, so its faces lack their neighbours' shares. */
  private nodes: Float32Array = new Float32Array(2 * BRICK_FLOATS);

  constructor(readonly grid: Grid) {
    this.index = new Int32Array(grid.counts[0] * grid.counts[1] * grid.counts[2]);
  }

  /** Shares each patch among the eight nodes around it. */
  add({ numbers, length }: Patches): void {
    const { origin, extent, spacing, counts } = this.grid;
    const [scale, across, up] = [1 / spacing, counts[0], counts[1]];
    for (let patch = 0; patch < length; patch += PATCH.numbers) {
      const x = Math.min(Math.max(numbers[patch] - origin[0], 0), extent[0]) * scale;
      const y = Math.min(Math.max(numbers[patch + 1] - origin[1], 0), extent[1]) * scale;
      const z = Math.min(Math.max(numbers[patch + 2] - origin[2], 0), extent[2]) * scale;
      const cellX = x | 0;
      const cellY = y | 0;
      const cellZ = z | 0;
      const first =
        this.brickAt((cellX >> BRICK_BITS) + across * ((cellY >> BRICK_BITS) + up * (cellZ >> BRICK_BITS))) +
        (cellX & WITHIN_BRICK) * ALONG_X +
        (cellY & WITHIN_BRICK) * ALONG_Y +
        (cellZ & WITHIN_BRICK) * ALONG_Z;
      const { nodes } = this;
      const vectorX = numbers[patch + PATCH.vectorArea];
      const vectorY = numbers[patch + PATCH.vectorArea + 1];
      const vectorZ = numbers[patch + PATCH.vectorArea + 2];
      const area = numbers[patch + PATCH.area];
      for (let edge = 0; edge < 4; edge++) {
        const weight = (edge & 1 ? y - cellY : cellY + 1 - y) * (edge & 2 ? z - cellZ : cellZ + 1 - z) * scale * scale;
        if (weight === 0) continue;
        const node = first + (edge & 1) * ALONG_Y + (edge >> 1) * ALONG_Z;
        const far = weight * (x - cellX);
        addToNode(nodes, node, weight - far, vectorX, vectorY, vectorZ, area);
        addToNode(nodes, node + ALONG_X, far, vectorX, vectorY, vectorZ, area);
      }
    }
  }

  /** Adds this level to one of twice its spacing. Linear weights nest, so that is the same as adding each patch. */
  addTo(coarser: Level): void {
    const [{ origin, spacing, counts }, { nodes }, patches] = [this.grid, this, new Patches()];
    const cellArea = spacing * spacing;
    for (const [i, entry] of this.entries.entries()) {
      const firstX = (entry % counts[0]) * BRICK_CELLS;
      const firstY = (Math.floor(entry / counts[0]) % counts[1]) * BRICK_CELLS;
      const firstZ = Math.floor(entry / (counts[0] * counts[1])) * BRICK_CELLS;
      for (let step = 0, node = (i + 1) * BRICK_FLOATS; step < BRICK_NODES ** 3; step++, node += NODE_FLOATS) {
        if (nodes[node + AREA] === 0) continue;
        patches.add(
          origin[0] + (firstX + (step % BRICK_NODES)) * spacing,
          origin[1] + (firstY + (Math.floor(step / BRICK_NODES) % BRICK_NODES)) * spacing,
          origin[2] + (firstZ + Math.floor(step / BRICK_NODES ** 2)) * spacing,
          nodes[node] * cellArea,
          nodes[node + 1] * cellArea,
          nodes[node + 2] * cellArea,
          nodes[node + AREA] * cellArea,
        );
      }
      coarser.add(patches);
      patches.length = 0;
    }
  }

  /** Finishes the bricks and writes them. It returns the address of an index with the address of each. */
  place(arena: Arena): number {
    for (let axis = 0; axis < 3; axis++) this.joinFaces(axis);
    const { index } = this;
    const address = arena.place(this.nodes.subarray(0, (this.entries.length + 1) * BRICK_FLOATS));
    for (let entry = 0; entry < index.length; entry++)
      index[entry] = address + index[entry] * BRICK_FLOATS * WORD_BYTES;
    return arena.place(index);
  }

  /** Gives both copies of each face across `axis` their sum. Done for each axis in turn, that serves edges too. */
  private joinFaces(axis: number): void {
    const [{ counts }, { index, entries }, face] = [this.grid, this, FACES[axis]];
    const stride = counts.slice(0, axis).reduce((product, count) => product * count, 1);
    const toHighFace = BRICK_CELLS * NODE_STRIDES[axis];
    const placeOf = (entry: number): number => Math.floor(entry / stride) % counts[axis];
    const hasArea = (first: number): boolean => face.some((node) => this.nodes[first + node + AREA] > 0);
    for (const entry of [...entries]) {
      const own = index[entry] * BRICK_FLOATS;
      if (placeOf(entry) > 0 && !index[entry - stride] && hasArea(own)) this.brickAt(entry - stride);
      if (placeOf(entry) < counts[axis] - 1 && !index[entry + stride] && hasArea(own + toHighFace))
        this.brickAt(entry + stride);
    }
    const { nodes } = this;
    for (const entry of entries) {
      if (placeOf(entry) === 0 || !index[entry - stride]) continue;
      const own = index[entry] * BRICK_FLOATS;
      const theirs = index[entry - stride] * BRICK_FLOATS + toHighFace;
      for (let i = 0; i < face.length; i++) {
        for (let part = face[i]; part < face[i] + NODE_FLOATS; part++) {
          nodes[own + part] += nodes[theirs + part];
          nodes[theirs + part] = nodes[own + part];
        }
      }
    }
  }

  /** The first float of the brick at `entry`, which is made if it is new. */
  private brickAt(entry: number): number {
    if (this.index[entry] === 0) {
      this.index[entry] = this.entries.push(entry);
      if ((this.entries.length + 1) * BRICK_FLOATS > this.nodes.length) {
        const larger = new Float32Array(2 * this.nodes.length);
        larger.set(this.nodes);
        this.nodes = larger;
      }
    }
    return this.index[entry] * BRICK_FLOATS;
  }
}
