import { directIntegrator } from './direct.js';
import type { Integrator, IntegratorSettings } from './integrator.js';
import { PathIntegrator } from './path.js';

/** The integrators, by their names in a scene's `image.integrator`. */
export const INTEGRATORS = {
  path: (settings) => new PathIntegrator(settings),
  direct: () => directIntegrator,
} satisfies Record<string, (settings: IntegratorSettings) => Integrator>;

export type IntegratorName = keyof typeof INTEGRATORS;
