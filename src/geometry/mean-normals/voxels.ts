/**
 * An implicit surface as patches, one for each voxel that it crosses. By the divergence theorem, a patch's vector area
 * follows from how much of each of the voxel's faces is inside. So it needs no gradient, and the field may jump.
 */
import type { Batch } from '../../field/backend/wasm/batch.js';
import type { Triple } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import type { Box } from '../box.js';
import { PATCH, type Patches } from './patches.js';

/** Voxels are sampled in blocks of this many to a side. */
const SIDE_BITS = 2;
const SIDE = 1 << SIDE_BITS;
const SAMPLES = SIDE + 1;
const STRIDES: Triple = [1, SAMPLES, SAMPLES ** 2];
const BLOCK_SAMPLES = SAMPLES ** 3;
const BLOCKS_PER_BATCH = 64;
/**
 * The weight of the caps where the bounds clip the solid. A cap is often just the underside of a terrain, which should
 * not cancel the top.
 */
const CUT_FACE_WEIGHT = 0.125;
const LARGEST_VALUE = 1e30;

/** The fraction of a triangle in which a linear function with these values at its corners is negative. */
function insideOfTriangle(a: number, b: number, c: number): number {
  if (a < 0 === b < 0 && a < 0 === c < 0) return a < 0 ? 1 : 0;
  // One corner has the other sign, and the zero line cuts off its tip.
  const lone = a < 0 === b < 0 ? c : a < 0 === c < 0 ? b : a;
  const tip =
    (lone * lone) /
    ((a < 0 === lone < 0 ? 1 : lone - a) * (b < 0 === lone < 0 ? 1 : lone - b) * (c < 0 === lone < 0 ? 1 : lone - c));
  return lone < 0 ? tip : 1 - tip;
}

/**
 * The fraction that is inside the solid of a voxel's face, which is perpendicular to `axis` and starts at sample
 * `first`.
 */
function insideOfFace(values: Float32Array, first: number, axis: number): number {
  const next = STRIDES[(axis + 1) % 3];
  const last = STRIDES[(axis + 2) % 3];
  const near = values[first];
  const far = values[first + next + last];
  return (insideOfTriangle(near, values[first + next], far) + insideOfTriangle(near, values[first + last], far)) / 2;
}

export class Voxels {
  /** The number of blocks along each axis. */
  private readonly counts: Triple;
  /**
   * Scratch space: the current block's sample coordinates along each axis, and the current voxel's corner, size and
   * patch.
   */
  private readonly places = STRIDES.map(() => new Float64Array(SAMPLES));
  private readonly corner = new Float64Array(3);
  private readonly size = new Float64Array(3);
  private readonly middle = new Float64Array(3);
  private readonly vector = new Float64Array(3);

  /** The voxels start at the low corner of `bounds`, and are cut off at its high one. */
  constructor(
    private readonly field: Batch,
    private readonly bounds: Box,
    private readonly isCut: boolean,
    private readonly spacing: Triple,
  ) {
    this.counts = triple((axis) =>
      Math.max(1, Math.ceil((bounds.high[axis] - bounds.low[axis]) / spacing[axis] / SIDE)),
    );
  }

  allBlocks(): number[] {
    return Array.from({ length: this.counts[0] * this.counts[1] * this.counts[2] }, (_, block) => block);
  }

  blockAround(point: ArrayLike<number>): number {
    const [x, y, z] = triple((axis) => {
      const place = Math.floor((point[axis] - this.bounds.low[axis]) / this.spacing[axis] / SIDE);
      return Math.max(0, Math.min(this.counts[axis] - 1, place));
    });
    return x + this.counts[0] * (y + this.counts[1] * z);
  }

  /** Flood-fills along the surface from the blocks `seeds`. It gives up, and returns false, past `mostPatches`. */
  *follow(seeds: Iterable<number>, patches: Patches, mostPatches = Infinity): Work<boolean> {
    const seen = new Set(seeds);
    const queue = [...seen];
    const reach = (block: number): void => {
      if (!seen.has(block)) queue.push(block);
      seen.add(block);
    };
    const points = new Float32Array(3 * BLOCK_SAMPLES * BLOCKS_PER_BATCH);
    for (let done = 0; done < queue.length; ) {
      if (patches.length > mostPatches * PATCH.numbers) return false;
      const blocks = queue.slice(done, done + BLOCKS_PER_BATCH);
      const values = new Float32Array(blocks.length * BLOCK_SAMPLES);
      for (const [i, block] of blocks.entries()) this.writePoints(block, points.subarray(3 * i * BLOCK_SAMPLES));
      this.field(values, [points]);
      // NaN counts as outside, as it does to the marcher.
      for (let i = 0; i < values.length; i++)
        values[i] = values[i] < LARGEST_VALUE ? Math.max(values[i], -LARGEST_VALUE) : LARGEST_VALUE;
      for (const [i, block] of blocks.entries()) this.visit(block, values.subarray(i * BLOCK_SAMPLES), patches, reach);
      done += blocks.length;
      yield;
    }
    return true;
  }

