/** The coat and the sheen of a baked piece. glTF gets them as factors, so each must be the same all over it. */
import type { GltfMaterial } from '../../io/mesh/write-gltf.js';
import { fieldsOf, type Material } from '../../material/material.js';
import { clamped, type PropertyName } from '../../material/properties.js';

function evenValues(materials: readonly Material[], names: readonly PropertyName[]): number[] | undefined {
  const [first, ...others] = materials.map((material) =>
    names.flatMap((name) => fieldsOf(clamped(material)[name]).map(({ constant }) => constant ?? Number.NaN)),
  );
  return first[0] > 0 && [first, ...others].every((values) => values.every((value, i) => value === first[i]))
    ? first
    : undefined;
}

export function finishOf(materials: readonly Material[]): Pick<GltfMaterial, 'coat' | 'sheen'> {
  const coat = evenValues(materials, ['coat', 'coatRoughness']);
  const sheen = evenValues(materials, ['sheen', 'sheenRoughness', 'sheenColor']);
  return {
    coat: coat && { weight: coat[0], roughness: coat[1] },
    sheen: sheen && { color: [sheen[0] * sheen[2], sheen[0] * sheen[3], sheen[0] * sheen[4]], roughness: sheen[1] },
  };
}

/** The lobes that the materials have, and that a bake leaves out. */
export function lostLobes(materials: readonly Material[]): string[] {
  const kept: Partial<Record<PropertyName, unknown>> = finishOf(materials);
  return (['coat', 'sheen', 'anisotropy'] as const).filter(
    (name) => !kept[name] && materials.some((material) => !material[name].is(0)),
  );
}
