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
import type { Solid } from '../geometry/shapes/shape.js';
import { nested, type Transform } from '../geometry/transform.js';
import type { WorldObject } from '../geometry/world.js';
import { finestCellOf, type Material, type SurfaceInputs } from '../render/material.js';
import type { Work } from '../support/work.js';
import type { ModelObject } from './model.js';
import type { Form } from './shapes.js';

/** One stored piece of a shape, and where it is used in that shape. Most shapes are one piece, used as it is. */
interface Prototype {
  readonly geometry: Geometry;
  readonly transforms?: readonly Transform[];
  readonly nonFinite?: number;
}

interface StoredForm {
  readonly prototypes: readonly Prototype[];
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
    const prototypes = [{ geometry: implicitGeometry(program, solid, position) }];
    return { prototypes, meanNormals: demand && (yield* meanNormalsOfSolid(program, solid, position, demand)) };
  }
  const { form, size } = solid.exact;
  const bounds = solid.isEndless ? undefined : solid.bounds;
  const prototypes = [{ geometry: { ...closedFormGeometry(program, form, size), bounds } }];
  return { prototypes, meanNormals: demand && closedFormMeanNormals(program, form, size) };
}

function* storeForm(
  program: Program,
  { shape, displacement }: Form,
  inputs: SurfaceInputs,
  demand?: Demand,
): Work<StoredForm> {
  if (shape.kind === 'solid') return yield* storeSolid(program, shape, inputs, demand);
  const prototypes = [];
  for (const { build, transforms } of shape.prototypes) {
    const plain = yield* build();
    const { mesh, nonFinite } = displacement
      ? yield* displaceMesh(plain, { ...inputs, height: displacement, transform: transforms?.[0] })
      : { mesh: plain, nonFinite: 0 };
    prototypes.push({ mesh, geometry: yield* meshGeometry(program, mesh), transforms, nonFinite });
  }
  return {
    prototypes: prototypes.map(({ mesh: _, ...piece }) => piece),
    meanNormals: demand && (yield* meanNormalsOfTriangles(program, prototypes, demand)),
  };
}

export interface Instance extends Omit<WorldObject, 'material'> {
  readonly owner: ModelObject;
}

/** Each use of each piece of `objects`, and the count of vertices whose displacement was not finite. */
export function* createInstances(
  program: Program,
  objects: readonly ModelObject[],
  inputs: SurfaceInputs,
  demands: ReadonlyMap<Form, Demand> = new Map(),
): Work<{ instances: Instance[]; nonFinite: number }> {
  const stored = new Map<Form, StoredForm>();
  const instances: Instance[] = [];
  for (const owner of objects) {
    const { form, transform } = owner;
    if (!stored.has(form)) stored.set(form, yield* storeForm(program, form, inputs, demands.get(form)));
    const { prototypes, meanNormals } = stored.get(form) as StoredForm;
    for (const { geometry, transforms } of prototypes) {
      if (!transforms) instances.push({ owner, geometry, meanNormals, transform });
      for (const inner of transforms ?? []) {
        const whole = { transform, origin: inner.origin };
        instances.push({ owner, geometry, meanNormals, transform: nested(transform, inner), whole });
      }
    }
    yield;
  }
  const prototypes = [...stored.values()].flatMap((form) => form.prototypes);
  return { instances, nonFinite: prototypes.reduce((total, { nonFinite = 0 }) => total + nonFinite, 0) };
}
