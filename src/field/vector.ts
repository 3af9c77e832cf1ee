import { dot, type Field, float, input, largest, type Mask, type Scalar } from './algebra.js';
import { length, normalize } from './compounds/norm.js';

export type Triple = readonly [number, number, number];

/** Three fields: a point, a direction or a colour. */
export class Vector {
  constructor(
    readonly x: Field,
    readonly y: Field,
    readonly z: Field,
  ) {}

  static of(parts: readonly Scalar[]): Vector {
    return new Vector(float(parts[0]), float(parts[1]), float(parts[2]));
  }

  static each(part: (axis: number) => Scalar): Vector {
    return Vector.of([0, 1, 2].map(part));
  }

  static all(value: Scalar): Vector {
    return Vector.each(() => value);
  }

  static input(): Vector {
    return Vector.each(input);
  }

  static select(condition: Mask, ifTrue: Vector, ifFalse: Vector): Vector {
    return ifTrue.map((part, axis) => condition.choose(part, ifFalse.parts[axis]));
  }

  get parts(): Field[] {
    return [this.x, this.y, this.z];
  }

  map(change: (part: Field, axis: number) => Field): Vector {
    return Vector.of(this.parts.map(change));
  }

  plus(other: Vector | Scalar): Vector {
    return this.map((part, axis) => part.plus(partOf(other, axis)));
  }

  minus(other: Vector | Scalar): Vector {
    return this.map((part, axis) => part.minus(partOf(other, axis)));
  }

  times(other: Vector | Scalar): Vector {
    return this.map((part, axis) => part.times(partOf(other, axis)));
  }

  negate(): Vector {
    return this.map((part) => part.negate());
  }

  abs(): Vector {
    return this.map((part) => part.abs());
  }

  dot(other: Vector): Field {
    return dot(this.parts, other.parts);
  }

  cross(other: Vector): Vector {
    const a = this.parts;
    const b = other.parts;
    return Vector.each((axis) => {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      return a[next].times(b[last]).minus(a[last].times(b[next]));
    });
  }

  length(): Field {
    return length(this.parts);
  }

  normalize(): Vector {
    return Vector.of(normalize(this.parts));
  }

  largestMagnitude(): Field {
    return largest(this.abs().parts);
  }

  /** This vector less its part along the unit vector `normal`. */
  flatten(normal: Vector): Vector {
    return this.minus(normal.times(this.dot(normal)));
  }

  isFinite(): Mask {
    return this.x.plus(this.y).plus(this.z).isFinite();
  }
}

const partOf = (value: Vector | Scalar, axis: number): Scalar => (value instanceof Vector ? value.parts[axis] : value);

/** The rows of a 3 × 3 matrix. */
export type Matrix = readonly [Vector, Vector, Vector];

export const applyMatrix = (rows: Matrix, vector: Vector): Vector => Vector.each((axis) => rows[axis].dot(vector));

export const applyTranspose = ([first, second, third]: Matrix, { x, y, z }: Vector): Vector =>
  first.times(x).plus(second.times(y)).plus(third.times(z));
