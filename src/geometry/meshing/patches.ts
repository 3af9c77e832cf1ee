/**
 * The sheets of surface in one cube of a grid. Bit i of a corner's number is its coordinate along axis i. Edge 4a + k runs
 * along axis a, with the two bits of k as its next two coordinates. Face 2a + s is the side s along axis a.
 */

export const EDGES = 12;
export const FACES = 6;

/** The corner at which an edge starts. */
export const startOf = (edge: number): number => {
  const axis = edge >> 2;
  return ((edge & 1) << ((axis + 1) % 3)) | (((edge >> 1) & 1) << ((axis + 2) % 3));
};
const endOf = (edge: number): number => startOf(edge) | (1 << (edge >> 2));

const ALL_EDGES = Array.from({ length: EDGES }, (_, edge) => edge);
const EDGES_OF_FACE = Array.from({ length: FACES }, (_, face) =>
  ALL_EDGES.filter((edge) => edge >> 2 !== face >> 1 && ((startOf(edge) >> (face >> 1)) & 1) === (face & 1)),
);

export interface Patches {
  /** The edges that each sheet crosses. */
  readonly sheets: readonly (readonly number[])[];
  /** A bit for each face that one sheet crosses twice. */
  readonly doubledFaces: number;
}

function findPatches(inside: number, joinedFaces: number): Patches {
  const isInside = (corner: number): boolean => ((inside >> corner) & 1) === 1;
  const isCrossed = (edge: number): boolean => isInside(startOf(edge)) !== isInside(endOf(edge));
  let sheetOf = ALL_EDGES;
  const link = (first: number, second: number): void => {
    const [kept, replaced] = [sheetOf[first], sheetOf[second]];
    sheetOf = sheetOf.map((sheet) => (sheet === replaced ? kept : sheet));
  };
  const crossings = EDGES_OF_FACE.map((edges) => edges.filter(isCrossed));
  for (const [face, edges] of crossings.entries()) {
    // With four crossings, the surface cuts off either the two inside corners or the two outside ones.
    const cutsInside = ((joinedFaces >> face) & 1) === 0;
    const cutCorner = (edge: number): number => (isInside(startOf(edge)) === cutsInside ? startOf(edge) : endOf(edge));
    for (const first of edges)
      for (const second of edges) if (edges.length === 2 || cutCorner(first) === cutCorner(second)) link(first, second);
  }
  const crossed = ALL_EDGES.filter(isCrossed);
  const isDoubled = (edges: number[]): boolean =>
    edges.length === 4 && edges.every((edge) => sheetOf[edge] === sheetOf[edges[0]]);
  return {
    sheets: [...new Set(crossed.map((edge) => sheetOf[edge]))].map((sheet) =>
      crossed.filter((edge) => sheetOf[edge] === sheet),
    ),
    doubledFaces: crossings.reduce((bits, edges, face) => bits | (Number(isDoubled(edges)) << face), 0),
  };
}

const known = new Map<number, Patches>();

/** `inside` has a bit for each corner. `joinedFaces` has one for each face whose inside corners are joined across it. */
export function patchesOf(inside: number, joinedFaces: number): Patches {
  const key = inside | (joinedFaces << 8);
  if (!known.has(key)) known.set(key, findPatches(inside, joinedFaces));
  return known.get(key) as Patches;
}
