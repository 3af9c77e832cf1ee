import type { Transform } from '../../geometry/transform.js';
import type { ShadingContext } from '../../material/context.js';
import type { Material } from '../../material/material.js';
import { formatPath, InputError, type Path } from '../../support/input-error.js';
import type { Assets } from '../assets.js';
import { buildMaterials, type WrittenMaterial } from '../materials/build.js';
import { MaterialReader } from '../materials/read.js';
import { type Volume, VolumeReader } from '../media/read.js';
import type { Scope } from '../names/scope.js';
import { LIMITS, type ObjectData, type SceneData, UNITS } from '../schema.js';
import type { Blank } from './blanks.js';
import { blankOf } from './blanks.js';
import { copiesOf } from './copies.js';
import { checkCounts } from './counts.js';
import type { Wearer } from './dresser.js';
import { Dresser } from './dresser.js';
import { type Form, fileOf, roleOf } from './form.js';
import { FormReader, materialOf } from './shapes.js';

export interface ModelObject {
  readonly shapeName: ObjectData['shape'];
  /** Its place in the scene's `objects`, and its number among its copies. */
  readonly source: number;
  readonly copy: number;
  /** Its number among the bodies that its object is traced as, if there are several. */
  readonly body?: number;
  readonly form: Form;
  readonly material: Material;
  /** The materials of its parts, whose labels count from 1. */
  readonly partMaterials: readonly Material[];
  readonly transform: Transform;
  /** What the material with this label is cut to. */
  blankOf(label: number): Blank;
  readonly volume?: Volume;
  /** False for a volume with no material. */
  readonly hasSurface: boolean;
  readonly isCatcher?: boolean;
  readonly isHidden?: boolean;
}

export const materialsOf = ({ material, partMaterials }: ModelObject): Material[] => [material, ...partMaterials];

/** The object with one material on all its parts. */
export const wearing = (object: ModelObject, material: Material): ModelObject => ({
  ...object,
  material,
  partMaterials: object.partMaterials.map(() => material),
});

function tooManyTriangles(triangles: number, data: ObjectData, path: Path): InputError {
  const isSubdivided = Boolean((data as { subdivisions?: number }).subdivisions);
  const remedy = isSubdivided ? 'Use fewer subdivisions.' : 'Use fewer meshes, or simpler ones.';
  const reason = `this brings the scene to ${triangles} triangles, past the limit of ${LIMITS.triangles}. ${remedy}`;
  return new InputError(reason, { path: [...path, ...(isSubdivided ? ['subdivisions'] : [])] });
}

export function readObjects(
  data: SceneData,
  scope: Scope,
  inputs: ShadingContext,
  assets: Assets,
  /** The same objects at an animation's first frame. */
  first?: readonly ModelObject[],
): { objects: ModelObject[]; notices: string[] } {
  checkCounts(data);
  const materials = new MaterialReader(scope, inputs);
  const millimetres = data.units && UNITS[data.units];
  const used = new Set(materials.readDefinitions(millimetres ? 'true' : 'none'));
  const dresser = new Dresser(materials, scope.own.definitions.materials, assets, data.units);

  const forms = new FormReader(scope, inputs, assets);
  const volumes = new VolumeReader(scope, inputs.position);
  const partsOf = new Map<Form, WrittenMaterial[]>();
  const notices = new Set<string>();
  let triangles = 0;
  let count = 0;
  const written = data.objects.flatMap((object, source) => {
    const path = ['objects', source];
    const role = roleOf(object);
    if (role && object.volume)
      throw new InputError(`"${role}" is for surfaces, and this object has a volume. Leave one out.`, {
        path: [...path, role],
        isKey: true,
      });
    const formFor = forms.sharedFor(object, path);
    return Array.from(copiesOf(object), (variables, copy) => {
      const form = formFor(variables);
      const transform = forms.placementOf(object, path, form, variables);
      const earlier = first?.[count++];
      const wearer: Wearer = {
        form,
        transform,
        file: fileOf(object),
        blankOf: (label) => blankOf(form, label, transform, millimetres, earlier?.blankOf(label)),
      };
      if (!partsOf.has(form)) {
        partsOf.set(form, form.partMaterials?.map((part, i) => dresser.read(part, i + 1, wearer)) ?? []);
        if (form.shape.kind === 'mesh') triangles += form.shape.triangles;
        if (triangles > LIMITS.triangles) throw tooManyTriangles(triangles, object, path);
      }
      for (const notice of form.notices) notices.add(`${formatPath(path)}: ${notice}`);
      const reference = materialOf(object, Boolean(form.partMaterials?.length));
      const material = dresser.read({ reference, path: [...path, 'material'] }, 0, wearer);
      used.add(material);
      const volume = object.volume && volumes.read(object.volume, [...path, 'volume'], form, transform, variables);
      return {
        shapeName: object.shape,
        source,
        copy,
        form,
        material,
        transform,
        blankOf: wearer.blankOf,
        volume,
        isCatcher: object.catcher,
        isHidden: object.hidden,
        hasSurface: !volume || object.material !== undefined || Boolean(form.partMaterials?.length),
      };
    });
  });

  const built = buildMaterials([...new Set([...used, ...[...partsOf.values()].flat()])]);
  const builtParts = new Map(
    [...partsOf].map(([form, parts]) => [form, parts.map((part) => built.get(part) as Material)]),
  );
  const objects = written.map((object) => ({
    ...object,
    material: built.get(object.material) as Material,
    partMaterials: builtParts.get(object.form) as Material[],
  }));
  return { objects, notices: [...notices] };
}
