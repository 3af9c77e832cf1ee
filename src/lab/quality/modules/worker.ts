/** The thread in which a user's module runs. It measures and renders with the same code as a built-in noise has. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { foreignRecipe, type NoiseFunction } from '../../../noise/families/foreign.js';
import type { FullRecipe } from '../../../noise/recipe.js';
import { compileRequest } from '../../../run/schedule/threads.js';
import runTask from '../../../run/schedule/worker.js';
import type { AssetCache } from '../../../scene/assets.js';
import type { Manifest } from '../../../scene/bundle.js';
import { sceneFromManifest } from '../../../scene/load.js';
import type { Scene } from '../../../scene/scene.js';
import { InputError } from '../../../support/input-error.js';
import { lazy } from '../../../support/lazy.js';
import { finish } from '../../../support/work.js';
import { costOf } from '../cost.js';
import { examineRecipe } from '../examine-noise.js';
import { subjectOfFunction } from '../subject.js';
import { loadModule } from './load.js';
import type { PackedScene, Reply, Request, Services, Setup } from './messages.js';
import { MODULE_KEYS } from './stand-in.js';

const setup: Setup = workerData;
const port = parentPort as MessagePort;
const assets: AssetCache = new Map();
let noise: NoiseFunction;
let serial = 0;

const ownRecipe = lazy(() => foreignRecipe(noise));

const recipeFor = (standIn: FullRecipe): FullRecipe => ({
  ...ownRecipe(),
  ...Object.fromEntries(MODULE_KEYS.map((key) => [key, standIn[key]])),
  isCentered: standIn.isCentered,
});

async function unpack({ manifest, contents, clock }: PackedScene): Promise<Scene> {
  const plan: Manifest = JSON.parse(manifest);
  const files = new Map([...contents].map(([hash, bytes]) => [hash, Buffer.from(bytes)]));
  return (await sceneFromManifest({ ...plan, noise: plan.noise && recipeFor(plan.noise) }, files, assets)).at(clock);
}

const services: Services = {
  async load() {
    noise = await loadModule(setup);
  },
  cost: async () => finish(costOf(subjectOfFunction(noise))),
  async examine(recipe, sampling, packed) {
    const surface = packed && (await unpack(packed));
    return finish(examineRecipe(recipeFor(recipe), { ...sampling, surface }));
  },
  async fill(packed, request, framebuffer) {
    const { scene, allocateScratch, nonFiniteVertices } = await compileRequest({
      ...request,
      scene: await unpack(packed),
    });
    const { seed } = request.frame;
    runTask({ scene, serial: serial++, seed, framebuffer, scratch: allocateScratch(), turns: new Int32Array(1) });
    return nonFiniteVertices;
  },
};

async function replyTo({ service, values }: Request): Promise<Reply> {
  try {
    return { result: await (services[service] as (...given: readonly unknown[]) => unknown)(...values) };
  } catch (error) {
    return error instanceof InputError
      ? { reason: error.reason, blame: error.blame }
      : { reason: (error as Error).message };
  }
}

port.on('message', async (request: Request) => port.postMessage(await replyTo(request)));
