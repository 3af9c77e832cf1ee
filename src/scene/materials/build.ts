/** The code that is built from the fields of a scene's materials. */
import { type Field, float } from '../../field/algebra.js';
import { partsOf } from '../../field/kernel/signature.js';
import { buildShared } from '../../field/templates.js';
import { Vector } from '../../field/vector.js';
import { finestCellIn } from '../../geometry/mean-normals/request.js';
import {
  defineMaterial,
  definePermeability,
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
function rootsOf(fields: MaterialFields): Field[] {
  const { color, emission, subsurface, bump, roughness, specular, metallic, transmission, opacity } = fields;
  const properties = [color, emission, subsurface, roughness, specular, metallic, transmission, opacity];
  const varyingParts = (value: Field | Vector): Field[] =>
    (partsOf(value) as Field[]).map((part) => (isConstant(value) ? float(0) : part));
  return [bump, ...properties.flatMap(varyingParts)];
}

function fieldsFrom([bump, ...properties]: readonly Field[]): MaterialFields {
  const color = Vector.of(properties.splice(0, 3));
  const emission = Vector.of(properties.splice(0, 3));
  const subsurface = Vector.of(properties.splice(0, 3));
  const [roughness, specular, metallic, transmission, opacity] = properties;
  const constants = { ior: float(0), absorption: Vector.all(0) };
  return { color, emission, subsurface, bump, roughness, specular, metallic, transmission, opacity, ...constants };
}

export function filterOf(
  fields: MaterialFields,
  { isGlass, path }: Omit<WrittenMaterial, 'fields'>,
): (field: Field) => Field {
  const { color, emission, subsurface, bump, roughness, specular, metallic, transmission, opacity } = fields;
  const uses = {
    linear: emission.parts,
    clamped: [...color.parts, opacity],
    // Glass tints a ray at each of its two surfaces.
    nonlinear: [roughness, specular, metallic, transmission, ...subsurface.parts, ...(isGlass ? color.parts : [])],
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
    const fields = fieldsFrom(filtered);
    const code = {
      procedure: defineMaterial(fields, inputs, buffer),
      permeability: definePermeability(fields, inputs, buffer),
    };
    return { code, figures: [finestCellIn(filtered)] };
  });
  const specializations = finish(building);
  const materials = new Map<WrittenMaterial, Material>(written.map((material) => [material, material.fields]));
  for (const [i, { material }] of graphs.entries()) {
    const { code, constants, figures } = specializations[i];
    materials.set(material, { ...material.fields, code: { ...code, constants, finestCell: figures[0] } });
  }
  return materials;
}
