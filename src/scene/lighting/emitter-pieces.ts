/** The pieces by which a scene's emissive objects are sampled. */
import type { Box } from '../../geometry/box.js';
import { surfacePoints } from '../../geometry/implicit/surface-points.js';
import type { Solid } from '../../geometry/shapes/shape.js';
import { batchOf, shareFields } from '../../geometry/shared-field.js';
import type { ShadingContext } from '../../material/context.js';
import type { Material } from '../../material/material.js';
import { typicalRangeOf } from '../../noise/antialiasing/pending.js';
import type { Piece } from '../../render/lighting/emitters/piece.js';
import { boundingPiece, piecesOfMesh, piecesOfSurface, placed } from '../../render/lighting/emitters/shapes.js';
import type { Work } from '../../support/work.js';
import type { Instance } from '../objects/instances.js';

/** The instances share this many pieces equally, and each has at least one. */
const MOST_PIECES = 2 ** 15;
const MOST_BOXES_ON_SURFACE = 256;
const LEAST_BOXES_ON_SURFACE = 8;
const POINTS_PER_BOX = 96;
/** The implicit shapes share this many boxes, which bounds the time spent in search of their surfaces. */
const MOST_SURFACE_BOXES = 2 ** 12;
/** An expression's bound can be far above its values, so it is believed only up to this. */
const MOST_GUESSED = 1e3;

/** A guess at a material's radiance. An expression with no known bound is taken as 1. */
function brightnessOf({ emission }: Material): number {
  const guesses = emission.parts.map((part) => {
    const high = typicalRangeOf(part).high.constant ?? Number.NaN;
    return part.constant ?? (high > 0 && high < Infinity ? Math.min(high / 2, MOST_GUESSED) : 1);
  });
  return Math.max(0, ...guesses);
}

const solidOf = ({ owner }: Instance): Solid | undefined =>
  owner.form.shape.kind === 'solid' ? owner.form.shape : undefined;

/** Instances with the same key have the same pieces. */
const keyOf = ({ geometry, triangles }: Instance): object => triangles ?? geometry;

/** The pieces of each geometry of `emitters`, in its own space. */
function* piecesByGeometry(emitters: readonly Instance[], inputs: ShadingContext): Work<Map<object, Piece[]>> {
  const most = Math.ceil(MOST_PIECES / emitters.length);
  const distinct = [...new Map(emitters.map((instance) => [keyOf(instance), instance])).values()];
  const implicit = distinct.filter((instance) => solidOf(instance) && !solidOf(instance)?.exact);
  const boxes = Math.min(most, MOST_BOXES_ON_SURFACE, Math.floor(MOST_SURFACE_BOXES / implicit.length));
  const searched = boxes < LEAST_BOXES_ON_SURFACE ? [] : implicit;
  const fields = searched.map((instance) => (solidOf(instance) as Solid).field);
  const shared = yield* shareFields(fields, inputs.position, inputs.normal);
  const fieldOf = new Map(searched.map((instance, i) => [instance, shared[i]]));

  const pieces = new Map<object, Piece[]>();
  for (const instance of distinct) {
    const { geometry, triangles } = instance;
    const bounds = geometry.bounds as Box;
    const field = fieldOf.get(instance);
    if (triangles) pieces.set(keyOf(instance), piecesOfMesh(triangles, most));
    else if (!field) pieces.set(keyOf(instance), [boundingPiece(bounds, solidOf(instance)?.isBall)]);
    else {
      const points = surfacePoints(batchOf(field, false), bounds, boxes * POINTS_PER_BOX);
      pieces.set(keyOf(instance), piecesOfSurface(points, bounds, boxes));
    }
    yield;
  }
  return pieces;
}

/** An endless object has no bounds to aim at, so only scattered rays find its light. */
export function* emitterPieces(
  instances: readonly Instance[],
  inputs: ShadingContext,
): Work<{ pieces: Piece[]; emitters: Set<Instance> }> {
  const materials = new Set(instances.map(({ owner }) => owner.material));
  const brightness = new Map([...materials].map((material) => [material, brightnessOf(material)]));
  const radianceOf = ({ owner }: Instance): number => brightness.get(owner.material) as number;
  const emitters = instances.filter((instance) => instance.geometry.bounds && radianceOf(instance) > 0);
  const own = yield* piecesByGeometry(emitters, inputs);
  const pieces = emitters.flatMap((instance) =>
    (own.get(keyOf(instance)) as Piece[]).map((piece) =>
      placed(piece, instance.transform, piece.weight * radianceOf(instance)),
    ),
  );
  return { pieces, emitters: new Set(pieces.length > 0 ? emitters : []) };
}
