/** The shells of a welded mesh: its connected surfaces, and whether each encloses a space. */
import { DisjointSets } from '../../../support/disjoint-sets.js';
import { inSteps, type Work } from '../../../support/work.js';
import { cornersByVertex, triangleOf } from '../adjacency.js';
import { addFlux, FLUX_NUMBERS, MOST_OPEN } from '../closed.js';
import { nextCorner, previousCorner } from '../normals.js';
import { crossOf } from '../source.js';
import type { Welded } from '../weld.js';

export const NO_TRIANGLE = -1;
/** A shell still encloses a space if its holes come to about a tenth of its area, as the base of a scan may. */
const MOST_LEAKY = 0.2;
/** A shell with less volume than this share of a cube of its area is a sheet that has been given two sides. */
const LEAST_VOLUME = 1e-7;

interface Measures {
  /** Each triangle's shell. */
  readonly ofTriangle: Uint32Array;
  readonly count: number;
  /** For each shell, the volume that it encloses, which is negative if it faces inward. That of a sheet is 0. */
  readonly volumes: Float64Array;
  /** For each shell, 1 if it has no hole at all. */
  readonly isTight: Uint8Array;
}

export interface Shells extends Measures {
  /** For each corner, the triangle across the edge that leaves it, if just those two share that edge. */
  readonly neighbours: Int32Array;
  /** For each triangle, 1 if it is wound against most of its shell. The measures take it to be turned round. */
  readonly isStray: Uint8Array;
  /** For each shell, 1 if it is not one surface whose triangles meet edge to edge. */
  readonly isPieced: Uint8Array;
}

/** Joins the triangles that alone share an edge. Two that run along it the same way get opposite parities. */
function* joinAtEdges(mesh: Welded, sets: DisjointSets): Work<Int32Array> {
  const { indices } = mesh;
  const { starts, corners } = cornersByVertex(mesh);
  const neighbours = new Int32Array(indices.length).fill(NO_TRIANGLE);
  // For each later vertex: how many edges join it to this one, and the corners that the first and last of them leave.
  const [counts, firsts, lasts] = [0, 1, 2].map(() => new Uint32Array(starts.length));
  const note = (vertex: number, other: number, edge: number): void => {
    if (other < vertex) return;
    if (counts[other]++ === 0) firsts[other] = edge;
    lasts[other] = edge;
  };
  const pair = (other: number): void => {
    const first = firsts[other];
    const last = lasts[other];
    if (counts[other] === 2) {
      neighbours[first] = triangleOf(last);
      neighbours[last] = triangleOf(first);
      sets.join(triangleOf(first), triangleOf(last), Number(indices[first] === indices[last]));
    }
    counts[other] = 0;
  };
  yield* inSteps(starts.length - 1, (vertex) => {
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      note(vertex, indices[nextCorner(corners[i])], corners[i]);
      note(vertex, indices[previousCorner(corners[i])], previousCorner(corners[i]));
    }
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      pair(indices[nextCorner(corners[i])]);
      pair(indices[previousCorner(corners[i])]);
    }
  });
  return neighbours;
}

function straysOf(sets: DisjointSets, triangles: number): Uint8Array {
  const parities = new Uint8Array(triangles);
  const leads = new Int32Array(triangles);
  for (let triangle = 0; triangle < triangles; triangle++) {
    const root = sets.rootOf(triangle);
    parities[triangle] = sets.parityOf(triangle);
    leads[root] += 2 * parities[triangle] - 1;
  }
  for (let triangle = 0; triangle < triangles; triangle++)
    if (leads[sets.rootOf(triangle)] > 0) parities[triangle] ^= 1;
  return parities;
}

