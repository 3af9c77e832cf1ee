import type { SceneDescription } from '../../scene/description.js';
import type { Scene } from '../../scene/scene.js';
import { takeOptions } from '../../support/options.js';
import { BAKE_OPTIONS, type Baked, type BakeOptions } from './options.js';

/**
 * Turns a scene's objects, or a mesh file, into a textured GLB or a bare mesh. Its libraries load only when it is called.
 * @throws InputError for an endless or empty shape, a size past a limit, or an output that cannot be written.
 */
export async function bake(source: string | URL | SceneDescription | Scene, given: BakeOptions = {}): Promise<Baked> {
  const options = takeOptions('bake', given, BAKE_OPTIONS, ['interruptible', 'isOutputDefault']);
  return (await import('./job.js')).runBake(source, options);
}
