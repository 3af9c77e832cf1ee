/** Each object's shape as geometry in a program, with the mean normals that its material asks for. */
import type { Program } from '../field/kernel/program.js';
import { closedFormGeometry, closedFormMeanNormals } from '../geometry/closed-form.js';
import type { Geometry } from '../geometry/geometry.js';
import { implicitGeometry } from '../geometry/implicit/geometry.js';
import { meanNormalsOfSolid } from '../geometry/mean-normals/of-solid.js';
import { meanNormalsOfTriangles } from '../geometry/mean-normals/of-triangles.js';
import type { Demand } from '../geometry/mean-normals/pyramid.js';
import type { MeanNormalSource } from '../geometry/mean-normals/source.js';
import { displaceMesh } from '../geometry/mesh/displace.js';
import { meshGeometry } from '../geometry/mesh/geometry.js';
import { nested, type Placement } from '../geometry/placement.js';
import type { Solid } from '../geometry/shapes/shape.js';
import type { WorldObject } from '../geometry/world.js';
import { finestCellOf, type Material, type SurfaceInputs } from '../render/material.js';
import type { Work } from '../support/work.js';
import type { ModelObject } from './model.js';
import type { Form } from './shapes.js';

/** One stored piece of a shape, and where it is used in that shape. Most shapes are one piece, used as it is. */
interface Piece {
  readonly geometry: Geometry;
  readonly placements?: readonly Placement[];
  readonly nonFinite?: number;
}

interface StoredForm {
  readonly pieces: readonly Piece[];
  readonly meanNormals?: MeanNormalSource;
}

/** For each form whose materials ask for mean normals. */
export function demandsOf(objects: readonly ModelObject[]): Map<Form, Demand> {
  const materials = [...new Set(objects.map(({ material }) => material))];
  const ofMaterial = new Map<Material, number>(materials.map((material) => [material, finestCellOf(material)]));
  const ofForm = new Map<Form, number>();
  for (const { form, material } of objects) {
    const finestCell = Math.min(ofForm.get(form) ?? Infinity, ofMaterial.get(material) as number);
    if (finestCell < Infinity) ofForm.set(form, finestCell);
  }
  const hasPyramid = ({ shape }: Form): boolean => shape.kind === 'mesh' || !(shape.exact || shape.isEndless);
  const sharers = [...ofForm.keys()].filter(hasPyramid).length;
  return new Map([...ofForm].map(([form, finestCell]) => [form, { finestCell, sharers }]));
}

function* storeSolid(program: Program, solid: Solid, { position }: SurfaceInputs, demand?: Demand): Work<StoredForm> {
  if (!solid.exact) {
    const pieces = [{ geometry: implicitGeometry(program, solid, position) }];
    return { pieces, meanNormals: demand && (yield* meanNormalsOfSolid(program, solid, position, demand)) };
  }
  const { form, size } = solid.exact;
  const bounds = solid.isEndless ? undefined : solid.bounds;
  const pieces = [{ geometry: { ...closedFormGeometry(program, form, size), bounds } }];
  return { pieces, meanNormals: demand && closedFormMeanNormals(program, form, size) };
}

function* storeForm(
  program: Program,
  { shape, displacement }: Form,
  inputs: SurfaceInputs,
  demand?: Demand,
): Work<StoredForm> {
  if (shape.kind === 'solid') return yield* storeSolid(program, shape, inputs, demand);
  const pieces = [];
  for (const { build, placements } of shape.pieces) {
    const plain = yield* build();
    const { mesh, nonFinite } = displacement
      ? yield* displaceMesh(plain, { ...inputs, height: displacement, placement: placements?.[0] })
      : { mesh: plain, nonFinite: 0 };
    pieces.push({ mesh, geometry: yield* meshGeometry(program, mesh), placements, nonFinite });
  }
  return {
    pieces: pieces.map(({ mesh: _, ...piece }) => piece),
    meanNormals: demand && (yield* meanNormalsOfTriangles(program, pieces, demand)),
  };
}

export interface PlacedPiece extends Omit<WorldObject, 'material'> {
  readonly owner: ModelObject;
}

/** Each use of each piece of `objects`, and the count of vertices whose displacement was not finite. */
export function* placePieces(
  program: Program,
  objects: readonly ModelObject[],
  inputs: SurfaceInputs,
  demands: ReadonlyMap<Form, Demand> = new Map(),
): Work<{ placed: PlacedPiece[]; nonFinite: number }> {
  const stored = new Map<Form, StoredForm>();
  const placed: PlacedPiece[] = [];
  for (const owner of objects) {
    const { form, placement } = owner;
    if (!stored.has(form)) stored.set(form, yield* storeForm(program, form, inputs, demands.get(form)));
    const { pieces, meanNormals } = stored.get(form) as StoredForm;
    for (const { geometry, placements } of pieces) {
      if (!placements) placed.push({ owner, geometry, meanNormals, placement });
      for (const inner of placements ?? []) {
        const whole = { placement, origin: inner.origin };
        placed.push({ owner, geometry, meanNormals, placement: nested(placement, inner), whole });
      }
    }
    yield;
  }
  const pieces = [...stored.values()].flatMap((form) => form.pieces);
  return { placed, nonFinite: pieces.reduce((total, { nonFinite = 0 }) => total + nonFinite, 0) };
}
