/**
 * Carries a surface into the space of a noise's argument. Under `noise(p * vec3(1, 8, 1))` the surface that the noise
 * sees is stretched, so its normal and the spacing of samples on it are not the object's.
 */
import { complement, dot, Field, float, type Mask, product, sum, TINY, truth } from '../field/algebra.js';
import { smoothstep } from '../field/compounds/curve.js';
import { normalize } from '../field/compounds/norm.js';
import { folded, isSame } from '../field/constants.js';
import { gradient, gradientBesideCalls } from '../field/derivative.js';
import { reachable } from '../field/graph.js';
import { Placeholder } from '../field/placeholder.js';
import { applyMatrix, type Matrix, Vector } from '../field/vector.js';

/** The area-weighted mean of a surface's normals within about `cell` of the site. It matters only where `needed`. */
export type MeanNormal = (cell: Field, needed: Mask) => Vector;

/** Where a field is being evaluated, which decides how its noises are projected and filtered. */
export interface Site {
  /** Inputs of the graph, so that arguments can be differentiated by them. */
  readonly position: Vector;
  /** The unit normal to project along. Without one, projected noises give their solid twin. */
  readonly normal?: Vector;
  /** The mean normal, for noises that take one. A site without it is flat, so `normal` serves. */
  readonly meanNormal?: MeanNormal;
  /** Two tangents, as long as the spacing of samples along them. Geometry has none: all rays see one surface. */
  readonly footprint?: readonly Vector[];
  /** Scales the footprint of any octave that is strong enough to change the brightness. */
  readonly narrowing?: Field;
  /** Carries a gradient to the space that expressions are written in, if that is not the space of `position`. */
  readonly inOwnSpace?: (gradient: Vector) => Vector;
  /** Set for implicit surfaces, whose field must be continuous and whose normal must be its true gradient. */
  readonly isImplicit?: boolean;
  /** Told when a noise that is projected along the unit normal gives its solid twin throughout. */
  readonly onSolidTwin?: (cause: 'no normal' | 'warped') => void;
}

interface NoiseSpace {
  readonly normal?: Vector;
  /** Where the surface is squashed to a line or a point, and so has no normal. */
  readonly isCollapsed: Mask;
  /** Set if the argument moves only at right angles to `normal` as the site moves along its surface. */
  readonly isOnSurface?: boolean;
}

/** Tangents count as collapsed below this sine of their angle, or ratio of their lengths. */
const COLLAPSE_TOLERANCE = 1e-5;
/** A cell counts as at most this many times as long as it is wide. */
const MOST_STRETCH = 32;
/** Keeps the arithmetic of mean normals finite, whatever the argument. */
const CELL_RANGE = [1e-9, 1e9] as const;
/** How far from a crease in its argument a noise starts to turn solid, in cells. */
const CREASE_REACH = 1.5;
/** The slope of the line from 0 that meets a square root at ½. */
const ROOT_CHORD = Math.SQRT2;

/** The Jacobian of the first three coordinates, which are those that a normal has. */
function jacobian(argument: readonly Field[], position: Vector, differentiate = gradient): Matrix {
  const [x, y, z] = argument.map((part) => differentiate(part, position));
  return [x, y, z];
}

/**
 * A warp by other noises swings the true Jacobian within a cell, which would shatter the pattern. So they are held
 * constant, and only stretches, rotations and other smooth maps turn the normal.
 */
const steadyJacobian = (argument: readonly Field[], position: Vector): Matrix =>
  jacobian(argument, position, gradientBesideCalls);

const entriesOf = (rows: Matrix): Field[] => rows.flatMap((row) => row.parts);
const isConstant = (rows: Matrix): boolean => entriesOf(rows).every((entry) => entry.isConstant);
const squaredSize = (rows: Matrix): Field => dot(entriesOf(rows), entriesOf(rows));
const determinant = ([x, y, z]: Matrix): Field => x.dot(y.cross(z));

/** The cofactor matrix maps the cross product of any two tangents to the cross product of their images. */
const cofactorsOf = ([x, y, z]: Matrix): Matrix => [y.cross(z), z.cross(x), x.cross(y)];

const isUniformScale = (rows: Matrix): boolean =>
  rows.every((row, i) => row.parts.every((part, j) => (i === j ? isSame(part, rows[0].x) : part.is(0))));

