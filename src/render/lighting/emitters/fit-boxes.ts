/** Covers points with oriented boxes: it halves them again and again, and turns each box to its points' principal axes. */
import { vec3 } from 'gl-matrix';
import type { Triple } from '../../../field/vector.js';
import { triple } from '../../../support/schemas.js';
import type { Piece } from './piece.js';

interface Fitting {
  /** This many points in a row stay in one box, as a triangle's corners must. */
  readonly pointsPerItem: number;
  readonly most: number;
  /** The share by which each box grows. */
  readonly padding: number;
}

/** A box is at least this share of its length thick, so that it has a volume. */
const LEAST_THICKNESS = 1e-3;
const POWER_ITERATIONS = 12;
/** A box of fewer points than this would say little of the surface between them. */
const LEAST_POINTS = 64;

/** The unit vector at right angles to `avoided` along which `covariance` is greatest, by power iteration. */
function principalAxis(covariance: readonly number[], avoided: Triple, start: Triple): Triple {
  const flattened = (vector: vec3): vec3 =>
    vec3.normalize([], vec3.scaleAndAdd([], vector, avoided, -vec3.dot(vector, avoided)));
  let axis = flattened([...start]);
  const scale = covariance[0] + covariance[4] + covariance[8];
  for (let i = 0; i < POWER_ITERATIONS && scale > 0; i++) {
    // A little of the vector itself is kept, so that it survives where there is no spread.
    axis = flattened(vec3.scaleAndAdd([], vec3.transformMat3([], axis, covariance), axis, 1e-6 * scale));
  }
  return axis as unknown as Triple;
}

class Fitter {
  readonly boxes: Piece[] = [];
  private readonly stride: number;

  constructor(
    private readonly points: Float32Array,
    private readonly fitting: Fitting,
  ) {
    this.stride = 3 * fitting.pointsPerItem;
  }

  /** Gives each side of the middle of the longest extent its share of `most`, so that separate parts get separate boxes. */
  cover(items: Uint32Array, most: number): void {
    const split = most > 1 && items.length * this.fitting.pointsPerItem >= 2 * LEAST_POINTS ? this.partition(items) : 0;
    if (split === 0 || split === items.length) {
      this.fit(items);
      return;
    }
    const share = Math.min(most - 1, Math.max(1, Math.round((most * split) / items.length)));
    this.cover(items.subarray(0, split), share);
    this.cover(items.subarray(split), most - share);
  }

  private partition(items: Uint32Array): number {
    const { points, stride } = this;
    const spans = [0, 1, 2].map((axis) => {
      let low = Infinity;
      let high = -Infinity;
      for (let i = 0; i < items.length; i++) {
        const value = points[items[i] * stride + axis];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      return { axis, middle: (low + high) / 2, length: high - low };
    });
    const { axis, middle } = spans.reduce((longest, span) => (span.length > longest.length ? span : longest));
    let split = 0;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (points[item * stride + axis] >= middle) continue;
      items[i] = items[split];
      items[split++] = item;
    }
    return split;
  }

  /** Runs `body` with each point's offset from `origin`. */
  private forEachPoint(items: Uint32Array, origin: Triple, body: (x: number, y: number, z: number) => void): void {
    const { points, stride } = this;
    for (const item of items) {
      for (let i = item * stride; i < (item + 1) * stride; i += 3)
        body(points[i] - origin[0], points[i + 1] - origin[1], points[i + 2] - origin[2]);
    }
  }

  private axesOf(items: Uint32Array, origin: Triple): Triple[] {
    const sums = new Float64Array(9);
    this.forEachPoint(items, origin, (x, y, z) => {
      sums[0] += x;
      sums[1] += y;
      sums[2] += z;
      sums[3] += x * x;
      sums[4] += y * y;
      sums[5] += z * z;
      sums[6] += y * z;
      sums[7] += z * x;
      sums[8] += x * y;
    });
    const count = items.length * this.fitting.pointsPerItem;
    const covariance = [0, 1, 2].flatMap((row) =>
      triple((column) => sums[row === column ? 3 + row : 9 - row - column] - (sums[row] * sums[column]) / count),
    );
    // The starts lie along no axis or diagonal that a model is likely to have.
    const first = principalAxis(covariance, [0, 0, 0], [0.81, 0.37, 0.45]);
    const second = principalAxis(covariance, first, [-0.31, 0.89, 0.33]);
    return [first, second, vec3.cross([], first, second) as unknown as Triple];
  }

  private fit(items: Uint32Array): void {
    const anchor = triple((axis) => this.points[items[0] * this.stride + axis]);
    const axes = this.axesOf(items, anchor);
    const spans = axes.map(([alongX, alongY, alongZ]) => {
      let low = 0;
      let high = 0;
      this.forEachPoint(items, anchor, (x, y, z) => {
        const value = x * alongX + y * alongY + z * alongZ;
        low = Math.min(low, value);
        high = Math.max(high, value);
      });
      return { middle: (low + high) / 2, half: (high - low) / 2 };
    });
    const least = LEAST_THICKNESS * Math.max(...spans.map(({ half }) => half));
    if (!(least > 0)) return;
    const [x, y, z] = axes.map((unit, i) =>
      triple((axis) => unit[axis] * Math.max(least, spans[i].half) * (1 + this.fitting.padding)),
    );
    const origin = triple((axis) => spans.reduce((sum, { middle }, i) => sum + middle * axes[i][axis], anchor[axis]));
    this.boxes.push({ kind: 'box', origin, axes: [x, y, z], weight: 1 });
  }
}

export function fitBoxes(points: Float32Array, fitting: Fitting): Piece[] {
  const fitter = new Fitter(points, fitting);
  const items = new Uint32Array(points.length / 3 / fitting.pointsPerItem).map((_, item) => item);
  if (items.length > 0) fitter.cover(items, fitting.most);
  return fitter.boxes;
}
