/**
 * For each vertex, the sum of its squared distances from some planes: "Surface Simplification Using Quadric Error Metrics",
 * by Garland and Heckbert.
 */

/** A quadric's numbers: the upper triangle of a matrix, a vector and a constant. */
const [XX, XY, XZ, YY, YZ, ZZ, X, Y, Z, CONSTANT] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
const SIZE = 10;
/** A pull of this share of the weight holds a point where the planes leave it free. Each round undoes more of its bias. */
const PULL = 2e-4;
const ROUNDS = 3;

export class Quadrics {
  private readonly numbers: Float64Array;
  /** The sum that `take` made. */
  private readonly sum = new Float64Array(SIZE);

  constructor(vertices: number) {
    this.numbers = new Float64Array(SIZE * vertices);
  }

  /** Adds the plane of the points p with `normal` · p = `offset`. `normal` is a unit vector. */
  addPlane(vertex: number, normal: ArrayLike<number>, offset: number, weight: number): void {
    const { numbers } = this;
    const at = SIZE * vertex;
    for (let row = 0, entry = at; row < 3; row++) {
      for (let column = row; column < 3; column++) numbers[entry++] += weight * normal[row] * normal[column];
      numbers[at + X + row] += weight * offset * normal[row];
    }
    numbers[at + CONSTANT] += weight * offset * offset;
  }

  merge(into: number, from: number): void {
    for (let i = 0; i < SIZE; i++) this.numbers[SIZE * into + i] += this.numbers[SIZE * from + i];
  }

  /** Makes the sum of two vertices' quadrics the one that the methods below use, and returns its weight. */
  take(first: number, second: number): number {
    const { numbers, sum } = this;
    for (let i = 0; i < SIZE; i++) sum[i] = numbers[SIZE * first + i] + numbers[SIZE * second + i];
    return sum[XX] + sum[YY] + sum[ZZ];
  }

  errorAt(points: Float64Array, at: number): number {
    const { sum } = this;
    const x = points[at];
    const y = points[at + 1];
    const z = points[at + 2];
    const squares =
      sum[XX] * x * x + sum[YY] * y * y + sum[ZZ] * z * z + 2 * (sum[XY] * x * y + sum[XZ] * x * z + sum[YZ] * y * z);
    return Math.max(0, squares - 2 * (sum[X] * x + sum[Y] * y + sum[Z] * z) + sum[CONSTANT]);
  }

  /** Moves `point` to the nearest place of least error. */
  minimize(point: Float64Array): void {
    const { sum } = this;
    const pull = PULL * (sum[XX] + sum[YY] + sum[ZZ]);
    if (!(pull > 0)) return;
    const xx = sum[XX] + pull;
    const yy = sum[YY] + pull;
    const zz = sum[ZZ] + pull;
    const adjugateXX = yy * zz - sum[YZ] * sum[YZ];
    const adjugateXY = sum[XZ] * sum[YZ] - sum[XY] * zz;
    const adjugateXZ = sum[XY] * sum[YZ] - sum[XZ] * yy;
    const adjugateYY = xx * zz - sum[XZ] * sum[XZ];
    const adjugateYZ = sum[XY] * sum[XZ] - xx * sum[YZ];
    const adjugateZZ = xx * yy - sum[XY] * sum[XY];
    const scale = 1 / (xx * adjugateXX + sum[XY] * adjugateXY + sum[XZ] * adjugateXZ);
    for (let round = 0; round < ROUNDS; round++) {
      const x = sum[X] + pull * point[0];
      const y = sum[Y] + pull * point[1];
      const z = sum[Z] + pull * point[2];
      point[0] = scale * (adjugateXX * x + adjugateXY * y + adjugateXZ * z);
      point[1] = scale * (adjugateXY * x + adjugateYY * y + adjugateYZ * z);
      point[2] = scale * (adjugateXZ * x + adjugateYZ * y + adjugateZZ * z);
    }
  }
}
