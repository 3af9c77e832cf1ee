/**
 * The shading context: all that a material may know of the point that it shades, in the space of its object. A material's
 * fields are built on a context of inputs. Whatever shades it, be that a render, a bake, a map or a shader, makes a
 * context of values for those.
 */

import type { Scalar } from '../field/algebra.js';
import { Field, float, input, select } from '../field/algebra.js';
import { type Node, reachable } from '../field/graph.js';
import { partsOf } from '../field/kernel/signature.js';
import { bind } from '../field/kernel/statements.js';
import { rewriter } from '../field/placeholder.js';
import { type Matrix, Vector } from '../field/vector.js';
import type { Chart } from '../geometry/chart.js';
import { chartOfInputs } from '../geometry/chart.js';
import type { OrientedBox } from '../geometry/pieces/piece.js';
import { AXES, alignedBox, pieceOf } from '../geometry/pieces/piece.js';
import { PLANE_BOUNDS } from '../geometry/shapes/plane.js';
import { matrixOf, UNMOVED } from '../geometry/transform.js';
import { perAxis, triple } from '../support/schemas.js';
import type { StockContext } from './stock.js';
import { constantStock, stockOfInputs } from './stock.js';

export interface ShadingContext extends StockContext {
  readonly position: Vector;
  /** A unit vector that points out of the object. */
  readonly normal: Vector;
  /** Two tangents, as long as the spacing of samples along them. */
  readonly footprint: readonly [Vector, Vector];
  /** The share of that footprint over which a noise's own mean may stand for the part of it that is there. */
  readonly narrowing: Field;
  /** The unit vector towards the viewer. */
  readonly view: Vector;
  /** The object's number among its copies, and where it is in the scene. */
  readonly index: Field;
  readonly toWorld: Matrix;
  readonly origin: Vector;
  /** What a mesh has at its corners. The tangent comes with the sign of its bitangent, and the colour with its alpha. */
  readonly chart: Chart;
  readonly secondChart: Chart;
  readonly meshTangent: readonly [Vector, Field];
  readonly vertexColor: readonly [Vector, Field];
  /** A shader cannot look around a point, so it is given these. They then serve for every radius. */
  readonly wear?: { readonly curvature: Field; readonly occlusion: Field; readonly meanNormal: Vector };
}

type Entry = Exclude<keyof ShadingContext, 'wear'>;

/** The values of a context. Each is worked out only if a material reads it. */
export type ContextValues = { readonly [Name in Entry]: () => ShadingContext[Name] };

export const contextOfInputs = (): ShadingContext => ({
  position: Vector.input(),
  normal: Vector.input(),
  footprint: [Vector.input(), Vector.input()],
  narrowing: input(),
  index: input(),
  toWorld: [Vector.input(), Vector.input(), Vector.input()],
  origin: Vector.input(),
  view: Vector.input(),
  chart: chartOfInputs(input),
  secondChart: chartOfInputs(input),
  meshTangent: [Vector.input(), input()],
  vertexColor: [Vector.input(), input()],
  ...stockOfInputs(),
});

const planarChart = ({ x, y }: Vector): Chart => [x, y, Vector.of([1, 0, 0]), Vector.of([0, 1, 0])];

/** The stock of a material by itself. By default it is that of the shape `plane`. */
export function looseStock(stretch = 1, board?: OrientedBox): StockContext {
  const piece = board ? { ...board, number: 0 } : pieceOf(alignedBox(PLANE_BOUNDS), [1, 1, 1], 0);
  const size = triple((axis) => piece.axes.reduce((total, own, i) => total + Math.abs(own[axis]) * piece.size[i], 0));
  return constantStock({
    space: UNMOVED,
    stretch: perAxis(stretch),
    whole: { center: piece.center, axes: AXES, size },
    pieces: [piece],
  });
}

/** A point that is on no object of a scene. It counts as on the first copy of one that has not been moved, and its uv is its x and y. */
export const looseContext = (
  point: Pick<ShadingContext, 'position' | 'normal' | 'footprint' | 'view'> &
    Partial<Pick<ShadingContext, 'narrowing'>>,
): ContextValues => ({
  position: () => point.position,
  normal: () => point.normal,
  footprint: () => point.footprint,
  narrowing: () => point.narrowing ?? float(1),
  view: () => point.view,
  index: () => float(0),
  toWorld: () => matrixOf(UNMOVED.worldFromObject),
  origin: () => Vector.all(0),
  chart: () => planarChart(point.position),
  secondChart: () => planarChart(point.position),
  meshTangent: () => [Vector.all(0), float(0)],
  vertexColor: () => [Vector.all(1), float(1)],
  stock: () => looseStock().stock,
  piece: () => looseStock().piece,
});

/** A cone counts as at most this share of its own length, and of its object's size. */
const WIDEST_SHARE = 1 / 48;

/**
 * A noise may fade to its mean only where light comes from many of its cells, which it does not in a small room or from a
 * small lamp. `size` is the object's, in widths of the cone.
 */
export const narrowingOf = (spread: Field, size: Scalar = Infinity): Field =>
  select(spread.equals(0), 1, spread.abs().reciprocal().min(size).times(WIDEST_SHARE).min(1));

export const inputsOf = (context: ShadingContext, ...entries: Entry[]): Field[] =>
  entries.flatMap((entry) => flattened(context[entry])).filter(({ isConstant }) => !isConstant);

const flattened = (value: ShadingContext[Entry]): Field[] =>
  (value instanceof Vector || value instanceof Field
    ? partsOf(value)
    : Object.values(value).flatMap(partsOf)) as Field[];

/** Each input of `context` that `fields` need, with its value. */
function valuesFor(context: ShadingContext, values: ContextValues, fields: readonly Node[]): Map<Node, Field> {
  const used = reachable(fields);
  const pairs = (Object.keys(values) as Entry[]).flatMap((entry) => {
    const inputs = inputsOf(context, entry);
    const given = inputs.some((part) => used.has(part)) ? flattened(values[entry]()) : [];
    return given.map((value, i) => [inputs[i], value] as const);
  });
  return new Map(pairs);
}

/** In a kernel: gives `values` to the inputs that `fields` need. One procedure can do so only once. */
export function bindContext(context: ShadingContext, values: ContextValues, fields: readonly Node[]): void {
  const given = valuesFor(context, values, fields);
  bind([...given.keys()], [...given.values()]);
}

/** Outside a kernel: gives a way to copy any of `fields` with `values` in place of the inputs. */
export function inContext(
  context: ShadingContext,
  values: ContextValues,
  fields: readonly Node[],
): (field: Field) => Field {
  const given = valuesFor(context, values, fields);
  return rewriter((node) => given.get(node));
}

export function usesChart(fields: readonly Node[], { chart: [u, v] }: ShadingContext): boolean {
  const used = reachable(fields);
  return used.has(u) || used.has(v);
}
