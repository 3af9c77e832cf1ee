/**
 * The space that a material's expressions are written in. For an object's own material that is the object's. A part of
 * a solid has a space of its own, and its material must look as it would on the part alone. So everything that an
 * expression reads goes into the space here, and everything with a direction or a length comes back out.
 */
import { mat3 } from 'gl-matrix';
import { type Field, float, sum, truth } from '../field/algebra.js';
import { applyMatrix, applyTranspose, type Matrix, type Vector } from '../field/vector.js';
import { perpendiculars } from '../geometry/basis.js';
import { requestsAt } from '../geometry/mean-normals/request.js';
import { localPosition } from '../geometry/shapes/combine.js';
import { matrixOf, type Transform, UNMOVED } from '../geometry/transform.js';
import type { ShadingContext } from './context.js';
import type { MaterialFields } from './material.js';
import { mapProperties } from './properties.js';

/** Differences of mean normals reach this share of a cell each way, which keeps them within the grid around the surface. */
const CURVATURE_REACH = 0.75;
/** A transform scales evenly if its axes are equal and at right angles to within this share. */
const EVENNESS = 1e-9;

export class MaterialSpace {
  readonly position: Vector;
  readonly normal: Vector;
  readonly view: Vector;
  /** The rows of the linear map from this space to the object's. */
  private readonly toObject: Matrix;
  /** The object's units in one of this space, as a geometric mean over its axes. */
  private readonly scale: number;
  private readonly isEven: boolean;

  /** `transform` places this space within the object. */
  constructor(
    readonly context: ShadingContext,
    private readonly transform: Transform = UNMOVED,
  ) {
    const { worldFromObject: linear, objectFromWorld: inverse } = transform;
    const isOwn = transform !== UNMOVED;
    this.toObject = matrixOf(linear);
    this.position = isOwn ? localPosition(transform, context.position) : context.position;
    this.normal = isOwn ? this.covector(context.normal).normalize() : context.normal;
    this.view = isOwn ? applyMatrix(matrixOf(inverse), context.view).normalize() : context.view;
    this.scale = Math.cbrt(Math.abs(mat3.determinant(linear)));
    const metric = mat3.multiply([], mat3.transpose([], linear), linear);
    this.isEven = Array.from(metric).every(
      (entry, i) => Math.abs(entry / this.scale ** 2 - Number(i % 4 === 0)) < EVENNESS,
    );
  }

  /** The place in the scene, which is the same from any space. */
  world(): Vector {
    const { toWorld, position, origin } = this.context;
    return applyMatrix(toWorld, position).plus(origin);
  }

  /** A gradient or a normal of the object's space, in this one. */
  covector(vector: Vector): Vector {
    return applyTranspose(this.toObject, vector);
  }

  /** Half the divergence of the mean normal's direction along the surface, by central differences. */
  meanCurvature(radius: Field): Field {
    const step = radius.times(CURVATURE_REACH);
    const meanNormalAt = (offset: Vector): Vector => {
      const place = this.context.position.plus(applyMatrix(this.toObject, offset));
      return this.covector(requestsAt(place)(radius.times(this.scale), truth(true))).normalize();
    };
    const turnAlong = (tangent: Vector): Field =>
      meanNormalAt(tangent.times(step))
        .minus(meanNormalAt(tangent.times(step.negate())))
        .dot(tangent);
    return sum(perpendiculars(this.normal).map(turnAlong)).over(step.times(4)).detach();
  }

  /** A material that was written in this space, as one of the object's. */
  inObject(material: MaterialFields): MaterialFields {
    if (this.transform === UNMOVED) return material;
    const { normal } = this.context;
    // A step of 1 along this space's normal is this far from the surface in the object's.
    const depth = this.isEven ? float(this.scale) : this.covector(normal).length();
    const rise = applyMatrix(this.toObject, this.normal).times(depth.reciprocal());
    const tangent = material.anisotropy.is(0) ? material.tangent : applyMatrix(this.toObject, material.tangent);
    const scaled = mapProperties({ ...material, tangent }, (part, { isLength }) =>
      isLength && !part.is(0) ? part.times(depth) : part,
    );
    if (this.isEven) return scaled;
    // A constant bump must stay one, or the surface would not be known to be flat.
    return material.bump.isConstant
      ? { ...scaled, bump: material.bump }
      : { ...scaled, bumpLean: rise.flatten(normal) };
  }
}
