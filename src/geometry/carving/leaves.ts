/** Each shape of a carving as one closed, manifold mesh in the space of the whole. */

import { InputError } from '../../support/input-error.js';
import type { Work } from '../../support/work.js';
import { type Box, grown, halfSizeOf, overlapOf, radiusOf } from '../box.js';
import { adjacencyOf, NO_CORNER, triangleOf } from '../mesh/adjacency.js';
import { withNormals } from '../mesh/creases.js';
import { type Displacement, displaceMesh } from '../mesh/displace.js';
import type { Mesh } from '../mesh/mesh.js';
import { Faces } from '../mesh/solid/faces.js';
import { shellsOf } from '../mesh/solid/shells.js';
import { Soup } from '../mesh/solid/soup.js';
import { type Piece, stitch } from '../mesh/solid/stitch.js';
import { solidSurfaceOf } from '../mesh/solid/surface.js';
import { transformedMesh } from '../mesh/transformed.js';
import { labelsOn } from '../meshing/labels.js';
import { SMOOTHING, surveySolid } from '../meshing/mesh-solid.js';
import { compacted } from '../meshing/tidy.js';
import { piecesOfMesh } from '../pieces/of-mesh.js';
import { alignedBox } from '../pieces/piece.js';
import type { MeshShape, Solid } from '../shapes/shape.js';
import { nested, UNMOVED, undoing, worldBounds } from '../transform.js';
import { isOperable } from './booleans.js';
import { type Carved, joined } from './join.js';
import type { Leaf } from './operand.js';

/** The inputs of the shapes' fields. */
export type Inputs = Pick<Displacement, 'position' | 'normal' | 'chart'>;

/** Each body is cut by itself, so more than this many are joined first. */
export const MOST_BODIES = 64;
/** To a full turn, for a shape that is tiny beside the whole and for one as large. The least keeps a ball's volume within 0.5%. */
const SEGMENTS = { least: 64, most: 256 };
/** For a solid that is as large as the whole, and that has no triangles of its own. */
const MESHING = { triangles: 200_000, leastTriangles: 4000, tolerance: 2e-5 };

/** The mesh with a vertex wherever another face's corner lies on an open edge. */
function* withoutJunctions(mesh: Mesh): Work<Mesh> {
  const { across } = yield* adjacencyOf(mesh);
  if (!across.includes(NO_CORNER)) return mesh;
  const soup = yield* Soup.of(mesh);
  const faces = new Faces(mesh);
  const open: Piece[] = [];
  for (let first = 0; first < across.length; first += 3) {
    const [source, vertices] = [triangleOf(first), [...mesh.indices.subarray(first, first + 3)]];
    if (across.subarray(first, first + 3).includes(NO_CORNER))
      open.push({ source, corners: soup.cornersOf(source), vertices });
    else faces.add(source, vertices);
  }
  return yield* faces.build(yield* stitch(soup, open, faces), new Set());
}

/** Shells that overlap become one solid, whatever their materials. If that leaves a crack, they are cut as they are. */
function* asOneSolid(mesh: Carved, leaf: Leaf): Work<Carved> {
  const labels: number[] = [];
  for (const [triangle, piece] of mesh.pieces.ofTriangle.entries()) labels[piece] = mesh.labels[triangle];
  const { mesh: trimmed } = yield* solidSurfaceOf({ ...mesh, labels: undefined }, [true]);
  for (const candidate of [trimmed, mesh]) {
    const sealed = (yield* withoutJunctions(candidate)) as Carved;
    if (isOperable(sealed))
      return { ...sealed, labels: Int32Array.from(sealed.pieces.ofTriangle, (piece) => labels[piece]) };
  }
  throw new InputError(
    'the mesh cannot be combined, because its faces do not meet edge to edge. Make it manifold in a modelling program.',
    { path: [...leaf.path, 'file'] },
  );
}

