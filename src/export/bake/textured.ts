/** The way from shapes to a GLB: simplify, unwrap, paint, pad and encode. */

import type { Program } from '../../field/kernel/program.js';
import { GltfWriter } from '../../io/mesh/write-gltf.js';
import type { Pictures } from '../../io/mesh/write-gltf-material.js';
import type { Threads } from '../../run/schedule/threads.js';
import type { Instance } from '../../scene/objects/instances.js';
import { InputError } from '../../support/input-error.js';
import { optionName } from '../../support/option-names.js';
import type { Logger } from '../../support/supervision.js';
import { perform } from '../../support/work.js';
import { atlasOf } from './atlas.js';
import { type CoarseShape, countOf, type Shape } from './coarse-meshes.js';
import type { Edit } from './edit.js';
import { BAKE_LIMITS } from './options.js';
import { flawInUvs } from './own-uvs.js';
import { pad } from './padding.js';
import { type MappedPiece, Painter } from './painter.js';
import { likeInstances, type Piece, piecesOf } from './pieces.js';
import type { PrimitiveOf } from './primitives.js';
import { primitivesOf, texturedMeshOf } from './primitives.js';
import { repeatsOf } from './uv-squares.js';
import { tangentsReady, verticesOf } from './vertices.js';
import { wearOn } from './wear.js';

/** Each model that keeps its own UVs takes a whole set of maps, so only this many may. */
const MOST_OWN_ATLASES = 8;
/** Charts that are nearer than this many texels bleed into each other. */
const LEAST_GAP = 1.5;
/** Without a budget, about this many are added so that vertices lie close enough to hold wear. */
const TRIANGLES_FOR_WEAR = 100_000;

/** A shape with its instances in groups that look alike. Its mesh has UVs only if they will be used. */
export interface PlannedShape extends Shape {
  readonly groups: readonly Instance[][];
}

/** Decides which shapes keep their UVs, and refuses a job that is past the limits. */
export function planShapes(
  shapes: readonly Shape[],
  { triangles: budget, size }: { triangles?: number; size: number },
  { note }: Logger,
): PlannedShape[] {
  const grouped = shapes.map((shape) => ({ ...shape, groups: likeInstances(shape) }));
  const pieces = grouped.reduce((total, { groups }) => total + groups.length, 0);
  if (pieces > BAKE_LIMITS.pieces)
    throw new InputError(
      `${pieces} objects would each need texels of their own, past the limit of ${BAKE_LIMITS.pieces}. Choose one with ${optionName('object')}, or use fewer copies.`,
    );
  const triangles = grouped.reduce(
    (total, shape) => total + (shape.mesh ? countOf(shape) * shape.groups.length : 0),
    0,
  );
  if (budget === undefined && triangles > BAKE_LIMITS.triangles)
    throw new InputError(
      `it has ${triangles} triangles to paint, past the limit of ${BAKE_LIMITS.triangles}. Give ${optionName('triangles')}, and the normal map will keep the detail.`,
    );
  const notes = new Set<string>();
  let atlases = 0;
  const planned = grouped.map((shape) => {
    const { mesh, groups, instances } = shape;
    if (!mesh) return shape;
    const isCrowded = mesh.uvs && (groups.length > 1 || atlases === MOST_OWN_ATLASES);
    const flaw = isCrowded ? 'its UVs would overlap those of other copies or models' : flawInUvs(mesh, size);
    const [{ owner }] = instances;
    if (!flaw) atlases++;
    else if (owner.shapeName === 'mesh') notes.add(`objects[${owner.source}] is unwrapped, because ${flaw}.`);
    return flaw ? { ...shape, mesh: { ...mesh, uvs: undefined } } : shape;
  });
  for (const text of notes) note(text);
  return planned;
}

export interface Texturing {
  readonly program: Program;
  readonly size: number;
  /** The file's units in one of the scene's. */
  readonly scale: number;
  readonly occlusion: boolean;
  readonly attributes: boolean;
  readonly triangles?: number;
  readonly edit?: Edit;
  readonly pool: Threads;
  readonly signal: AbortSignal;
  readonly logger: Logger;
  onUnwrapping(fraction: number): void;
  onPainting(fraction: number): void;
}

/** The pieces, in groups that share one square. */
async function layOut(
  pieces: readonly Piece[],
  { size, pool, signal, logger, onUnwrapping }: Texturing,
): Promise<MappedPiece[][]> {
  await tangentsReady();
  const mapped = (piece: Piece, uvs: Float32Array): MappedPiece => ({
    ...piece,
    vertices: verticesOf(piece.mesh, uvs),
  });
  const own = pieces.flatMap((piece) => (piece.mesh.uvs ? [[mapped(piece, piece.mesh.uvs)]] : []));
  const bare = pieces.filter(({ mesh }) => !mesh.uvs);
  if (bare.length === 0) return own;
  const { unwrap } = await import('./unwrap.js');
  const { uvs, gap } = await unwrap(
    bare.map(({ mesh }) => mesh),
    size,
    { pool, signal },
    onUnwrapping,
  );
  if (gap * size < LEAST_GAP)
    logger.warn(
      `the maps are too small for so many charts, which will bleed into each other. Raise ${optionName('size')}, or lower ${optionName('triangles')}.`,
    );
  return [bare.map((piece, i) => mapped(piece, uvs[i])), ...own];
}

export interface Textured {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly atlases: readonly Pictures[];
  readonly nonFiniteTexels: number;
  readonly addedTriangles: number;
}

/** `shapes` are the coarse forms of `plans`. */
export async function textureShapes(
  shapes: readonly CoarseShape[],
  plans: readonly PlannedShape[],
  texturing: Texturing,
): Promise<Textured> {
  const { program, size, scale, occlusion, attributes, edit, pool, signal, logger, onPainting } = texturing;
  const squares = await layOut(
    piecesOf(
      shapes,
      plans.map(({ groups }) => groups),
    ),
    texturing,
  );
  const painter =
    squares.length > 0 ? await perform(Painter.build(program, squares.flat(), occlusion), signal) : undefined;
  const spare = texturing.triangles === undefined ? TRIANGLES_FOR_WEAR / squares.flat().length : 0;
  const painted = new Map<MappedPiece, PrimitiveOf>();
  const atlases: Pictures[] = [];
  let nonFiniteTexels = 0;
  for (const pieces of squares) {
    const { maps, faults } = await (painter as Painter).paint(pieces, size, pool, signal, (fraction) =>
      onPainting((atlases.length + fraction) / squares.length),
    );
    await perform(pad(maps, size, repeatsOf(pieces[0].vertices.uvs)), signal);
    const atlas = await atlasOf(maps, size, occlusion, signal);
    for (const piece of pieces) {
      const wear = attributes ? await perform(wearOn(piece, scale, spare), signal) : undefined;
      painted.set(piece, primitivesOf(piece, atlas, scale, wear));
    }
    atlases.push(atlas.pictures);
    nonFiniteTexels += faults;
  }
  const writer = new GltfWriter(edit?.model.document);
  const edited = [...painted].find(([{ mesh }]) => mesh.origins);
  edit?.write(writer, logger, edited?.[0], edited?.[1]);
  for (const [piece, primitiveOf] of painted)
    if (piece !== edited?.[0]) writer.add(texturedMeshOf(piece, primitiveOf, scale));
  return { bytes: await writer.encode(), atlases, nonFiniteTexels, addedTriangles: writer.addedTriangles };
}
