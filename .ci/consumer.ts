/** A user's program, which `package` compiles against the installed types and then runs. */
import { analyze, createNoise, loadScene, render, writeImage } from 'surflet';
import { createNoise as createAlone } from 'surflet/noise';

const value: number = createNoise({ preset: 'xor', seed: 7 }).at(0.3, 0.4, 0.5);
if (value !== createAlone({ preset: 'xor', seed: 7 }).at(0.3, 0.4, 0.5)) throw new Error('The two entries disagree.');

// @ts-expect-error: types that had decayed to `any` would let this through.
export const misuse = (): unknown => analyze('improved', { cells: 'many' });

await writeImage(await render(await loadScene('scene.yaml'), { width: 32 }), 'typed.png');
