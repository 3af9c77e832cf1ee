/** The pieces that stand for a shape, in its own space. */
import { vec3 } from 'gl-matrix';
import type { Triple } from '../../../field/vector.js';
import { type Box, centerOf, halfSizeOf } from '../../../geometry/box.js';
import type { Triangles } from '../../../geometry/mesh/mesh.js';
import type { Transform } from '../../../geometry/transform.js';
import { triple } from '../../../support/schemas.js';
import { fitBoxes } from './fit-boxes.js';
import type { Piece } from './piece.js';

/** Bounds grow by this share, which gives a flat object's box some thickness and keeps its surface inside. */
const MARGIN = 1e-3;
/** Boxes around an implicit surface grow by this share, to take in what lies between its points. */
const PADDING = 0.14;
/** Boxes replace a shape's bounds only if they have less than this share of their area. */
const THIN_SHARE = 0.5;
/** The bounds stay, with this share of the power, in case the points missed some of the surface. */
const SPARE_SHARE = 0.03;

const cross = (a: Triple, b: Triple): Triple => vec3.cross([], a, b) as unknown as Triple;
const spanned = (a: Triple, b: Triple): number => vec3.length(cross(a, b));

/** Four times the piece's mean outline, which for a convex solid is its area. A triangle has two sides. */
export function areaOf({ kind, axes: [x, y, z] }: Piece): number {
  if (kind === 'triangle') return spanned(x, y);
  return (kind === 'box' ? 8 : (4 * Math.PI) / 3) * (spanned(x, y) + spanned(y, z) + spanned(z, x));
}

export function placed({ kind, origin, axes }: Piece, transform: Transform, weight: number): Piece {
  const turned = (vector: Triple): Triple =>
    vec3.transformMat3([], vector, transform.worldFromObject) as unknown as Triple;
  const offset = turned(origin);
  return {
    kind,
    origin: triple((axis) => offset[axis] + transform.origin[axis]),
    axes: [turned(axes[0]), turned(axes[1]), turned(axes[2])],
    weight,
  };
}

export function boundingPiece(bounds: Box, isBall = false): Piece {
  const half = halfSizeOf(bounds);
  const axisOf = (own: number): Triple => triple((axis) => (axis === own ? half[own] + MARGIN * Math.max(...half) : 0));
  return {
    kind: isBall ? 'ball' : 'box',
    origin: centerOf(bounds),
    axes: [axisOf(0), axisOf(1), axisOf(2)],
    weight: 1,
  };
}

function trianglesOf({ positions, indices }: Triangles): Piece[] {
  const pieces: Piece[] = [];
  for (let first = 0; first < indices.length; first += 3) {
    const [origin, ...others] = [0, 1, 2].map((corner) =>
      triple((axis) => positions[3 * indices[first + corner] + axis]),
    );
    const [x, y] = others.map((corner) => triple((axis) => corner[axis] - origin[axis]));
    const normal = cross(x, y);
    const size = Math.sqrt(vec3.length(normal));
    if (size > 0)
      pieces.push({ kind: 'triangle', origin, axes: [x, y, triple((axis) => normal[axis] / size)], weight: 1 });
  }
  return pieces;
}

/** A mesh's triangles or, if there are over `most`, boxes around groups of them. */
export function piecesOfMesh(mesh: Triangles, most: number): Piece[] {
  const { positions, indices } = mesh;
  if (indices.length / 3 <= most) return trianglesOf(mesh);
  const corners = new Float32Array(3 * indices.length);
  for (let i = 0; i < corners.length; i++) corners[i] = positions[3 * indices[Math.floor(i / 3)] + (i % 3)];
  return fitBoxes(corners, { pointsPerItem: 3, most, padding: MARGIN });
}

/** Boxes around `points` of a surface, if it fills little of its `bounds`. */
export function piecesOfSurface(points: Float32Array, bounds: Box, most: number): Piece[] {
  const whole = boundingPiece(bounds);
  const boxes = fitBoxes(points, { pointsPerItem: 1, most, padding: PADDING });
  const share = boxes.reduce((total, box) => total + areaOf(box), 0) / areaOf(whole);
  return share > 0 && share < THIN_SHARE ? [...boxes, { ...whole, weight: SPARE_SHARE * share }] : [whole];
}
