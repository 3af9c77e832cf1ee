/** The code that is built from the fields of a scene's materials. */
import { type Field, float } from '../../field/algebra.js';
import { partsOf } from '../../field/kernel/signature.js';
import { buildShared } from '../../field/templates.js';
import { Vector } from '../../field/vector.js';
import { finestCellIn } from '../../geometry/mean-normals/request.js';
import {
  defineMaterial,
  isConstant,
  isPlain,
  type Material,
  type MaterialFields,
  type SurfaceInputs,
} from '../../render/material.js';
import { finish } from '../../support/work.js';
import { checkedFilter } from '../size.js';
import type { WrittenMaterial } from './read.js';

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
