/** A field on a grid: which points are inside, and where and how its surface crosses the edges between them. */
import type { Field } from '../../field/algebra.js';
import { type Batch, compileBatch } from '../../field/backend/wasm/batch.js';
import { boundsAround } from '../../field/box-bounds.js';
import { gradient } from '../../field/derivative.js';
import { type Triple, Vector } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import { type Box, boxAround, halfSizeOf } from '../box.js';

/** Point (i, j, k) is at `low` + (i, j, k) × `spacing`, and has the number (i, j, k) · `strides`. */
export interface Grid {
  readonly low: Triple;
  readonly spacing: Triple;
  readonly counts: Triple;
  readonly strides: Triple;
}

/** An edge's number is three times that of its first point, plus its axis. They are in order. */
export interface Crossings {
  readonly edges: Uint32Array;
  readonly points: Float32Array;
  /** Outward unit vectors. */
  readonly normals: Float32Array;
}

/** The grid reaches this many cells past its box. It is no round number, so that flat faces miss the points. */
const MARGIN = 1.37;
/** A thin box still gets this share of the cells that a cube would have along each side. */
const LEAST_SHARE = 0.2;
const BLOCKS_PER_SIDE = 16;
const MOST_NARROWINGS = 6;
/** A spike is this many times as far from the surface as the median vertex, and between these counts of cells. */
const SPIKE = { overUsual: 4, leastCells: 0.05, mostCells: 4 };
const BISECTIONS = 18;
const EDGES_PER_PAUSE = 4096;

/** A grid round `box`, with about `side` cubed cells. */
export function gridAround(box: Box, side: number): Grid {
  const size = halfSizeOf(box).map((half) => 2 * half);
  const cellsFor = (cell: number): Triple =>
    triple((axis) => Math.ceil(Math.max(side * LEAST_SHARE, size[axis] / cell)));
  let cell = Math.cbrt(size[0] * size[1] * size[2]) / side;
  while (cellsFor(cell).reduce((product, count) => product * count) > 1.1 * side ** 3) cell *= 1.05;
  const cells = cellsFor(cell);
  const spacing = triple((axis) => size[axis] / cells[axis]);
  const counts = triple((axis) => cells[axis] + Math.ceil(2 * MARGIN) + 1);
  const low = triple((axis) => box.low[axis] - MARGIN * spacing[axis]);
  return { low, spacing, counts, strides: [1, counts[0], counts[0] * counts[1]] };
}

export const coordinateOf = ({ low, spacing, counts, strides }: Grid, point: number, axis: number): number =>
  low[axis] + (Math.floor(point / strides[axis]) % counts[axis]) * spacing[axis];

export function crossedEdges({ strides }: Grid, inside: Uint8Array): Uint32Array {
  const edges: number[] = [];
  for (let point = 0; point < inside.length - strides[2]; point++)
    for (let axis = 0; axis < 3; axis++)
      if (inside[point] !== inside[point + strides[axis]]) edges.push(3 * point + axis);
  return Uint32Array.from(edges);
}

/** A solid's field, which is negative inside. Where it is NaN, space is empty. */
export class Sampler {
  readonly values: Batch;
  private readonly gradients: Batch;
  private readonly leastValues: Batch;

  constructor(field: Field, position: Vector) {
    const half = Vector.input();
    this.values = compileBatch([position.parts], [field]);
    this.gradients = compileBatch([position.parts], gradient(field, position).parts);
    this.leastValues = compileBatch([[...position.parts, ...half.parts]], [boundsAround(field, position, half).low]);
  }

  at(points: Float32Array): { values: Float32Array; gradients: Float32Array } {
    const [values, gradients] = [points.length / 3, points.length].map((length) => new Float32Array(length));
    this.values(values, [points]);
    this.gradients(gradients, [points]);
    return { values, gradients };
  }

  /** The part of `box` that the field's bounds do not prove empty, if any. */
  narrowed(box: Box, rounds = MOST_NARROWINGS): Box | undefined {
    const half = triple((axis) => halfSizeOf(box)[axis] / BLOCKS_PER_SIDE);
    const centers = Array.from({ length: BLOCKS_PER_SIDE ** 3 }, (_, block) =>
      triple(
        (axis) =>
          box.low[axis] + (2 * (Math.floor(block / BLOCKS_PER_SIDE ** axis) % BLOCKS_PER_SIDE) + 1) * half[axis],
      ),
    );
    const least = new Float32Array(centers.length);
    this.leastValues(least, [Float32Array.from(centers.flatMap((center) => [...center, ...half]))]);
    const open = centers.filter((_, block) => !(least[block] > 0));
    if (open.length === 0) return undefined;
    const { low, high } = boxAround(open);
    const within = { low: triple((axis) => low[axis] - half[axis]), high: triple((axis) => high[axis] + half[axis]) };
    const hasShrunk = halfSizeOf(within).some((own, axis) => own < 0.8 * halfSizeOf(box)[axis]);
    return hasShrunk && rounds > 1 ? this.narrowed(within, rounds - 1) : within;
  }

