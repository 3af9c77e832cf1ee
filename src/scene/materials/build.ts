/** The code that is built from the fields of a scene's materials. */

import { type Field, float } from '../../field/algebra.js';
import { buildShared } from '../../field/templates.js';
import { Vector } from '../../field/vector.js';
import { finestCellIn } from '../../geometry/mean-normals/request.js';
import { allFieldsOf, isConstant, isGlass, type Material } from '../../material/material.js';
import { defineMaterial, needsCode } from '../../material/procedure.js';
import { mapProperties } from '../../material/properties.js';
import { coordinatesIn } from '../../material/space.js';
import { usesOf } from '../../material/surface.js';
import type { Path } from '../../support/input-error.js';
import { finish } from '../../support/work.js';
import { checkedFilter } from '../size.js';

export interface WrittenMaterial {
  readonly material: Material;
  readonly path: Path;
}

/** A material's fields in one list. A constant property is no part of its code, so 0 stands in for it. */
function rootsOf(material: Material): Field[] {
  const varying = mapProperties(material, (part, { stage }, name) =>
    stage !== 'bump' && isConstant(material[name]) ? float(0) : part,
  );
  return [...allFieldsOf(varying), ...material.bumpLean.parts];
}

function withRoots(material: Material, roots: readonly Field[]): Material {
  let next = 0;
  return { ...mapProperties(material, () => roots[next++]), bumpLean: Vector.of(roots.slice(next)) };
}

/** Filters each material's noises and defines its procedure, once for all that differ only in their constants. */
export function buildMaterials(written: readonly WrittenMaterial[]): Map<WrittenMaterial, Material> {
  const graphs = written
    .filter(({ material }) => needsCode(material))
    .map((own) => ({ own, roots: rootsOf(own.material) }))
    .map((graph) => ({ ...graph, variant: `${isGlass(graph.own.material)} ${coordinatesIn(graph.roots)}` }));
  const building = buildShared(graphs, (roots, { own: { material, path } }, buffer) => {
    const filtered = roots.map(checkedFilter(usesOf(withRoots(material, roots), isGlass(material)), path));
    return {
      code: defineMaterial(withRoots(material, filtered), buffer),
      figures: [finestCellIn(filtered), finestCellIn(filtered, true)],
    };
  });
  const specializations = finish(building);
  const materials = new Map(written.map((own) => [own, own.material]));
  for (const [i, { own }] of graphs.entries()) {
    const { code, constants, figures } = specializations[i];
    materials.set(own, {
      ...own.material,
      code: { ...code, constants, finestCell: figures[0], finestCellInStock: figures[1] },
    });
  }
  return materials;
}

/** One material with its code. */
export const compiled = (material: Material): Material =>
  [...buildMaterials([{ material, path: ['material'] }]).values()][0];