  /** Makes `block` the current block, and returns its position in the grid of blocks. */
  private select(block: number): Triple {
    const { counts, bounds, spacing, places } = this;
    const place: Triple = [
      block % counts[0],
      Math.floor(block / counts[0]) % counts[1],
      Math.floor(block / (counts[0] * counts[1])),
    ];
    for (let axis = 0; axis < 3; axis++) {
      for (let step = 0; step < SAMPLES; step++)
        places[axis][step] = Math.min(
          bounds.low[axis] + (place[axis] * SIDE + step) * spacing[axis],
          bounds.high[axis],
        );
      if (place[axis] === counts[axis] - 1) places[axis][SIDE] = bounds.high[axis];
    }
    return place;
  }

  private writePoints(block: number, points: Float32Array): void {
    this.select(block);
    const [alongX, alongY, alongZ] = this.places;
    for (let z = 0, first = 0; z < SAMPLES; z++) {
      for (let y = 0; y < SAMPLES; y++) {
        for (let x = 0; x < SAMPLES; x++, first += 3) {
          points[first] = alongX[x];
          points[first + 1] = alongY[y];
          points[first + 2] = alongZ[z];
        }
      }
    }
  }

  private visit(block: number, values: Float32Array, patches: Patches, reach: (block: number) => void): void {
    const { places, corner, size, counts } = this;
    const place = this.select(block);
    const isOnBounds = this.isCut && place.some((part, axis) => part === 0 || part === counts[axis] - 1);
    let samplesInside = 0;
    for (let sample = 0; sample < BLOCK_SAMPLES; sample++) if (values[sample] < 0) samplesInside++;
    if (samplesInside === 0 || (samplesInside === BLOCK_SAMPLES && !isOnBounds)) return;
    for (let voxel = 0; voxel < SIDE ** 3; voxel++) {
      const x = voxel & (SIDE - 1);
      const y = (voxel >> SIDE_BITS) & (SIDE - 1);
      const z = voxel >> (2 * SIDE_BITS);
      const first = x + y * STRIDES[1] + z * STRIDES[2];
      let inside = 0;
      for (let i = 0; i < 8; i++)
        inside += Number(values[first + (i & 1) + ((i >> 1) & 1) * STRIDES[1] + (i >> 2) * STRIDES[2]] < 0);
      if (inside === 0 || (inside === 8 && !isOnBounds)) continue;
      for (let axis = 0; axis < 3; axis++) {
        const step = axis === 0 ? x : axis === 1 ? y : z;
        corner[axis] = places[axis][step];
        size[axis] = places[axis][step + 1] - corner[axis];
      }
      if (inside < 8) this.addCrossing(values, first, patches);
      const isCapped = isOnBounds && this.addCutFaces(values, first, patches);
      if (inside === 8 && !isCapped) continue;
      for (let axis = 0, stride = 1; axis < 3; stride *= counts[axis++]) {
        const step = axis === 0 ? x : axis === 1 ? y : z;
        if (step === 0 && place[axis] > 0) reach(block - stride);
        if (step === SIDE - 1 && place[axis] < counts[axis] - 1) reach(block + stride);
      }
    }
  }

  /** Adds a voxel's patch, at the mean of the points where the surface crosses the voxel's edges. */
  private addCrossing(values: Float32Array, first: number, patches: Patches): void {
    const { corner, size, middle, vector } = this;
    let crossings = 0;
    middle.fill(0);
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      vector[axis] =
        (insideOfFace(values, first, axis) - insideOfFace(values, first + STRIDES[axis], axis)) *
        size[next] *
        size[last];
      for (let edge = 0; edge < 4; edge++) {
        const start = first + (edge & 1) * STRIDES[next] + (edge >> 1) * STRIDES[last];
        const from = values[start];
        const to = values[start + STRIDES[axis]];
        if (from < 0 === to < 0) continue;
        middle[axis] += from / (from - to);
        middle[next] += edge & 1;
        middle[last] += edge >> 1;
        crossings++;
      }
    }
    for (let axis = 0; axis < 3; axis++) middle[axis] = corner[axis] + (middle[axis] / crossings) * size[axis];
    const area = Math.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2);
    if (area > 0) patches.add(middle[0], middle[1], middle[2], vector[0], vector[1], vector[2], area);
  }

  /** Adds a patch for each of a voxel's faces that caps the solid at the bounds, and returns whether there were any. */
  private addCutFaces(values: Float32Array, first: number, patches: Patches): boolean {
    const { corner, size, middle, vector, bounds } = this;
    let isCapped = false;
    for (let face = 0; face < 6; face++) {
      const axis = face >> 1;
      const isHigh = face & 1;
      const isOnBounds = isHigh ? size[axis] === bounds.high[axis] - corner[axis] : corner[axis] === bounds.low[axis];
      if (!isOnBounds || size[axis] === 0) continue;
      const area =
        insideOfFace(values, first + isHigh * STRIDES[axis], axis) *
        size[(axis + 1) % 3] *
        size[(axis + 2) % 3] *
        CUT_FACE_WEIGHT;
      if (area === 0) continue;
      for (let other = 0; other < 3; other++) {
        middle[other] = corner[other] + size[other] * (other === axis ? isHigh : 0.5);
        vector[other] = other === axis ? area * (2 * isHigh - 1) : 0;
      }
      patches.add(middle[0], middle[1], middle[2], vector[0], vector[1], vector[2], area);
      isCapped = true;
    }
    return isCapped;
  }
}
