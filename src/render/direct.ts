/** The `direct` integrator: what a surface emits, and what it reflects straight from the lights. */
import { type Integer, select } from '../field/algebra.js';
import { type Uniform, uniform } from '../field/kernel/lanes.js';
import { vectorVariable, when } from '../field/kernel/statements.js';
import type { Vector } from '../field/vector.js';
import type { World } from '../geometry/world.js';
import type { Lights } from './lights.js';
import { reflectance } from './reflectance.js';
import type { Point } from './sampler.js';
import type { Surface } from './surface.js';

export interface Shading {
  readonly world: World;
  readonly lights: Lights;
  /** The sample's random point for each further decision, counted from 0. */
  pointFor(dimension: Uniform): Point;
  /** Adds the faults of one more ray to the sample's. */
  report(faults: Integer): void;
}

export function directRadiance(surface: Surface, { world, lights, pointFor, report }: Shading): Vector {
  const radiance = vectorVariable(surface.material.emission);
  lights.sampleEach(surface.position, pointFor, ({ direction, distance, irradiance }) => {
    const isFacing = surface.smoothNormal.dot(direction).min(surface.shadingNormal.dot(direction)).greaterThan(0);
    when(isFacing, () => {
      const far = select(isFacing, distance, -1);
      const shadow = world.trace({ origin: surface.departure, direction, far, anyHit: uniform(1) });
      report(shadow.faults);
      const isLit = isFacing.and(shadow.object.equals(0));
      when(isLit, () =>
        radiance.setWhere(isLit, radiance.get().plus(reflectance(surface, direction).times(irradiance))),
      );
    });
  });
  return radiance.get();
}
