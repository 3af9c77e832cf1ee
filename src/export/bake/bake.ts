import type { SceneDescription } from '../../scene/description.js';
import type { Scene } from '../../scene/scene.js';
import { takeOptions } from '../../support/options.js';
import { BAKE_OPTIONS, type BakeOptions } from './options.js';

export interface Baked {
  /** The contents of the model's file. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The files that were written: the model, and then any maps. */
  readonly files: readonly string[];
  /** In all, with every copy. */
  readonly triangles: number;
  /** The side of the maps in texels, if it has any. */
  readonly size?: number;
  /** The texels and vertices at which an expression was NaN or infinite. */
  readonly nonFiniteSamples: number;
}

/**
 * Turns a scene's objects, or a mesh file, into a textured GLB or a bare mesh. Its libraries load only when it is called.
 * @throws InputError for an endless or empty shape, a size past a limit, or an output that cannot be written.
 */
export async function bake(source: string | URL | SceneDescription | Scene, given: BakeOptions = {}): Promise<Baked> {
  const options = takeOptions('bake', given, BAKE_OPTIONS, ['interruptible']);
  return (await import('./job.js')).runBake(source, options);
}
