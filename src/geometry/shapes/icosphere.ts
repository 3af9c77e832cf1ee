import * as z from 'zod';
import { float } from '../../field/algebra.js';
import { extent, perAxis } from '../../support/schemas.js';
import { inSteps, type Work } from '../../support/work.js';
import { centeredBox } from '../box.js';
import { ballMeanNormal } from '../mean-normals/closed-forms.js';
import type { Mesh } from '../mesh/mesh.js';
import { surveyPart } from '../mesh/source.js';
import { defineShape } from './shape.js';

const MAXIMUM_SUBDIVISIONS = 9;
const MOST_NEIGHBOURS = 6;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** The corners are those of three golden rectangles, and a face is any three that are an edge's length apart. */
function icosahedron(): { corners: number[][]; faces: number[] } {
  const corners = [0, 1, 2].flatMap((turn) =>
    [-1, 1].flatMap((short) =>
      [-GOLDEN_RATIO, GOLDEN_RATIO].map((long) => [0, 1, 2].map((axis) => [0, short, long][(axis + turn) % 3])),
    ),
  );
  const isEdge = (a: number[], b: number[]): boolean =>
    Math.abs(Math.hypot(...a.map((part, i) => part - b[i])) - 2) < 0.1;
  const isAnticlockwise = (a: number[], b: number[], c: number[]): boolean =>
    a.reduce(
      (total, part, i) => total + part * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
      0,
    ) > 0;
  const faces = corners.flatMap((a, i) =>
    corners.flatMap((b, j) =>
      corners.flatMap((c, k) =>
        i < j && i < k && isEdge(a, b) && isEdge(b, c) && isEdge(c, a) && isAnticlockwise(a, b, c) ? [i, j, k] : [],
      ),
    ),
  );
  return { corners, faces };
}

function* build(radius: number, subdivisions: number): Work<Mesh> {
  const normals = new Float32Array(3 * (10 * 4 ** subdivisions + 2));
  let vertices = 0;
  const addVertex = (x: number, y: number, depth: number): number => {
    const length = Math.sqrt(x * x + y * y + depth * depth);
    normals[3 * vertices] = x / length;
    normals[3 * vertices + 1] = y / length;
    normals[3 * vertices + 2] = depth / length;
    return vertices++;
  };
  const { corners, faces } = icosahedron();
  for (const [x, y, depth] of corners) addVertex(x, y, depth);

  let indices = Uint32Array.from(faces);
  for (let level = 0; level < subdivisions; level++) {
    // Each edge is listed under its lower vertex. No edge has vertex 0 as its higher one, so 0 marks a free slot.
    const neighbours = new Uint32Array(vertices * MOST_NEIGHBOURS);
    const midpoints = new Uint32Array(neighbours.length);
    const midpoint = (a: number, b: number): number => {
      const higher = Math.max(a, b);
      let slot = Math.min(a, b) * MOST_NEIGHBOURS;
      while (neighbours[slot] !== 0 && neighbours[slot] !== higher) slot++;
      neighbours[slot] = higher;
      midpoints[slot] ||= addVertex(
        normals[3 * a] + normals[3 * b],
        normals[3 * a + 1] + normals[3 * b + 1],
        normals[3 * a + 2] + normals[3 * b + 2],
      );
      return midpoints[slot];
    };
    const finer = new Uint32Array(indices.length * 4);
    yield* inSteps(indices.length / 3, (triangle) => {
      // Each corner keeps a triangle, whose last vertex is set by the corner before it. The fourth is in the middle.
      for (let turn = 0, first = 12 * triangle; turn < 3; turn++) {
        const next = (turn + 1) % 3;
        const middle = midpoint(indices[3 * triangle + turn], indices[3 * triangle + next]);
        finer[first + 3 * turn] = indices[3 * triangle + turn];
        finer[first + 3 * turn + 1] = finer[first + 3 * next + 2] = finer[first + 9 + turn] = middle;
      }
    });
    indices = finer;
  }
  return { positions: normals.map((part) => part * radius), normals, indices };
}

export const icosphere = defineShape({
  summary: 'a ball of 20 × 4ⁿ triangles',
  keys: {
    radius: extent.default(1).describe("The ball's radius."),
    subdivisions: z
      .number()
      .int()
      .min(0)
      .max(MAXIMUM_SUBDIVISIONS)
      .default(5)
      .describe('How many times each of the 20 first triangles is split into four.'),
  },
  create: ({ radius, subdivisions }, { position }) => ({
    kind: 'mesh',
    triangles: 20 * 4 ** subdivisions,
    bounds: centeredBox(perAxis(radius)),
    meanNormal: (cell) => ballMeanNormal(position, float(radius), cell),
    prototypes: [{ build: () => build(radius, subdivisions) }],
    isClosed: () => true,
    *survey() {
      return yield* surveyPart(yield* build(radius, subdivisions));
    },
  }),
});
