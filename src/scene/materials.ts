/** A scene's materials: their fields as written, and then the code that is built from those. */
import { type Field, float } from '../field/algebra.js';
import { partsOf } from '../field/kernel/signature.js';
import { buildShared } from '../field/templates.js';
import { Vector } from '../field/vector.js';
import { finestCellIn } from '../geometry/mean-normals/request.js';
import {
  defineMaterial,
  isConstant,
  isPlain,
  type Material,
  type MaterialFields,
  type SurfaceInputs,
} from '../render/material.js';
import type { Path } from '../support/input-error.js';
import { finish } from '../support/work.js';
import type { MaterialData } from './schema.js';
import { checkedFilter, checkSize, type Reader } from './scope.js';

const DEFAULT_COLOR = 0.8;
const DEFAULT_ROUGHNESS = 0.4;
const DEFAULT_IOR = 1.5;

export interface WrittenMaterial {
  readonly fields: MaterialFields;
  readonly path: Path;
  readonly isGlass: boolean;
}

export function readMaterial(data: MaterialData, path: Path, reader: Reader): WrittenMaterial {
  const scalar = (key: 'bump' | 'roughness' | 'specular' | 'metallic' | 'transmission', otherwise: number): Field =>
    reader.scalar(data[key] ?? otherwise, [...path, key]);
  const transmission = scalar('transmission', 0);
  const isGlass = !transmission.is(0);
  const fields = {
    color: reader.color(data.color ?? (isGlass ? 1 : data.emission === undefined ? DEFAULT_COLOR : 0), [
      ...path,
      'color',
    ]),
    emission: reader.color(data.emission ?? 0, [...path, 'emission']),
    bump: scalar('bump', 0),
    roughness: scalar('roughness', isGlass ? 0 : DEFAULT_ROUGHNESS),
    // Setting a property of the gloss asks for gloss.
    specular: scalar('specular', data.roughness === undefined && data.ior === undefined ? 0 : 1),
    metallic: scalar('metallic', 0),
    transmission,
    ior: float(data.ior ?? DEFAULT_IOR),
  };
  checkSize(Object.values(fields).flatMap(partsOf) as Field[], path);
  return { fields, path, isGlass };
}

/** The fields of a material in one list. A constant property is no part of its code, so 0 stands in for it. */
function rootsOf({ color, emission, bump, roughness, specular, metallic, transmission }: MaterialFields): Field[] {
  const properties = [color, emission, roughness, specular, metallic, transmission];
  const varyingParts = (value: Field | Vector): Field[] =>
    (partsOf(value) as Field[]).map((part) => (isConstant(value) ? float(0) : part));
  return [bump, ...properties.flatMap(varyingParts)];
}

function fieldsFrom([bump, ...properties]: readonly Field[]): MaterialFields {
  const color = Vector.of(properties.splice(0, 3));
  const emission = Vector.of(properties.splice(0, 3));
  const [roughness, specular, metallic, transmission] = properties;
  return { color, emission, bump, roughness, specular, metallic, transmission, ior: float(0) };
}

function filterOf(fields: MaterialFields, { isGlass, path }: WrittenMaterial): (field: Field) => Field {
  const { color, emission, bump, roughness, specular, metallic, transmission } = fields;
  const uses = {
    linear: emission.parts,
    clamped: color.parts,
    // Glass tints a ray at each of its two surfaces.
    nonlinear: [roughness, specular, metallic, transmission, ...(isGlass ? color.parts : [])],
    heights: [bump],
  };
  return checkedFilter(uses, path);
}

/** Filters each material's noises and defines its procedure, once for all that differ only in their constants. */
export function buildMaterials(
  written: readonly WrittenMaterial[],
  inputs: SurfaceInputs,
): Map<WrittenMaterial, Material> {
  const graphs = written
    .filter(({ fields }) => !isPlain(fields))
    .map((material) => ({ material, roots: rootsOf(material.fields), variant: `${material.isGlass}` }));
  const building = buildShared(graphs, (roots, { material }, buffer) => {
    const filtered = roots.map(filterOf(fieldsFrom(roots), material));
    return { code: defineMaterial(fieldsFrom(filtered), inputs, buffer), figures: [finestCellIn(filtered)] };
  });
  const specializations = finish(building);
  const materials = new Map<WrittenMaterial, Material>(written.map((material) => [material, material.fields]));
  for (const [i, { material }] of graphs.entries()) {
    const { code: procedure, constants, figures } = specializations[i];
    materials.set(material, { ...material.fields, code: { procedure, constants, finestCell: figures[0] } });
  }
  return materials;
}