/** The site's unit normal in the noise's space, for a noise that is projected along it. */
export function normalInNoiseSpace(argument: readonly Field[], site: Site): NoiseSpace {
  const solid = { isCollapsed: truth(true) };
  const rows = steadyJacobian(argument, site.position);
  const exact = jacobian(argument, site.position);
  // A warp can fold or crease the surface, which turns its normal at a stroke and would tear an implicit shape.
  if (!site.normal || (site.isImplicit && !isConstant(exact))) {
    site.onSolidTwin?.(site.normal ? 'warped' : 'no normal');
    return solid;
  }
  const { normal } = site;
  const across = applyMatrix(cofactorsOf(rows), normal);
  const isInvertible = isConstant(rows) && !determinant(rows).is(0);
  if (across.parts.every((part) => part.is(0))) return solid;
  const carried = isConstant(rows) && isUniformScale(rows) ? normal : across.normalize();
  if (site.isImplicit) return { normal: carried, isCollapsed: truth(false) };

  const stretch = sum(rows.map((row) => row.flatten(normal)).map((row) => row.dot(row)));
  return {
    normal: carried.map((part) => part.detach()),
    isCollapsed: isInvertible ? truth(false) : across.length().atMost(stretch.times(COLLAPSE_TOLERANCE)),
    isOnSurface: entriesOf(rows).every((entry, i) => isSame(entry, entriesOf(exact)[i])),
  };
}

/** The root mean square of a cell's three axes in the site's space. It leans to the longest, which errs on the safe side. */
function cellSizeOf(rows: Matrix): Field {
  const meanAxis = squaredSize(cofactorsOf(rows)).over(3).sqrt().over(determinant(rows).abs());
  return float(MOST_STRETCH).over(squaredSize(rows).over(3).sqrt()).min(meanAxis);
}

/**
 * A mean normal through a map with these `cofactors`. What it lacks of length 1 is the scatter of its normals, taken as
 * the same in all directions. A stretch magnifies that, so the rim of a flattened ball gets a short normal and no seam.
 */
function carryMean(mean: Vector, cofactors: Matrix, needsBounds: boolean): Vector {
  const shortfall = complement(mean.dot(mean));
  // A root has no bound on its slope, so a chord stands in for it.
  const scatter = needsBounds ? shortfall.times(ROOT_CHORD) : shortfall.max(0).sqrt();
  const size = squaredSize(cofactors)
    .sqrt()
    .max(TINY ** 2);
  const across = applyMatrix(cofactors, mean).times(size.reciprocal());
  return Vector.of(normalize([...across.parts, scatter.over(Math.sqrt(3))]));
}

/** How far the site is from each place where `rows` jump, as they do under `abs`, `min` or `max`. */
function distancesToCreases(rows: Matrix, position: Vector): Field[] {
  const nodes = reachable(entriesOf(rows), (node) =>
    node.operation === 'output' || node.detail instanceof Placeholder ? [] : node.operands,
  );
  return [...nodes]
    .filter(({ operation }) => operation === 'less' || operation === 'lessOrEqual')
    .map(({ operands: [left, right] }) => {
      const gap = (left as Field).minus(right as Field);
      return gap.abs().over(gradientBesideCalls(gap, position).length().max(TINY));
    });
}

/** For each octave's scale, the mean normal over one of its cells. It gives nothing where the noise must be solid. */
export function meanNormalInNoiseSpace(
  argument: readonly Field[],
  site: Site,
): (scale: Field, needed: Mask) => Vector | undefined {
  const { normal, isImplicit } = site;
  const meanNormal = site.meanNormal ?? (normal && (() => normal));
  const rows = steadyJacobian(argument, site.position);
  const cofactors = cofactorsOf(rows);
  if (!meanNormal || (isImplicit && !isConstant(rows)) || squaredSize(cofactors).is(0)) return () => undefined;
  if (isConstant(rows) && determinant(rows).is(0)) {
    // All of space is flattened onto one plane, so the surface's own shape does not matter.
    const columns = [0, 1, 2].map((axis) => Vector.each((row) => cofactors[row].parts[axis]));
    const longer = (best: Vector, column: Vector): Vector =>
      Vector.select(column.length().greaterThan(best.length()), column, best);
    return () => columns.reduce(longer).normalize();
  }
  const cell = cellSizeOf(rows);
  const [least, most] = CELL_RANGE;
  const creases = distancesToCreases(rows, site.position);
  return (scale, needed) => {
    // The bounds of an implicit shape need a cell of constant size.
    const ideal = isImplicit && !scale.isConstant ? cell : cell.over(scale.abs());
    const mean = meanNormal(float(least).max(ideal).min(most), needed);
    const carried = isConstant(rows) && isUniformScale(rows) ? mean : carryMean(mean, cofactors, isImplicit === true);
    // The normal jumps at a crease in the argument, so the noise turns solid on the way there.
    const fades = creases.map((distance) => smoothstep(distance.over(ideal.times(CREASE_REACH))));
    return isImplicit ? carried : carried.times(product([float(1), ...fades])).map((part) => part.detach());
  };
}

/** The rates at which an argument runs through a noise, to two digits. They are absent if they are not constant. */
export function ratesOf(argument: readonly Field[], position: Vector, scale: Field): Field[] | undefined {
  const rates = argument.flatMap((part) => gradientBesideCalls(part, position).times(scale).parts);
  if (!rates.every((rate) => rate.isConstant)) return undefined;
  return rates.map((rate) => folded(Field, (value) => Number(value.toPrecision(2)), rate));
}