/** Each shell by itself, so that a cut through several shows each one's inside. A mesh with a cavity stays whole. */
function* shellsApart(mesh: Carved): Work<Carved[]> {
  const { ofTriangle, volumes, isTight, count } = yield* shellsOf(mesh);
  if (count === 1 || count > MOST_BODIES || volumes.some((volume) => volume <= 0) || isTight.includes(0)) return [mesh];
  const shells = Array.from({ length: count }, () => new Faces(mesh));
  for (const [triangle, shell] of ofTriangle.entries())
    shells[shell].add(triangle, mesh.indices.subarray(3 * triangle));
  const meshes: Carved[] = [];
  for (const faces of shells) meshes.push(trimmedToUse((yield* faces.build([], new Set())) as Carved));
  return meshes;
}

/** The mesh with only the vertices and the normals that it uses. */
function trimmedToUse(mesh: Carved): Carved {
  const { positions: normals, indices: normalIndices } = compacted({
    positions: mesh.normals,
    indices: mesh.normalIndices ?? mesh.indices,
  });
  return { ...mesh, ...compacted(mesh), normals, normalIndices };
}

function* ofMesh(shape: MeshShape, leaf: Leaf, inputs: Inputs): Work<Carved[]> {
  const { displacement: height } = leaf;
  const instances: Carved[] = [];
  for (const { build, transforms = [UNMOVED] } of shape.prototypes) {
    const plain = yield* build();
    const pieces = yield* piecesOfMesh(plain);
    const { mesh } = height
      ? yield* displaceMesh(plain, { ...inputs, height, transform: transforms[0] })
      : { mesh: plain };
    const labels = new Int32Array(mesh.indices.length / 3).map(
      (_, triangle) => leaf.labels[mesh.labels?.[triangle] ?? 0],
    );
    for (const inner of transforms)
      instances.push(transformedMesh({ ...mesh, labels, pieces }, nested(leaf.transform, inner)) as Carved);
  }
  const bodies: Carved[] = [];
  for (const shell of yield* shellsApart(joined(instances))) bodies.push(yield* asOneSolid(shell, leaf));
  return bodies;
}

const NOTHING: Mesh = { positions: new Float32Array(), indices: new Uint32Array(), normals: new Float32Array() };

function* ofSolid(solid: Solid, leaf: Leaf, region: Box, { position }: Inputs): Work<Carved[]> {
  const share = leaf.bounds ? Math.min(1, radiusOf(leaf.bounds) / radiusOf(region)) : 1;
  const within = worldBounds(undoing(leaf.transform), region);
  const segments = 4 * Math.ceil(Math.max(SEGMENTS.least, SEGMENTS.most * Math.sqrt(share)) / 4);
  function* meshed(): Work<Mesh> {
    // A displaced plane's bounds hold only its surface.
    const bounds = solid.isEndless
      ? within
      : overlapOf([within, solid.isCut ? solid.bounds : grown(solid.bounds, 0.01 * radiusOf(solid.bounds))]);
    if (halfSizeOf(bounds).includes(0)) return NOTHING;
    const survey = yield* surveySolid({ ...solid, bounds, isCut: true }, position);
    const triangles = Math.max(MESHING.leastTriangles, Math.round(MESHING.triangles * share ** 2));
    return survey ? yield* withNormals(yield* survey.mesh(triangles, MESHING.tolerance), SMOOTHING) : NOTHING;
  }
  const mesh = solid.tessellate?.(segments, within) ?? (yield* meshed());
  const own = leaf.label ? labelsOn(mesh, leaf.label, position) : new Int32Array(mesh.indices.length / 3);
  const labels = own.map((label) => leaf.labels[label]);
  const pieces = {
    ofTriangle: new Uint32Array(labels.length),
    boxes: [alignedBox(solid.isEndless ? within : solid.bounds)],
  };
  return [transformedMesh({ ...mesh, labels, pieces }, leaf.transform) as Carved];
}

/** The leaf's bodies, which may overlap. They need be right only within `region`. */
export const bodiesOfLeaf = (leaf: Leaf, region: Box, inputs: Inputs): Work<Carved[]> =>
  leaf.shape.kind === 'mesh' ? ofMesh(leaf.shape, leaf, inputs) : ofSolid(leaf.shape, leaf, region, inputs);
