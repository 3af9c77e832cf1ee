/** A scene's objects as instances: each is a prototype's geometry under a transform. */

import type { Program } from '../../field/kernel/program.js';
import type { Geometry } from '../../geometry/geometry.js';
import type { Demand } from '../../geometry/mean-normals/pyramid.js';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import type { Bodies } from '../../geometry/mesh/solid/bodies.js';
import type { Transform } from '../../geometry/transform.js';
import { nested, scalesOf, UNMOVED } from '../../geometry/transform.js';
import type { WorldObject } from '../../geometry/world.js';
import type { ShadingContext } from '../../material/context.js';
import { emitsLight, showsInside } from '../../material/material.js';
import type { Work } from '../../support/work.js';
import type { Form } from './form.js';
import type { KeptMeshes } from './kept-meshes.js';
import type { Needs } from './prototypes.js';
import { type StoredForm, storeForms } from './prototypes.js';
import { type ModelObject, materialsOf } from './read.js';
import { finestCellOn, readingOf, Stocks } from './stocks.js';

/** What each form's mean normals must serve. A form whose materials ask for none is left out. */
export function demandsOf(objects: readonly ModelObject[]): Map<Form, Demand> {
  const ofForm = new Map<Form, number>();
  for (const object of objects) {
    const { form } = object;
    const cells = materialsOf(object).map((material, label) => finestCellOn(material, () => object.blankOf(label)));
    const finestCell = Math.min(ofForm.get(form) ?? Infinity, ...cells);
    if (finestCell < Infinity) ofForm.set(form, finestCell);
  }
  const hasPyramid = ({ shape }: Form): boolean => shape.kind === 'mesh' || !(shape.exact || shape.isEndless);
  const sharers = [...ofForm.keys()].filter(hasPyramid).length;
  return new Map([...ofForm].map(([form, finestCell]) => [form, { finestCell, sharers }]));
}

export interface Instance extends Omit<WorldObject, 'material'> {
  readonly owner: ModelObject;
  /** The triangles of a mesh that emits light, or that were asked for. */
  readonly triangles?: Mesh;
  /** Those of a mesh whose inside shows. The first is that of the instance's own material. */
  readonly bodies?: Bodies;
  /** Which of its object's materials it has. */
  readonly label?: number;
  /** The address of the stock of each of those materials, or 0. */
  readonly stocks?: readonly number[];
}

/** As much of an instance as says where it is. */
export type Placed = Pick<Instance, 'owner' | 'transform'> & { readonly geometry: Pick<Geometry, 'bounds'> };

/** A sheet has none. It is known of a mesh only if its inside shows. */
export const hasInside = ({ owner, bodies }: Instance): boolean =>
  owner.form.shape.kind === 'solid' || bodies?.[0] !== undefined;

/** A print needs no mean normals, and makes its own solids. Any other use needs its materials' `demands`. */
interface Use {
  readonly demands?: ReadonlyMap<Form, Demand>;
  /** By default only an emitter's triangles are kept. */
  readonly keepsTriangles?: boolean;
  /** A length in the scene that is huge beside the camera's view. */
  readonly hugeLength?: number;
  readonly kept?: KeptMeshes;
}

function needsOf(
  objects: readonly ModelObject[],
  { demands, keepsTriangles, hugeLength = Infinity }: Use,
): Map<Form, Needs> {
  const needs = new Map<Form, Needs>();
  for (const object of objects) {
    const { form } = object;
    const known = needs.get(form);
    const materials = materialsOf(object);
    needs.set(form, {
      demand: demands?.get(form),
      hugeLength: Math.min(known?.hugeLength ?? Infinity, hugeLength / Math.max(...scalesOf(object.transform))),
      hasPieces: known?.hasPieces || (demands !== undefined && materials.some((material) => readingOf(material).piece)),
      keepsTriangles: keepsTriangles || known?.keepsTriangles || materials.some(emitsLight),
      showsInside: materials.map(
        (material, label) =>
          demands !== undefined && (known?.showsInside[label] || object.volume !== undefined || showsInside(material)),
      ),
    });
  }
  return needs;
}

/** Each instance of each prototype of `objects`, and the count of vertices whose displacement was not finite. */
export function* createInstances(
  program: Program,
  objects: readonly ModelObject[],
  inputs: ShadingContext,
  use: Use,
): Work<{ instances: Instance[]; nonFinite: number }> {
  const needs = needsOf(objects, use);
  const stored = yield* use.kept?.store(program, needs, inputs) ?? storeForms(program, needs, inputs);
  const instances: Instance[] = [];
  const stocks = new Stocks(program, inputs);
  for (const owner of objects) {
    const { form, transform } = owner;
    const { prototypes, meanNormals } = stored.get(form) as StoredForm;
    const materials = use.demands ? materialsOf(owner) : [];
    let pieceCount = 0;
    for (const { geometry, triangles, parts, pieces, bodies, transforms } of prototypes) {
      const shared = { owner, geometry, triangles, parts, bodies, meanNormals };
      const stocksAt = (inner: Transform): number[] => {
        const mesh = pieces && { pieces, transform: inner, firstNumber: pieceCount };
        pieceCount += pieces?.boxes.length ?? 0;
        return materials.map((material, label) => stocks.addressFor(material, () => owner.blankOf(label), mesh));
      };
      if (!transforms) instances.push({ ...shared, transform, stocks: stocksAt(UNMOVED) });
      for (const inner of transforms ?? []) {
        const whole = { transform, origin: inner.origin };
        instances.push({ ...shared, transform: nested(transform, inner), whole, stocks: stocksAt(inner) });
      }
    }
    yield;
  }
  const prototypes = [...stored.values()].flatMap((form) => form.prototypes);
  return { instances, nonFinite: prototypes.reduce((total, { nonFinite = 0 }) => total + nonFinite, 0) };
}

/** Those of a mesh's triangles that have `label`. */
function trianglesWith(mesh: Mesh, label: number): Mesh {
  const { indices, labels } = mesh;
  return labels ? { ...mesh, indices: indices.filter((_, corner) => labels[Math.floor(corner / 3)] === label) } : mesh;
}

/** The instances, each followed by one for each of its parts, whose owner has that part's material. */
export function withParts(instances: readonly Instance[]): Instance[] {
  const cuts = new Map<Mesh, Mesh[]>();
  return instances.flatMap((instance) => {
    const { owner, triangles } = instance;
    if (!instance.parts) return instance;
    const materials = materialsOf(owner);
    if (triangles && !cuts.has(triangles))
      cuts.set(
        triangles,
        materials.map((_, label) => trianglesWith(triangles, label)),
      );
    return materials.map((material, label) => ({
      ...instance,
      owner: { ...owner, material },
      triangles: triangles && cuts.get(triangles)?.[label],
      bodies: instance.bodies && [instance.bodies[label]],
      materialSpace: owner.form.partMaterials?.[label - 1]?.transform,
      isPart: label > 0,
      label,
    }));
  });
}
