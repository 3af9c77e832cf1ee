import type { Arena } from '../../field/kernel/arena.js';
import { LANES, WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { inSteps, type Work } from '../../support/work.js';
import { centerOf, magnitudeOf, radiusOf } from '../box.js';
import type { Tree } from '../bvh/build.js';
import { placeTree } from '../bvh/traverse.js';
import type { Geometry } from '../geometry.js';
import { defineMeshInteraction } from './interaction.js';
import { defineMeshIntersect } from './intersect.js';
import { CORNERS, LEAF, MESH_DATA } from './layout.js';
import { boundsOfPoints, type Mesh } from './mesh.js';
import { hasEdgePast, planesOf } from './planes.js';
import { triangleTree } from './tree.js';

/**
 * Triangles' boxes are padded by this fraction of the mesh's size, so that a ray along a box's face still enters it.
 */
const BOX_MARGIN = 1e-6;

/** Scales the widest ray packet. On an evenly tessellated mesh, that comes to the length of about five edges. */
const PACKET_SPAN = 16;

function* placeLeaves(arena: Arena, { positions, indices }: Mesh, { leaves, order }: Tree): Work<number> {
  const leafWords = LEAF.bytes / WORD_BYTES;
  const words = (leaves.length / 2) * leafWords;
  const address = arena.allocate(words * WORD_BYTES);
  const floats = arena.floats(address, words);
  const integers = arena.integers(address, words);
  const cornerColumns = CORNERS.map((corner) => LEAF.offsetOf(corner) / WORD_BYTES);
  const triangleColumn = LEAF.offsetOf('triangle') / WORD_BYTES;
  yield* inSteps(leaves.length / 2, (leaf) => {
    for (let lane = 0; lane < LANES; lane++) {
      const row = leaf * leafWords + lane;
      const triangle = order[Math.min(leaves[2 * leaf] + lane, leaves[2 * leaf + 1] - 1)];
      integers[row + triangleColumn] = triangle;
      for (let corner = 0; corner < 3; corner++) {
        const vertex = 3 * indices[3 * triangle + corner];
        for (let axis = 0; axis < 3; axis++)
          floats[row + cornerColumns[corner] + axis * LANES] = positions[vertex + axis];
      }
    }
  });
  return address;
}

const withPlanes = {
  intersect: (program: Program) => defineMeshIntersect(program, true),
  computeInteraction: () => defineMeshInteraction(true),
};
const byCorners = {
  intersect: (program: Program) => defineMeshIntersect(program, false),
  computeInteraction: () => defineMeshInteraction(false),
};

/** A triangle is huge if it is longer than `hugeLength`. */
export function* meshGeometry(program: Program, mesh: Mesh, hugeLength = Infinity): Work<Geometry> {
  const { arena } = program;
  const bounds = boundsOfPoints(mesh.positions);
  const tree = yield* triangleTree(mesh, magnitudeOf(bounds) * BOX_MARGIN);
  const leaves = yield* placeLeaves(arena, mesh, tree);
  const indices = arena.place(mesh.indices);
  const hasPlanes = 2 * radiusOf(bounds) > hugeLength && hasEdgePast(mesh, hugeLength);
  const { intersect, computeInteraction } = hasPlanes ? withPlanes : byCorners;
  const addressOf = (values?: Float32Array): number => (values ? arena.place(values) : 0);
  const data = {
    planes: hasPlanes ? arena.place(Float32Array.from(planesOf(mesh))) : 0,
    root: placeTree(arena, tree, (leaf) => leaves + leaf * LEAF.bytes),
    positions: arena.place(mesh.positions),
    normals: arena.place(mesh.normals),
    center: centerOf(bounds),
    packetWidth: (PACKET_SPAN * radiusOf(bounds)) / Math.sqrt(mesh.indices.length / 3),
    indices,
    uvs: addressOf(mesh.uvs),
    secondUvs: addressOf(mesh.secondUvs),
    colors: addressOf(mesh.colors),
    tangents: addressOf(mesh.tangents),
    normalIndices: mesh.normalIndices ? arena.place(mesh.normalIndices) : indices,
  };
  return {
    intersect: program.slot(intersect),
    computeInteraction: program.slot(computeInteraction),
    data: MESH_DATA.place(arena, [data]),
    bounds,
    hasLift: true,
  };
}
