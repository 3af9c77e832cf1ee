/** Affine maps from one space to another, as fields. */
import { mat3 } from 'gl-matrix';
import { type Field, float } from '../field/algebra.js';
import { applyMatrix, applyTranspose, type Matrix, Vector } from '../field/vector.js';
import { matrixOf, meanScaleOf, type Transform, UNMOVED } from '../geometry/transform.js';

export interface SpaceMap {
  /** A point goes to `forward` × (point − `origin`). */
  readonly origin: Vector;
  readonly forward: Matrix;
  readonly back: Matrix;
  /** The outer space's units in one of the inner, as a geometric mean over its axes. */
  readonly scale: Field;
  /** Whether it is known to scale all directions alike. */
  readonly isEven: boolean;
}

/** A transform scales evenly if its axes are equal and at right angles to within this share. */
const EVENNESS = 1e-9;

/** Into the space that `transform` places. */
export function mapInto(transform: Transform): SpaceMap {
  const { worldFromObject: linear, objectFromWorld: inverse, origin } = transform;
  const scale = meanScaleOf(transform);
  const metric = mat3.multiply([], mat3.transpose([], linear), linear);
  return {
    origin: Vector.of(origin),
    forward: matrixOf(inverse),
    back: matrixOf(linear),
    scale: float(scale),
    isEven: Array.from(metric).every((entry, i) => Math.abs(entry / scale ** 2 - Number(i % 4 === 0)) < EVENNESS),
  };
}

export const IDENTITY = mapInto(UNMOVED);

const eachRow = (row: (axis: number) => Vector): Matrix => [row(0), row(1), row(2)];
const diagonal = (factors: Vector): Matrix => eachRow((axis) => IDENTITY.forward[axis].times(factors.parts[axis]));
const product = (left: Matrix, right: Matrix): Matrix => eachRow((axis) => applyTranspose(right, left[axis]));

/** Into a space that has its origin here. */
export const moving = (origin: Vector): SpaceMap => ({ ...IDENTITY, origin });

/** Into a space that has these unit vectors as its axes. */
export const turning = (axes: Matrix): SpaceMap => ({
  ...IDENTITY,
  forward: axes,
  back: eachRow((row) => Vector.each((axis) => axes[axis].parts[row])),
});

/** Multiplies coordinates by `mean`, or by `factors` if those are given. */
export const stretching = (mean: Field, factors?: Vector): SpaceMap => ({
  ...IDENTITY,
  forward: diagonal(factors ?? Vector.all(mean)),
  back: diagonal((factors ?? Vector.all(mean)).map((part) => part.reciprocal())),
  scale: mean.reciprocal(),
  isEven: !factors,
});

/** Each of `maps` in turn. */
export const chained = (...maps: SpaceMap[]): SpaceMap =>
  maps
    .filter((map) => map !== IDENTITY)
    .reduce(
      (outer, inner) =>
        outer === IDENTITY
          ? inner
          : {
              origin: outer.origin.plus(applyMatrix(outer.back, inner.origin)),
              forward: product(inner.forward, outer.forward),
              back: product(outer.back, inner.back),
              scale: outer.scale.times(inner.scale),
              isEven: outer.isEven && inner.isEven,
            },
      IDENTITY,
    );

export const pointThrough = ({ forward, origin }: SpaceMap, point: Vector): Vector =>
  applyMatrix(forward, point.minus(origin));

/** A gradient or a normal of the outer space, in the inner. */
export const covectorThrough = ({ back }: SpaceMap, vector: Vector): Vector => applyTranspose(back, vector);

export const isFixed = ({ forward }: SpaceMap): boolean =>
  forward.every(({ parts }) => parts.every(({ isConstant }) => isConstant));
