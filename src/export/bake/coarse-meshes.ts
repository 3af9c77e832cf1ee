/** The triangles that stand for each shape, within a budget. */

import type { Helpers } from '../../field/backend/wasm/turns.js';
import type { Vector } from '../../field/vector.js';
import { type Box, radiusOf } from '../../geometry/box.js';
import type { Geometry } from '../../geometry/geometry.js';
import { withNormals } from '../../geometry/mesh/creases.js';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import { SMOOTHING, type Surveyed, surveySolid } from '../../geometry/meshing/mesh-solid.js';
import type { Solid } from '../../geometry/shapes/shape.js';
import { worldBounds } from '../../geometry/transform.js';
import type { Instance } from '../../scene/objects/instances.js';
import { InputError } from '../../support/input-error.js';
import { optionName } from '../../support/option-names.js';
import type { Logger } from '../../support/supervision.js';
import type { Work } from '../../support/work.js';
import { BAKE_LIMITS } from './options.js';
import { simplifyMesh } from './simplify.js';

/** One geometry, with every instance of it. `mesh` is set if it has triangles of its own. */
export interface Shape {
  readonly instances: readonly Instance[];
  readonly mesh?: Mesh;
  /** The number in the geometry of each of those triangles, if they are only some of its own. */
  readonly sources?: Uint32Array;
}

export interface CoarseShape extends Shape {
  readonly mesh: Mesh;
  /** False if `mesh` is the very surface that the renderer has. */
  readonly isApproximate: boolean;
}

interface Meshing {
  /** The input of the solids' fields. */
  readonly position: Vector;
  readonly helpers: Helpers;
}

interface Budget {
  readonly triangles?: number;
  readonly isTextured: boolean;
}

/** Without a budget: the most for one solid, which a normal map lets be coarser, and the most for all solids. */
const USUAL = { textured: 20_000, bare: 100_000, inAll: 600_000 };
/** A solid is simplified past its budget while it moves by less than this share of its radius. */
const TOLERANCE = { usual: 5e-5, budgeted: 3e-6 };
const LEAST_TRIANGLES = 4;

export function shapesOf(instances: readonly Instance[]): Shape[] {
  const shapes = new Map<Geometry, { instances: Instance[]; mesh?: Mesh }>();
  for (const instance of instances) {
    if (!shapes.has(instance.geometry)) shapes.set(instance.geometry, { instances: [], mesh: instance.triangles });
    shapes.get(instance.geometry)?.instances.push(instance);
  }
  return [...shapes.values()];
}

export const radiusInWorld = ({ geometry, transform }: Instance): number =>
  radiusOf(worldBounds(transform, geometry.bounds as Box));
export const countOf = ({ mesh }: Shape): number => (mesh ? mesh.indices.length / 3 : Infinity);

export const totalOf = (shapes: readonly CoarseShape[]): number =>
  shapes.reduce((total, shape) => total + countOf(shape) * shape.instances.length, 0);

function* surveyAll(
  solids: readonly Shape[],
  { position, helpers }: Meshing,
  { warn }: Logger,
): Work<Map<Shape, Surveyed>> {
  if (solids.length > BAKE_LIMITS.solids)
    throw new InputError(
      `it has ${solids.length} different shapes to mesh, past the limit of ${BAKE_LIMITS.solids}. Choose one with ${optionName('object')}.`,
    );
  const surveys = new Map<Shape, Surveyed>();
  const thin = new Set<number>();
  for (const shape of solids) {
    const { form, source } = shape.instances[0].owner;
    const survey = yield* surveySolid(form.shape as Solid, position, helpers);
    if (!survey)
      throw new InputError(
        `objects[${source}]: its surface is empty, or too thin to mesh. Check that its field is negative somewhere, and that no cut takes all of it.`,
      );
    if (survey.isTooThin) thin.add(source);
    surveys.set(shape, survey);
  }
  for (const source of thin)
    warn(
      `objects[${source}]: some of its walls are too close together for the finest grid, so its mesh may join them or have holes there. Space them out, or bake a smaller part.`,
    );
  return surveys;
}

/** A budget is shared by size, and what one shape does not need goes to the rest. */
export function* coarsen(
  shapes: readonly Shape[],
  meshing: Meshing,
  { triangles, isTextured }: Budget,
  logger: Logger,
  onFraction: (fraction: number) => void,
): Work<CoarseShape[]> {
  const instanceCount = shapes.reduce((total, { instances }) => total + instances.length, 0);
  if (triangles !== undefined && triangles < LEAST_TRIANGLES * instanceCount)
    throw new InputError(
      `${triangles} triangles are too few for ${instanceCount} objects. Raise ${optionName('triangles')} to ${LEAST_TRIANGLES * instanceCount} or more.`,
    );
  const surveys = yield* surveyAll(
    shapes.filter(({ mesh }) => !mesh),
    meshing,
    logger,
  );
  const usual = Math.min(isTextured ? USUAL.textured : USUAL.bare, USUAL.inAll / surveys.size);
  const weightOf = ({ instances }: Shape): number =>
    instances.reduce((total, instance) => total + radiusInWorld(instance) ** 2, 0);
  const needOf = (shape: Shape): number =>
    Math.min(Number.MAX_VALUE, (countOf(shape) * shape.instances.length) / weightOf(shape));
  const left = {
    weight: shapes.reduce((total, shape) => total + weightOf(shape), 0),
    triangles: (triangles ?? 0) - LEAST_TRIANGLES * instanceCount,
  };
  const coarse = new Map<Shape, CoarseShape>();
  for (const shape of shapes.toSorted((a, b) => needOf(a) - needOf(b) || weightOf(a) - weightOf(b))) {
    const { instances, mesh } = shape;
    const share = (left.triangles * Math.min(1, weightOf(shape) / left.weight)) / instances.length;
    const most = Math.floor(
      triangles === undefined ? (mesh ? Infinity : usual) : LEAST_TRIANGLES + Math.max(0, share) + 1e-6,
    );
    const report = (fraction: number): void => onFraction((coarse.size + fraction) / shapes.length);
    if (mesh && countOf(shape) <= most)
      coarse.set(shape, { instances, mesh, sources: shape.sources, isApproximate: false });
    else {
      const tolerance = triangles === undefined ? TOLERANCE.usual : TOLERANCE.budgeted;
      const welded = mesh
        ? yield* simplifyMesh(mesh, most, report)
        : yield* (surveys.get(shape) as Surveyed).mesh(most, tolerance, report);
      coarse.set(shape, { instances, mesh: yield* withNormals(welded, SMOOTHING), isApproximate: true });
    }
    surveys.delete(shape);
    left.weight -= weightOf(shape);
    left.triangles -= (countOf(coarse.get(shape) as Shape) - LEAST_TRIANGLES) * instances.length;
  }
  return shapes.map((shape) => coarse.get(shape) as CoarseShape);
}
