/** The way from shapes to a file that has no maps. */

import type { Program } from '../../field/kernel/program.js';
import { solidSurfaceOf } from '../../geometry/mesh/solid/surface.js';
import { transformedMesh } from '../../geometry/mesh/transformed.js';
import { isManifold } from '../../geometry/meshing/tidy.js';
import type { Transform } from '../../geometry/transform.js';
import { atOrigin, nested, transformOf, UNMOVED, undoing } from '../../geometry/transform.js';
import type { NamedShape } from '../../io/mesh/write-3mf.js';
import type { ShapeFormat } from '../../io/mesh/write-shape.js';
import { LIMITS } from '../../scene/schema.js';
import { InputError } from '../../support/input-error.js';
import { optionName } from '../../support/option-names.js';
import { perAxis } from '../../support/schemas.js';
import type { Logger } from '../../support/supervision.js';
import type { Work } from '../../support/work.js';
import { type CoarseShape, type Shape, totalOf } from './coarse-meshes.js';
import { likeInstances, piecesOf } from './pieces.js';
import { nameOf } from './primitives.js';
import { colored } from './print-colors.js';
import { partTouching } from './touching.js';

/** Each mesh as one solid, with no faces inside it. Its shells are left as they are if that would not be manifold. */
export function* asSolids(shapes: readonly Shape[]): Work<Shape[]> {
  const solids: Shape[] = [];
  for (const shape of shapes) {
    const solid = shape.mesh && (yield* solidSurfaceOf({ ...shape.mesh, labels: undefined }, [true])).mesh;
    solids.push(
      solid && solid.indices !== shape.mesh?.indices && (yield* isManifold(solid)) ? { ...shape, mesh: solid } : shape,
    );
  }
  return solids;
}

interface Printing {
  readonly program: Program;
  readonly format: ShapeFormat;
  /** The file's units in one of the scene's. */
  readonly scale: number;
  readonly triangles?: number;
  readonly logger: Logger;
}

/** A mesh that its instances share, and where it is in their space. */
interface Shared extends Pick<CoarseShape, 'instances'> {
  readonly mesh: Omit<NamedShape, 'name'>;
  readonly inner: Transform;
}

function* inColor(shapes: readonly CoarseShape[], { program, triangles }: Printing): Work<Shared[]> {
  const pieces = piecesOf(shapes, shapes.map(likeInstances));
  const meshes = yield* colored(program, pieces, triangles !== undefined);
  return pieces.map(({ instances }, i) => ({
    instances,
    mesh: meshes[i],
    inner: undoing(atOrigin(instances[0].transform)),
  }));
}

/** Each instance of each shape, in its place in the file. */
export function* placedShapes(shapes: readonly CoarseShape[], printing: Printing): Work<NamedShape[]> {
  if (totalOf(shapes) > LIMITS.triangles)
    throw new InputError(
      `its copies come to ${totalOf(shapes)} triangles, past the limit of ${LIMITS.triangles}. Give ${optionName('triangles')}.`,
    );
  const toFile = transformOf(perAxis(printing.scale), [0, 0, 0], [0, 0, 0]);
  const all: Shared[] = printing.format.hasColors
    ? yield* inColor(shapes, printing)
    : shapes.map((shape) => ({ ...shape, inner: UNMOVED }));
  const placed: NamedShape[] = [];
  const closed: NamedShape[] = [];
  const open = new Set<number>();
  for (const {
    mesh: { positions, indices, faceColors },
    instances,
    inner,
  } of all) {
    const isClosed = yield* isManifold({ positions, indices });
    if (!isClosed) open.add(instances[0].owner.source);
    for (const instance of instances) {
      const bare = { positions, indices, normals: new Float32Array() };
      const shape = {
        ...transformedMesh(bare, [toFile, instance.transform, inner].reduce(nested)),
        faceColors,
        name: nameOf(instance),
      };
      placed.push(shape);
      if (isClosed) closed.push(shape);
      yield;
    }
  }
  for (const source of open)
    printing.logger.warn(
      `objects[${source}]: the model is not closed and manifold, so its mesh is not either. Repair it before you print it.`,
    );
  yield* partTouching(closed);
  return placed;
}
