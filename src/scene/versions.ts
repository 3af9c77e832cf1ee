/** The versions of the scene format. They differ only in their defaults, and every key works in all of them. */
import { DEFAULT_PRESET, type PresetName } from '../noise/presets.js';
import type { CausticsName } from '../render/integrators/caustics.js';
import { matchName } from '../support/names.js';
import { isMapping } from '../support/validate.js';

/** The version of a scene that states none. */
export const FIRST_VERSION = 1;
export const LATEST_VERSION = 2;

export interface Defaults {
  /** The scene's noise, and the start of any recipe in it that names no preset. */
  readonly preset: PresetName;
  /** Whether `smooth: true` keeps a mesh's flat faces flat beside a chamfer or a fillet. */
  readonly keepsFlatFaces: boolean;
  /** Whether a camera with no position and no target is fitted to the outline of a lone mesh, and not to its box. */
  readonly framesOutline: boolean;
  /** The keys of `image` whose defaults differ. */
  readonly image: { readonly caustics: CausticsName; readonly dither: boolean };
}

export const defaultsOf = (version = FIRST_VERSION): Defaults => ({
  preset: version >= 2 ? 'surface' : DEFAULT_PRESET,
  keepsFlatFaces: version >= 2,
  framesOutline: version >= 2,
  image: { caustics: version >= 2 ? 'soft' : 'sharp', dither: version >= 2 },
});

/** The version in a scene's unchecked data, if it has one. */
export function statedVersion(data: unknown): number | undefined {
  const key = isMapping(data) ? matchName('version', new Set(Object.keys(data))) : undefined;
  const stated = key === undefined ? undefined : (data as Record<string, unknown>)[key];
  return stated === undefined || stated === null ? undefined : Number(stated);
}

export const VERSION_HINT = `it has no "version", so it is read as version ${FIRST_VERSION}. Add "version: ${LATEST_VERSION}" for newer defaults, such as the faster "surface" noise.`;
