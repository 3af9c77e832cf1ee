/** Suns and point lights. Seen from a surface, each is a cone of even radiance, which may be a single direction. */
import { complement, type Field, float } from '../field/algebra.js';
import type { Arena } from '../field/kernel/arena.js';
import { type Uniform, uniform } from '../field/kernel/lanes.js';
import { RecordLayout } from '../field/kernel/layout.js';
import { forRange, variable, vectorVariable, when } from '../field/kernel/statements.js';
import type { Triple, Vector } from '../field/vector.js';
import { HORIZON } from '../geometry/world.js';
import { perpendiculars } from './basis.js';
import type { Point } from './sampler.js';

export interface Light {
  readonly isSun: boolean;
  /** A point light's position, or the unit vector towards a sun. */
  readonly place: Triple;
  /** On a facing surface. For a point light, at distance 1. */
  readonly irradiance: Triple;
  /** A point light's radius, or the sine of a sun's angular radius. */
  readonly radius: number;
}

export interface LightSample {
  readonly direction: Vector;
  readonly distance: Field;
  /** Weighted so that its mean over the samples, times their cosines, is the irradiance. */
  readonly irradiance: Vector;
}

export interface Lights {
  /** Runs `body` with a sample of each light as seen from `position`. `pointFor` is given the light's number. */
  sampleEach(position: Vector, pointFor: (light: Uniform) => Point, body: (sample: LightSample) => void): void;
}

const LIGHT = new RecordLayout({
  isSun: 'uniform',
  isSoft: 'uniform',
  place: 'vector',
  irradiance: 'vector',
  radius: 'float',
});

/** Shadow rays stop just short, so that a light that lies on a surface is not hidden by it. */
const SHADOW_REACH = 1 - 1e-4;
const LEAST_DISTANCE = 1e-12;

function sampleLight(address: Uniform, position: Vector, point: () => Point): LightSample {
  const { isSun, isSoft, place, irradiance, radius } = LIGHT.at(address);
  const direction = vectorVariable(place);
  const [distance, sine, weight] = [float(HORIZON), radius, float(1)].map(variable);
  when(isSun.not(), () => {
    const toCenter = place.minus(position);
    const inverse = toCenter.length().max(radius).max(LEAST_DISTANCE).reciprocal();
    direction.set(toCenter.normalize());
    distance.set(toCenter.length());
    sine.set(radius.times(inverse).min(1));
    weight.set(inverse.squared());
  });
  when(isSoft, () => {
    const [axis, edgeSine, [height, turn]] = [direction.get(), sine.get(), point()];
    const edgeCosine = complement(edgeSine.squared()).sqrt();
    // 1 − cos, in a form that keeps its digits for a narrow cone.
    const drop = height.times(edgeSine.squared().over(edgeCosine.plus(1)));
    const squaredSine = drop.times(float(2).minus(drop));
    const [first, second] = perpendiculars(axis);
    const angle = turn.times(2 * Math.PI);
    const sideways = first.times(angle.cos()).plus(second.times(angle.sin()));
    direction.set(axis.times(complement(drop)).plus(sideways.times(squaredSine.sqrt())));
    const toBall = complement(drop).minus(edgeSine.squared().minus(squaredSine).max(0).sqrt()).max(0);
    distance.set(isSun.choose(distance.get(), distance.get().times(toBall)));
    weight.set(weight.get().times(2).over(edgeCosine.plus(1)));
  });
  return {
    direction: direction.get(),
    distance: distance.get().times(SHADOW_REACH),
    irradiance: irradiance.times(weight.get()),
  };
}

export function placeLights(arena: Arena, lights: readonly Light[]): Lights {
  const records = lights.map((light) => ({ ...light, isSun: Number(light.isSun), isSoft: Number(light.radius > 0) }));
  const first = LIGHT.place(arena, records);
  return {
    sampleEach: (position, pointFor, body) =>
      forRange(uniform(lights.length), 1, (light) =>
        body(sampleLight(light.times(LIGHT.bytes).plus(first), position, () => pointFor(light))),
      ),
  };
}
