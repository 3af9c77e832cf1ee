/** A scene's objects as instances: each is a prototype's geometry under a transform. */
import type { Program } from '../field/kernel/program.js';
import type { Demand } from '../geometry/mean-normals/pyramid.js';
import type { Triangles } from '../geometry/mesh/mesh.js';
import { nested } from '../geometry/transform.js';
import type { WorldObject } from '../geometry/world.js';
import { emitsLight, type SurfaceInputs } from '../render/material.js';
import type { Work } from '../support/work.js';
import type { ModelObject } from './model.js';
import { type StoredForm, storeForms } from './prototypes.js';
import type { Form } from './shapes.js';

/** What each form's mean normals must serve. A form whose materials ask for none is left out. */
export function demandsOf(objects: readonly ModelObject[]): Map<Form, Demand> {
  const ofForm = new Map<Form, number>();
  for (const { form, material } of objects) {
    const finestCell = Math.min(ofForm.get(form) ?? Infinity, material.code?.finestCell ?? Infinity);
    if (finestCell < Infinity) ofForm.set(form, finestCell);
  }
  const hasPyramid = ({ shape }: Form): boolean => shape.kind === 'mesh' || !(shape.exact || shape.isEndless);
  const sharers = [...ofForm.keys()].filter(hasPyramid).length;
  return new Map([...ofForm].map(([form, finestCell]) => [form, { finestCell, sharers }]));
}

export interface Instance extends Omit<WorldObject, 'material'> {
  readonly owner: ModelObject;
  /** The triangles of a mesh that emits light. */
  readonly triangles?: Triangles;
}

/** Each instance of each prototype of `objects`, and the count of vertices whose displacement was not finite. */
export function* createInstances(
  program: Program,
  objects: readonly ModelObject[],
  inputs: SurfaceInputs,
  demands: ReadonlyMap<Form, Demand> = new Map(),
): Work<{ instances: Instance[]; nonFinite: number }> {
  const emissive = new Set(objects.filter(({ material }) => emitsLight(material)).map(({ form }) => form));
  const stored = yield* storeForms(program, [...new Set(objects.map(({ form }) => form))], inputs, demands, emissive);
  const instances: Instance[] = [];
  for (const owner of objects) {
    const { form, transform } = owner;
    const { prototypes, meanNormals } = stored.get(form) as StoredForm;
    for (const { geometry, triangles, transforms } of prototypes) {
      if (!transforms) instances.push({ owner, geometry, triangles, meanNormals, transform });
      for (const inner of transforms ?? []) {
        const whole = { transform, origin: inner.origin };
        instances.push({ owner, geometry, triangles, meanNormals, transform: nested(transform, inner), whole });
      }
    }
    yield;
  }
  const prototypes = [...stored.values()].flatMap((form) => form.prototypes);
  return { instances, nonFinite: prototypes.reduce((total, { nonFinite = 0 }) => total + nonFinite, 0) };
}
