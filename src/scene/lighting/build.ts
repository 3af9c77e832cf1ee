/** Everything in a model that gives light, as the renderer's `Light`s and `Sky`. */
import type { Program } from '../../field/kernel/program.js';
import type { Triple } from '../../field/vector.js';
import { isBlack } from '../../material/lobes/bsdf.js';
import type { Integrator } from '../../render/integrators/integrator.js';
import { EveryLight } from '../../render/lighting/analytic/every.js';
import { PickedLights } from '../../render/lighting/analytic/picked.js';
import { type AnalyticLight, isNearLight } from '../../render/lighting/analytic/table.js';
import { EmissiveObjects } from '../../render/lighting/emitters/index.js';
import { LIGHT_DIMENSION, type Light, type Lighting } from '../../render/lighting/light.js';
import { evenSky, peakedSky } from '../../render/lighting/sky/expression.js';
import { EnvironmentLight } from '../../render/lighting/sky/image.js';
import type { Work } from '../../support/work.js';
import type { Model } from '../model.js';
import type { Instance } from '../objects/instances.js';
import { emitterPieces } from './emitter-pieces.js';

interface Setting {
  readonly instances: readonly Instance[];
  readonly integrator: Integrator;
  /** Takes a point of the scene to the world that rays are traced in. */
  moved(point: Triple): Triple;
}

/** Up to this many suns, and this many other lights, are each sampled at every hit. */
const MOST_UNPICKED = 16;

function* analyticLights(program: Program, all: readonly AnalyticLight[], mayPick: boolean): Work<Light[]> {
  const groups = [true, false].map((isNear) => all.filter((light) => isNearLight(light) === isNear));
  const many = groups.filter((group) => mayPick && group.length > MOST_UNPICKED);
  const picked = new Set(many.flat());
  const few = all.filter((light) => !picked.has(light));
  const lights: Light[] = [new EveryLight(program.arena, few, LIGHT_DIMENSION.firstAnalytic)];
  for (const group of many)
    lights.push(yield* PickedLights.build(program, group, lights[lights.length - 1].dimensions));
  return lights;
}

/** `emitters` are the instances that are sampled as lights. */
export function* lightingFor(
  program: Program,
  model: Model,
  { instances, integrator, moved }: Setting,
): Work<{ lighting: Lighting; emitters: ReadonlySet<Instance> }> {
  const analytic = model.lights.map((light) => (isNearLight(light) ? { ...light, place: moved(light.place) } : light));
  const lights = yield* analyticLights(program, analytic, integrator.scattersRays);
  const hasMedium = model.fog !== undefined || model.objects.some(({ volume }) => volume);
  const isGathered = integrator.scattersRays && (hasMedium || instances.some(({ owner }) => !isBlack(owner.material)));

  const { background, inputs } = model;
  const image = model.sky && new EnvironmentLight(model.sky);
  const sampledSky = isGathered ? (image ?? (yield* peakedSky(background, inputs))) : undefined;
  if (sampledSky) lights.push(sampledSky);

  const { pieces, emitters } = yield* emitterPieces(isGathered ? instances : [], inputs);
  if (pieces.length > 0) lights.push(yield* EmissiveObjects.build(program, pieces));
  return { lighting: { lights, sky: sampledSky ?? image ?? evenSky(background, inputs) }, emitters };
}
