/** Small renders on a pool that is kept, against renders that each start their own. */
import { createRenderer, loadScene, type RenderOptions, render, type Scene } from 'surflet';
import { type Contest, type Reading, ratio } from './contest.js';
import { THREADS } from './processes.js';

const SCENE = 'scenes/starter.yaml';
const SMALL = { width: 64, height: 36, samples: 4 };
const RENDERS = 12;

/** The mean time of a render, once for one scene with many seeds, and once for a scene that is new each time. */
async function timeRenders(renderOne: (scene: Scene, options: RenderOptions) => Promise<unknown>): Promise<Reading> {
  const meanSeconds = async (sceneFor: (index: number) => Promise<Scene>): Promise<number> => {
    let total = 0;
    // The first render is not counted, since it warms either side.
    for (let index = 0; index <= RENDERS; index++) {
      const scene = await sceneFor(index);
      const start = performance.now();
      await renderOne(scene, { ...SMALL, seed: index });
      if (index > 0) total += performance.now() - start;
    }
    return total / RENDERS / 1000;
  };
  const kept = loadScene(SCENE);
  return {
    seconds: await meanSeconds(() => kept),
    newSceneSeconds: await meanSeconds((index) => loadScene(SCENE, { set: { 'camera.fov': 30 + index } })),
  };
}

async function warm(): Promise<Reading> {
  const renderer = createRenderer({ threads: THREADS });
  try {
    return await timeRenders(renderer.render);
  } finally {
    await renderer.close();
  }
}

export const WARM_POOL: Contest = {
  name: 'warm-pool',
  sides: { warm, cold: () => timeRenders((scene, options) => render(scene, { ...options, threads: THREADS })) },
  figures: [
    ratio('speed over a render that starts its own threads', 'seconds', { atLeast: 3 }),
    ratio('the same for a new scene each time', 'newSceneSeconds'),
  ],
};
