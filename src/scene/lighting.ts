/** Everything in a model that gives light, as the renderer's `Light`s and `Sky`. */
import type { Program } from '../field/kernel/program.js';
import type { Triple } from '../field/vector.js';
import type { Integrator } from '../render/integrators/integrator.js';
import { AnalyticLights, isNearLight } from '../render/lighting/analytic/index.js';
import { backgroundSky } from '../render/lighting/background.js';
import { EmissiveObjects, type Emitter } from '../render/lighting/emitters.js';
import { EnvironmentLight } from '../render/lighting/environment.js';
import type { Light, Lighting } from '../render/lighting/light.js';
import type { Material } from '../render/material.js';
import type { Instance } from './instances.js';
import type { Model } from './model.js';

interface Setting {
  readonly instances: readonly Instance[];
  readonly integrator: Integrator;
  /** Takes a point of the scene to the world that rays are traced in. */
  moved(point: Triple): Triple;
}

/** An expression's brightness is not known beforehand, so it is taken as 1. */
const brightnessOf = ({ emission }: Material): number =>
  Math.max(0, ...emission.parts.map((part) => part.constant ?? 1));

/** An endless object has no bounds to aim at, so only scattered rays find its light. */
function emittersAmong(instances: readonly Instance[]): Emitter[] {
  return instances.flatMap(({ owner: { material, form }, geometry: { bounds }, transform }, i) => {
    const brightness = brightnessOf(material);
    const isBall = form.shape.kind === 'solid' && form.shape.isBall === true;
    return bounds && brightness > 0 ? [{ object: i + 1, bounds, isBall, transform, brightness }] : [];
  });
}

/** `emitterAddresses` has the record of each object that is sampled as a light, by the object's number. */
export function lightingFor(
  program: Program,
  model: Model,
  { instances, integrator, moved }: Setting,
): { lighting: Lighting; emitterAddresses: Map<number, number> } {
  const analytic = model.lights.map((light) => (isNearLight(light) ? { ...light, place: moved(light.place) } : light));
  const lights: Light[] = [new AnalyticLights(program.arena, analytic)];

  const environment = model.sky && new EnvironmentLight(model.sky);
  if (environment && integrator.scattersRays) lights.push(environment);

  const emitters = integrator.scattersRays ? emittersAmong(instances) : [];
  const emitterAddresses = new Map<number, number>();
  if (emitters.length > 0) {
    const emissive = new EmissiveObjects(program, emitters);
    lights.push(emissive);
    for (const [index, { object }] of emitters.entries()) emitterAddresses.set(object, emissive.addressOf(index));
  }
  return { lighting: { lights, sky: environment ?? backgroundSky(model.background, model.inputs) }, emitterAddresses };
}
