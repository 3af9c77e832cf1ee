/** Decodes the textures that a model's materials look up, and no others. */
import { picturesIn } from '../../field/picture/picture.js';
import { allFieldsOf } from '../../material/material.js';
import { InputError } from '../../support/input-error.js';
import type { Assets } from '../assets.js';
import type { Model } from '../model.js';
import { materialsOf } from '../objects/read.js';
import { LIMITS } from '../schema.js';

/** Returns a warning for each thing that a mesh names for its look, and that cannot be had. */
export async function decodeTextures(
  { objects }: Model,
  { meshes, textures = new Map() }: Assets,
  file: string,
): Promise<string[]> {
  if (textures.size === 0) return [];
  const materials = new Set(objects.flatMap(materialsOf));
  const used = new Set([...picturesIn([...materials].flatMap(allFieldsOf))].map(({ texels }) => texels));
  const total = [...used].reduce((count, { format }) => count + format.width * format.height, 0);
  if (total > LIMITS.texels)
    throw new InputError(
      `its textures come to ${total} pixels, past the limit of ${LIMITS.texels}. Use smaller ones.`,
      { file },
    );
  const warnings: string[] = [];
  for (const [name, own] of textures) {
    await own.decode(used);
    const reasons = [...(meshes.get(name) ?? []).flatMap((part) => part.warnings ?? []), ...own.warnings()];
    warnings.push(...reasons.map((reason) => `${name}: ${reason}`));
  }
  return warnings;
}