function* measure(mesh: Welded, sets: DisjointSets, neighbours: Int32Array, isStray: Uint8Array): Work<Measures> {
  const { positions, indices } = mesh;
  const { numbers: ofTriangle, count } = sets.numbered();
  const [volumes, areas] = [count, count].map((length) => new Float64Array(length));
  // Volumes are summed about a vertex of each shell, so that a hole far from the origin costs little.
  const apexes = new Int32Array(count).fill(-1);
  const cross = new Float64Array(3);
  yield* inSteps(ofTriangle.length, (triangle) => {
    const shell = ofTriangle[triangle];
    const corner = 3 * indices[3 * triangle];
    if (apexes[shell] < 0) apexes[shell] = corner;
    crossOf(mesh, triangle, cross);
    let volume = 0;
    for (let axis = 0; axis < 3; axis++)
      volume += (cross[axis] * (positions[corner + axis] - positions[apexes[shell] + axis])) / 6;
    volumes[shell] += isStray[triangle] ? -volume : volume;
    areas[shell] += Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]) / 2;
  });
  const fluxes = new Float64Array(count * FLUX_NUMBERS);
  yield* inSteps(indices.length, (corner) => {
    if (neighbours[corner] !== NO_TRIANGLE) return;
    const edge = [indices[corner], indices[nextCorner(corner)]];
    const shell = ofTriangle[triangleOf(corner)];
    addFlux(fluxes, shell * FLUX_NUMBERS, positions, isStray[triangleOf(corner)] ? edge.reverse() : edge, areas[shell]);
  });
  const isTight = new Uint8Array(count);
  yield* inSteps(count, (shell) => {
    let squares = 0;
    for (let i = 0; i < FLUX_NUMBERS; i++) squares += fluxes[shell * FLUX_NUMBERS + i] ** 2;
    isTight[shell] = Number(squares <= MOST_OPEN ** 2);
    if (!(squares <= MOST_LEAKY ** 2 && Math.abs(volumes[shell]) > LEAST_VOLUME * areas[shell] ** 1.5))
      volumes[shell] = 0;
  });
  return { ofTriangle, count, volumes, isTight };
}

/** Joins the open surfaces whose loose edges meet, and that have one of `labels` there. Gives a triangle from each join. */
function joinAtVertices(
  { positions, indices }: Welded,
  sets: DisjointSets,
  neighbours: Int32Array,
  { ofTriangle, isTight }: Measures,
  labels?: Int32Array,
): number[] {
  const joined: number[] = [];
  const firstAt = new Map<number, Int32Array>();
  for (let corner = 0; corner < indices.length; corner++) {
    const triangle = triangleOf(corner);
    if (neighbours[corner] !== NO_TRIANGLE || isTight[ofTriangle[triangle]]) continue;
    const label = labels?.[triangle] ?? 0;
    const firsts = firstAt.get(label) ?? new Int32Array(positions.length / 3).fill(NO_TRIANGLE);
    firstAt.set(label, firsts);
    const first = firsts[indices[corner]];
    if (first === NO_TRIANGLE) firsts[indices[corner]] = triangle;
    else if (sets.rootOf(first) !== sets.rootOf(triangle)) {
      sets.join(first, triangle);
      joined.push(triangle);
    }
  }
  return joined;
}

/**
 * Surfaces that are open may close each other, at T-junctions or at edges of more than two faces. Those of one material
 * are tried first, so that a drink stays apart from the glass that it touches.
 */
export function* shellsOf(mesh: Welded): Work<Shells> {
  const triangles = mesh.indices.length / 3;
  const sets = new DisjointSets(triangles);
  const neighbours = yield* joinAtEdges(mesh, sets);
  const isStray = straysOf(sets, triangles);
  let measures = yield* measure(mesh, sets, neighbours, isStray);
  const joins: number[][] = [];
  for (const labels of mesh.labels ? [mesh.labels, undefined] : [undefined]) {
    if (measures.count === 1 || !measures.isTight.includes(0)) break;
    joins.push(joinAtVertices(mesh, sets, neighbours, measures, labels));
    if (joins.at(-1)?.length) measures = yield* measure(mesh, sets, neighbours, isStray);
  }
  const isPieced = new Uint8Array(measures.count);
  for (const triangle of joins.flat()) isPieced[measures.ofTriangle[triangle]] = 1;
  return { ...measures, neighbours, isStray, isPieced };
}
