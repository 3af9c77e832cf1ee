/** The noise as colour and bump on a sphere, through the same renderer as a scene file. */
import { toLevels } from '../../formats/image/levels.js';
import { layersFor } from '../../jobs/aovs.js';
import { CHANNELS } from '../../render/film/accumulator.js';
import { TileRenderer } from '../../render/tile-renderer.js';
import { compileModel } from '../../scene/compile.js';
import { frameFor } from '../../scene/frame.js';
import { buildModel } from '../../scene/model.js';
import { sceneSchema } from '../../scene/schema.js';
import { Scope } from '../../scene/scope.js';
import { Tiling, tileSideFor } from '../../schedule/tiles.js';
import { validate } from '../../support/validate.js';
import { noiseArgument } from '../../texture/slice.js';
import type { View } from './view.js';

const sceneWith = (noise: string): object => ({
  image: { width: 352, height: 352, samples: 8, integrator: 'direct' },
  camera: { position: [0, 13, 44], target: [0, -0.7, 0], fov: 26 },
  background: '#10131a',
  lights: [
    { type: 'sun', from: [-4, 5, 4], intensity: 2.9, color: '#fff3e4', angle: 6 },
    { type: 'sun', from: [1, 1.2, 3], intensity: 1.2, color: '#dbe7ff', angle: 20 },
  ],
  objects: [
    {
      shape: 'sphere',
      radius: 8,
      material: {
        color: `spline(${noise}, -0.55, color("#0f2f42"), 0, color("#5d9a98"), 0.55, color("#fbf0d8"))`,
        bump: `0.06 * ${noise}`,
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

export const sphere: View = function* ({ equalized }) {
  const data = validate(sceneSchema, sceneWith(`noise(${noiseArgument(equalized.dimensions)})`));
  const model = buildModel(data, new Scope(data, equalized), { meshes: new Map() });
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