  /** 1 for each point that is inside. The outermost points never are, so the surface is closed. */
  *insideOn({ low, spacing, counts, strides }: Grid, onFraction?: (fraction: number) => void): Work<Uint8Array> {
    const [columns, rows, layers] = counts;
    const inside = new Uint8Array(columns * rows * layers);
    const points = new Float32Array(3 * columns);
    const values = new Float32Array(columns);
    for (let k = 1; k < layers - 1; k++) {
      for (let j = 1; j < rows - 1; j++) {
        for (let i = 0; i < columns; i++) {
          points[3 * i] = low[0] + i * spacing[0];
          points[3 * i + 1] = low[1] + j * spacing[1];
          points[3 * i + 2] = low[2] + k * spacing[2];
        }
        this.values(values, [points]);
        for (let i = 1; i < columns - 1; i++) if (values[i] < 0) inside[i + j * strides[1] + k * strides[2]] = 1;
      }
      onFraction?.(k / layers);
      yield;
    }
    return inside;
  }

  *crossingsOn(grid: Grid, inside: Uint8Array): Work<Crossings> {
    const edges = crossedEdges(grid, inside);
    const crossings = {
      edges,
      points: new Float32Array(3 * edges.length),
      normals: new Float32Array(3 * edges.length),
    };
    for (let first = 0; first < edges.length; first += EDGES_PER_PAUSE) {
      const [points, normals] = [crossings.points, crossings.normals].map((all) =>
        all.subarray(3 * first, 3 * (first + EDGES_PER_PAUSE)),
      );
      yield this.locate(grid, inside, { edges: edges.subarray(first, first + EDGES_PER_PAUSE), points, normals });
    }
    return crossings;
  }

  /**
   * The tangent planes of a fillet that is finer than a `cell` meet far outside it. So a vertex that is much further from the
   * surface than most is pulled back by a step of Newton's method, if that brings it nearer.
   */
  trimSpikes(positions: Float32Array, cell: number): void {
    const { values, gradients } = this.at(positions);
    const after = new Float32Array(values.length);
    const slopes = values.map((_, i) => Math.hypot(gradients[3 * i], gradients[3 * i + 1], gradients[3 * i + 2]));
    const gaps = values.map((value, i) => Math.abs(value) / slopes[i]);
    const allowed = Math.max(SPIKE.leastCells * cell, SPIKE.overUsual * gaps.toSorted()[gaps.length >> 1]);
    const pulled = positions.map(
      (part, i) => part - (gradients[i] * values[Math.floor(i / 3)]) / slopes[Math.floor(i / 3)] ** 2,
    );
    this.values(after, [pulled]);
    for (const [i, gap] of gaps.entries())
      if (gap > allowed && gap < SPIKE.mostCells * cell && Math.abs(after[i]) < Math.abs(values[i]) / 2)
        positions.set(pulled.subarray(3 * i, 3 * i + 3), 3 * i);
  }

  /** Bisection needs only signs, so it also finds a jump. A gradient that cannot be right gives way to the edge's direction. */
  private locate(grid: Grid, inside: Uint8Array, { edges, points, normals }: Crossings): void {
    const outward = Float32Array.from(
      edges,
      (edge) => (inside[Math.floor(edge / 3)] ? 1 : -1) * grid.spacing[edge % 3],
    );
    const values = new Float32Array(edges.length);
    for (let i = 0; i < points.length; i++) {
      const edge = edges[Math.floor(i / 3)];
      points[i] = coordinateOf(grid, Math.floor(edge / 3), i % 3) + (i % 3 === edge % 3 ? grid.spacing[i % 3] / 2 : 0);
    }
    for (let round = 0, share = 1 / 4; round < BISECTIONS; round++, share /= 2) {
      this.values(values, [points]);
      for (let i = 0; i < edges.length; i++)
        points[3 * i + (edges[i] % 3)] += (values[i] < 0 ? share : -share) * outward[i];
    }
    this.gradients(normals, [points]);
    for (let i = 0; i < edges.length; i++) {
      const length = Math.hypot(normals[3 * i], normals[3 * i + 1], normals[3 * i + 2]);
      const isSound = Number.isFinite(length) && normals[3 * i + (edges[i] % 3)] * outward[i] > 0;
      for (let axis = 0; axis < 3; axis++)
        normals[3 * i + axis] = isSound
          ? normals[3 * i + axis] / length
          : Number(axis === edges[i] % 3) * Math.sign(outward[i]);
    }
  }
}
