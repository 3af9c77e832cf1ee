/** Each distinct shape of a scene as geometry in a program, with the mean normals that its materials ask for. */

import type { Field } from '../../field/algebra.js';
import type { Program } from '../../field/kernel/program.js';
import { closedFormGeometry, closedFormMeanNormals } from '../../geometry/closed-form.js';
import type { Geometry } from '../../geometry/geometry.js';
import { implicitGeometries } from '../../geometry/implicit/geometry.js';
import { meanNormalsOfSolid } from '../../geometry/mean-normals/of-solid.js';
import { meanNormalsOfTriangles } from '../../geometry/mean-normals/of-triangles.js';
import type { Demand } from '../../geometry/mean-normals/pyramid.js';
import { finestCellIn } from '../../geometry/mean-normals/request.js';
import type { MeanNormalSource } from '../../geometry/mean-normals/source.js';
import { displaceMesh } from '../../geometry/mesh/displace.js';
import { meshGeometry } from '../../geometry/mesh/geometry.js';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import type { Bodies } from '../../geometry/mesh/solid/bodies.js';
import { solidSurfaceOf } from '../../geometry/mesh/solid/surface.js';
import { type PartFinder, partsByField, partsByTriangle } from '../../geometry/parts.js';
import { piecesOfMesh } from '../../geometry/pieces/of-mesh.js';
import type { MeshPieces } from '../../geometry/pieces/piece.js';
import type { MeshShape, Solid } from '../../geometry/shapes/shape.js';
import { type SharedField, shareFields } from '../../geometry/shared-field.js';
import type { Transform } from '../../geometry/transform.js';
import type { ShadingContext } from '../../material/context.js';
import { usesChart } from '../../material/context.js';
import type { Work } from '../../support/work.js';
import type { Form } from './form.js';
import { isMarched } from './form.js';

/** Geometry that is stored once, and where it is used in its shape. Most shapes are one prototype, used as it is. */
interface Prototype {
  readonly geometry: Geometry;
  readonly transforms?: readonly Transform[];
  /** A mesh's triangles, if they were asked for. */
  readonly triangles?: Mesh;
  readonly parts?: PartFinder;
  readonly pieces?: MeshPieces;
  /** Those of a mesh whose inside shows. */
  readonly bodies?: Bodies;
  /** The count of its vertices whose displacement was not finite. */
  readonly nonFinite?: number;
}

export interface StoredForm {
  readonly prototypes: readonly Prototype[];
  readonly meanNormals?: MeanNormalSource;
}

/** What a form's objects need of it. */
export interface Needs {
  readonly demand?: Demand;
  readonly keepsTriangles: boolean;
  /** Whether a material follows its pieces. */
  readonly hasPieces: boolean;
  /** The length, in the form's units, past which a triangle is huge. */
  readonly hugeLength: number;
  /** For each label, whether rays get in behind it. */
  readonly showsInside: readonly boolean[];
}

interface Storing extends Needs {
  readonly program: Program;
  readonly inputs: ShadingContext;
  readonly label?: SharedField;
  /** The form's displacement or implicit field, if `sampledFieldOf` gives one. */
  readonly sampled?: SharedField;
}

/** The field that is sampled while `form` is stored. A displacement that needs its mesh's mean normals or uvs is not shared. */
function sampledFieldOf(form: Form, inputs: ShadingContext, demand?: Demand): Field | undefined {
  const { shape, displacement } = form;
  if (shape.kind === 'solid') return demand && isMarched(form) ? shape.field : undefined;
  if (!displacement || usesChart([displacement], inputs)) return undefined;
  return finestCellIn([displacement]).is(Infinity) ? displacement : undefined;
}

function storeExact(solid: Solid, { program, demand }: Storing): StoredForm {
  const { form, size } = solid.exact as NonNullable<Solid['exact']>;
  const geometry = { ...closedFormGeometry(program, form, size), bounds: solid.isEndless ? undefined : solid.bounds };
  return { prototypes: [{ geometry }], meanNormals: demand && closedFormMeanNormals(program, form, size) };
}

function* storeImplicit(
  solid: Solid,
  geometry: Geometry,
  { program, demand, sampled, label }: Storing,
): Work<StoredForm> {
  const meanNormals = demand && sampled && (yield* meanNormalsOfSolid(program, solid, sampled, demand));
  return { prototypes: [{ geometry, parts: label && partsByField(program, label) }], meanNormals };
}

function* storeMesh(shape: MeshShape, height: Field | undefined, storing: Storing): Work<StoredForm> {
  const { program, inputs, demand, sampled, showsInside } = storing;
  const isSolid = showsInside.includes(true) && !shape.keepsFaces;
  const built = [];
  for (const { build, transforms } of (isSolid && shape.merged?.()) || shape.prototypes) {
    const whole = yield* build();
    const plain = storing.hasPieces ? { ...whole, pieces: yield* piecesOfMesh(whole) } : whole;
    const { mesh: displaced, nonFinite } = height
      ? yield* displaceMesh(plain, { ...inputs, height, shared: sampled, transform: transforms?.[0] })
      : { mesh: plain, nonFinite: 0 };
    const { mesh, bodies } = isSolid ? yield* solidSurfaceOf(displaced, showsInside) : { mesh: displaced };
    const parts = mesh.labels && partsByTriangle(program, mesh.labels);
    built.push({
      mesh,
      geometry: yield* meshGeometry(program, mesh, storing.hugeLength),
      parts,
      pieces: mesh.pieces,
      bodies,
      transforms,
      nonFinite,
    });
  }
  return {
    prototypes: built.map(({ mesh, ...prototype }) => ({
      ...prototype,
      ...(storing.keepsTriangles && { triangles: mesh }),
    })),
    meanNormals: demand && (yield* meanNormalsOfTriangles(program, built, demand)),
  };
}

const paired = <Value>(forms: readonly Form[], values: readonly Value[]): Map<Form, Value> =>
  new Map(forms.map((form, i) => [form, values[i]]));

export function* storeForms(
  program: Program,
  needs: ReadonlyMap<Form, Needs>,
  inputs: ShadingContext,
): Work<Map<Form, StoredForm>> {
  const forms = [...needs.keys()];
  const implicit = forms.filter(isMarched);
  const solids = implicit.map(({ shape }) => shape as Solid);
  const geometries = paired(implicit, yield* implicitGeometries(program, solids, inputs.position));

  const fields = forms.map((form) => sampledFieldOf(form, inputs, needs.get(form)?.demand));
  const present = fields.filter((field) => field !== undefined);
  const sampledFields = paired(
    forms.filter((_, i) => fields[i]),
    yield* shareFields(present, inputs.position, inputs.normal),
  );

  const withParts = forms.filter(({ label }) => label);
  const labelFields = withParts.map(({ label }) => label as Field);
  const labels = paired(withParts, yield* shareFields(labelFields, inputs.position, inputs.normal));

  const stored = new Map<Form, StoredForm>();
  for (const [form, own] of needs) {
    const { shape, displacement } = form;
    const storing = {
      program,
      inputs,
      ...own,
      sampled: sampledFields.get(form),
      label: labels.get(form),
    };
    const geometry = geometries.get(form);
    if (shape.kind === 'mesh') stored.set(form, yield* storeMesh(shape, displacement, storing));
    else stored.set(form, geometry ? yield* storeImplicit(shape, geometry, storing) : storeExact(shape, storing));
    yield;
  }
  return stored;
}
