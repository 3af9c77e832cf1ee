/** The noise as colour and bump on an object, through the same renderer as a scene file. */

import { noiseArgument } from '../../export/texture/slice.js';
import { toLevels } from '../../io/image/levels.js';
import { CHANNELS } from '../../render/film/accumulator.js';
import { TileRenderer } from '../../render/tile-renderer.js';
import { layersFor } from '../../run/jobs/aovs.js';
import { Tiling, tileSideFor } from '../../run/schedule/tiles.js';
import { compileModel } from '../../scene/compile.js';
import { frameFor } from '../../scene/frame.js';
import { modelFrom } from '../../scene/in-memory.js';
import type { Stage } from '../settings.js';
import type { View } from './view.js';

/** Each stands on the floor at y = −8. The noise has `cells` for each of its units. */
const SHAPES: Record<Stage['shape'], { readonly object: object; readonly cells: number }> = {
  sphere: { object: { shape: 'sphere', radius: 8 }, cells: 1 },
  box: { object: { shape: 'box', size: 11.3, rotate: [0, 38, 0], translate: [0, -2.35, -4] }, cells: 1 },
  bumpy: {
    object: { shape: 'icosphere', radius: 7.7, subdivisions: 5, displace: '0.7 * improved(0.6 * p)' },
    cells: 0.5,
  },
  rounded: {
    object: {
      shape: 'superquadric',
      exponents: [0.35, 0.35],
      scale: 6.2,
      rotate: [0, 38, 0],
      translate: [0, -1.8, -3],
    },
    cells: 6.2,
  },
};

const sceneWith = (object: object, noise: string, cells: number): object => ({
  image: { width: 352, height: 352, samples: 8, integrator: 'direct' },
  camera: { position: [0, 13, 44], target: [0, -0.7, 0], fov: 26 },
  background: '#10131a',
  lights: [
    { type: 'sun', from: [-4, 5, 4], intensity: 2.9, color: '#fff3e4', angle: 6 },
    { type: 'sun', from: [1, 1.2, 3], intensity: 1.2, color: '#dbe7ff', angle: 20 },
  ],
  objects: [
    {
      ...object,
      material: {
        color: `spline(${noise}, -0.55, color("#0f2f42"), 0, color("#5d9a98"), 0.55, color("#fbf0d8"))`,
        bump: `${0.06 / cells} * ${noise}`,
        roughness: 0.35,
      },
    },
    {
      shape: 'plane',
      translate: [0, -8, 0],
      material: { color: 'mix(color("#565d6b"), color("#12151c"), smoothstep(2, 30, length(p.xz)))' },
    },
  ],
});

export const preview: View = function* ({ equalized }, { shape }) {
  const { object, cells } = SHAPES[shape];
  const noise = `noise(${noiseArgument(equalized.dimensions, `${cells} * p`)})`;
  const model = modelFrom(sceneWith(object, noise, cells), equalized);
  const { frame, region } = frameFor(model.image);
  const { scene, allocateScratch } = yield* compileModel(model, frame, layersFor([], false));
  const renderer = new TileRenderer(scene, allocateScratch(), frame.seed);
  const tiling = new Tiling(region, tileSideFor(frame.samples));
  const { width, height } = region;
  const pixels = new Float32Array(CHANNELS * width * height);
  for (let index = 0; index < tiling.count; index++)
    yield renderer.render(tiling.tileAt(index), { region, layers: [pixels] });
  return { picture: { width, height, bytes: (yield* toLevels({ width, height, pixels }, 8, false)) as Uint8Array } };
};
