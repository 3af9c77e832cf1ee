/** Suns and point lights. Seen from a surface, each is a cone of even radiance, which may be a single direction. */
import { type Field, float, select } from '../../field/algebra.js';
import type { Arena } from '../../field/kernel/arena.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import { forRange, variable, vectorVariable, when } from '../../field/kernel/statements.js';
import { type Triple, Vector } from '../../field/vector.js';
import { HORIZON } from '../../geometry/world.js';
import type { SamplePoint } from '../sampler.js';
import { Cone, type LightSample, shareOf } from './light.js';

export interface Lamp {
  readonly isSun: boolean;
  /** A point light's position, or the unit vector towards a sun. */
  readonly place: Triple;
  /** On a facing surface. For a point light, at distance 1. */
  readonly irradiance: Triple;
  /** A point light's radius, or the sine of a sun's angular radius. */
  readonly radius: number;
}

const LAMP = new RecordLayout({
  isSun: 'uniform',
  isSoft: 'uniform',
  place: 'vector',
  irradiance: 'vector',
  radius: 'float',
});

type LampRecord = ReturnType<typeof LAMP.at>;

/** Shadow rays stop just short, so that a light that lies on a surface is not hidden by it. */
const SHADOW_REACH = 1 - 1e-4;
const LEAST_DISTANCE = 1e-12;

interface View {
  readonly cone: Cone;
  /** What an even sample of the cone brings. */
  readonly irradiance: Vector;
  distanceAlong(direction: Vector): Field;
}

const viewThrough = (cone: Cone, irradiance: Vector, distanceAlong: View['distanceAlong']): View => ({
  cone,
  irradiance: irradiance.times(float(2).over(cone.edgeCosine.plus(1))),
  distanceAlong,
});

function viewOf({ isSun, place, irradiance, radius }: LampRecord, position: Vector): View {
  if (isSun.constant) return viewThrough(new Cone(place, radius), irradiance, () => float(HORIZON));
  const axis = vectorVariable(place);
  const [distance, sine, dimming] = [float(HORIZON), radius, float(1)].map(variable);
  when(isSun.not(), () => {
    const toCenter = place.minus(position);
    const inverse = toCenter.length().max(radius).max(LEAST_DISTANCE).reciprocal();
    axis.set(toCenter.normalize());
    distance.set(toCenter.length());
    sine.set(radius.times(inverse).min(1));
    dimming.set(inverse.squared());
  });
  const cone = new Cone(axis.get(), sine.get());
  const toCenter = distance.get();
  const withinBall = (direction: Vector): Field =>
    toCenter.times(direction.dot(cone.axis).minus(cone.margin(direction).max(0).sqrt()).max(0));
  return viewThrough(cone, irradiance.times(dimming.get()), (direction) =>
    isSun.choose(toCenter, withinBall(direction)),
  );
}

export class Lamps {
  readonly count: number;
  /** Whether a scattered ray can meet one before it meets a surface. */
  readonly hasBall: boolean;
  private readonly hasSoft: boolean;
  private readonly first: number;
  private readonly layout: typeof LAMP;

  constructor(arena: Arena, lamps: readonly Lamp[]) {
    this.count = lamps.length;
    this.hasSoft = lamps.some(({ radius }) => radius > 0);
    this.hasBall = lamps.some(({ radius, isSun }) => radius > 0 && !isSun);
    const records = lamps.map((lamp) => ({ ...lamp, isSun: Number(lamp.isSun), isSoft: Number(lamp.radius > 0) }));
    this.first = LAMP.place(arena, records);
    this.layout = LAMP.knowing(records);
  }

  /** Runs `body` with a sample of each lamp as seen from `position`. `pointFor` is given the lamp's number. */
  sampleEach(position: Vector, pointFor: (lamp: Uniform) => SamplePoint, body: (sample: LightSample) => void): void {
    this.visitEach((lamp, number) => {
      const { cone, irradiance, distanceAlong } = viewOf(lamp, position);
      const direction = vectorVariable(cone.axis);
      when(lamp.isSoft, () => direction.set(cone.sample(pointFor(number))));
      const chosen = direction.get();
      body({
        direction: chosen,
        distance: distanceAlong(chosen).times(SHADOW_REACH),
        irradiance,
        density: cone.density,
      });
    });
  }

  /** The radiance of the lamps that a ray passes within `reach`, in the share that its `density` earns. */
  along(origin: Vector, direction: Vector, reach: Field, density: Field): Vector {
    if (!this.hasSoft) return Vector.all(0);
    const radiance = vectorVariable(Vector.all(0));
    this.visitEach((lamp) =>
      when(lamp.isSoft, () => {
        const { cone, irradiance, distanceAlong } = viewOf(lamp, origin);
        const isMet = cone.margin(direction).greaterThan(0).and(distanceAlong(direction).atMost(reach));
        when(isMet, () =>
          radiance.set(
            radiance.get().plus(irradiance.times(select(isMet, cone.density.times(shareOf(density, cone.density)), 0))),
          ),
        );
      }),
    );
    return radiance.get();
  }

  private visitEach(body: (lamp: LampRecord, number: Uniform) => void): void {
    forRange(uniform(this.count), 1, (number) =>
      body(this.layout.at(number.times(LAMP.bytes).plus(this.first)), number),
    );
  }
}
