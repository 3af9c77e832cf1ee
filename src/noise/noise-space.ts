/**
 * Carries a surface into the space of a noise's argument. Under `noise(p * vec3(1, 8, 1))` the surface that the noise
 * sees is stretched, so its normal and the spacing of samples on it are not the object's.
 */
import { dot, type Field, type Mask, type Scalar, select, sum, truth } from '../field/algebra.js';
import { length } from '../field/compounds/norm.js';
import { gradient } from '../field/derivative.js';
import { type Matrix, transform, type Vector } from '../field/vector.js';

/** Where a field is being evaluated, which decides how its noises are projected and filtered. */
export interface Site {
  /** Inputs of the graph, so that arguments can be differentiated by them. */
  readonly position: Vector;
  /** The unit normal to project along. Without one, projected noises give their solid twin. */
  readonly normal?: Vector;
  /** Two tangents, as long as the spacing of samples along them. Geometry has none: all rays see one surface. */
  readonly footprint?: readonly Vector[];
  /** Set for implicit surfaces, whose field must be continuous and whose normal must be its true gradient. */
  readonly isImplicit?: boolean;
  /** Told when a projected noise gives its solid twin throughout. */
  readonly onSolidTwin?: (cause: 'no normal' | 'warped') => void;
}

interface NoiseSpace {
  readonly normal?: Vector;
  /** Where the surface is squashed to a line or a point, and so has no normal. */
  readonly isCollapsed: Mask;
}

/** Tangents count as collapsed below this sine of their angle, or ratio of their lengths. */
const COLLAPSE_TOLERANCE = 1e-5;

/** Of the first three coordinates, which are those that a normal has. */
function jacobian(argument: readonly Field[], position: Vector): Matrix {
  const [x, y, z] = argument.map((part) => gradient(part, position));
  return [x, y, z];
}

const isConstant = (rows: Matrix): boolean =>
  rows.every((row) => row.parts.every((part) => part.constant !== undefined));

const isUniformScale = (rows: Matrix): boolean =>
  rows.every((row, i) => row.parts.every((part, j) => part.constant === (i === j ? rows[0].x.constant : 0)));

export function normalInNoiseSpace(argument: readonly Field[], site: Site): NoiseSpace {
  const solid = { isCollapsed: truth(true) };
  const rows = jacobian(argument, site.position);
  // A warp can fold or crease the surface, which turns its normal at a stroke and would tear an implicit shape.
  if (!site.normal || (site.isImplicit && !isConstant(rows))) {
    site.onSolidTwin?.(site.normal ? 'warped' : 'no normal');
    return solid;
  }
  const { normal } = site;
  const [x, y, z] = rows;
  // The cofactor matrix maps the cross product of any two tangents to the cross product of their images.
  const across = transform([y.cross(z), z.cross(x), x.cross(y)], normal);
  const isInvertible = isConstant(rows) && x.dot(y.cross(z)).constant !== 0;
  if (across.parts.every((part) => part.constant === 0)) return solid;
  const carried = isUniformScale(rows) ? normal : across.normalize();
  if (site.isImplicit) return { normal: carried, isCollapsed: truth(false) };

  const stretch = sum(rows.map((row) => row.flatten(normal)).map((row) => row.dot(row)));
  return {
    normal: carried.map((part) => part.hold()),
    isCollapsed: isInvertible ? truth(false) : across.length().atMost(stretch.times(COLLAPSE_TOLERANCE)),
  };
}

/** The axis along which a sample's footprint is thinnest. */
export interface ThinnestAxis {
  /** The footprint's extent along it, in cells. */
  readonly thickness: Field;
  /** Its own among one value for each axis. */
  pick(values: readonly Scalar[]): Field;
}

export function thinnestAxis(argument: readonly Field[], position: Vector, footprint: readonly Vector[]): ThinnestAxis {
  const [first, second] = footprint.map((tangent) => transform(jacobian(argument, position), tangent).abs());
  const extents = first.plus(second);
  const { x, y, z } = extents;
  const pick = ([alongX, alongY, alongZ]: readonly Scalar[]): Field =>
    select(x.lessThan(y.min(z)), alongX, select(y.lessThan(z), alongY, alongZ)).hold();
  return { thickness: pick(extents.parts), pick };
}

/** The spacing of samples in cells, along the direction in which they are furthest apart. */
export function spacingInNoiseSpace(argument: readonly Field[], position: Vector, footprint: readonly Vector[]): Field {
  const [first, second] = footprint.map((tangent) => argument.map((part) => gradient(part, position).dot(tangent)));
  const [a, b] = [dot(first, first), dot(second, second)];
  // The long axis of the ellipse that the tangents span, which is the same whichever pair spans it.
  const squaredAxis = a
    .plus(b)
    .over(2)
    .plus(length([a.minus(b).over(2), dot(first, second)]));
  return squaredAxis.sqrt().hold();
}
