/** A user's program, which `package` compiles against the installed types and then runs. */
import {
  analyze,
  createNoise,
  createRenderer,
  encodeImage,
  loadScene,
  render,
  type SceneDescription,
  writeImage,
} from 'surflet';
import { createNoise as createAlone } from 'surflet/noise';

const value: number = createNoise({ preset: 'xor', seed: 7 }).at(0.3, 0.4, 0.5);
if (value !== createAlone({ preset: 'xor', seed: 7 }).at(0.3, 0.4, 0.5)) throw new Error('The two entries disagree.');

// @ts-expect-error: types that had decayed to `any` would let this through.
export const misuse = (): unknown => analyze('improved', { cells: 'many' });

await writeImage(await render(await loadScene('scene.yaml'), { width: 32 }), 'typed.png');

const ring: SceneDescription = {
  version: 2,
  objects: [{ shape: 'torus', tube: 0.3, material: { color: [1, 'p.x', 0] } }],
};
// @ts-expect-error: only a torus has a tube.
export const ball: SceneDescription = { objects: [{ shape: 'sphere', tube: 0.3 }] };

const renderer = createRenderer({ threads: 1 });
const png: Uint8Array = await encodeImage(await renderer.render(await loadScene(ring), { width: 32 }), 'png');
await renderer.close();
if (png[1] !== 'P'.charCodeAt(0)) throw new Error('That is no PNG.');
