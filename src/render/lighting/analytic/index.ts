/** The entries of a scene's `lights`, as a table in kernel memory. Every one is sampled at every hit. */
import { type Field, float, select } from '../../../field/algebra.js';
import type { Arena } from '../../../field/kernel/arena.js';
import { type Uniform, uniform } from '../../../field/kernel/lanes.js';
import { RecordLayout } from '../../../field/kernel/layout.js';
import { either } from '../../../field/kernel/signature.js';
import { forRange, vectorVariable, when } from '../../../field/kernel/statements.js';
import { type Triple, Vector } from '../../../field/vector.js';
import type { PathState } from '../../wave.js';
import { Cone } from '../cone.js';
import { LIGHT_DIMENSION, type Light, powerHeuristic, type Receiver } from '../light.js';
import type { AnalyticKind, Appearance } from './kind.js';
import { point } from './point.js';
import { sun } from './sun.js';

/** The kinds, by their `type` in a scene. */
const KINDS = { sun, point } satisfies Record<string, AnalyticKind>;
const KIND_LIST: readonly AnalyticKind[] = Object.values(KINDS);

export interface AnalyticLight {
  readonly type: keyof typeof KINDS;
  readonly place: Triple;
  readonly radius: number;
  /** The irradiance on a facing surface, before any falloff. */
  readonly irradiance: Triple;
}

/** Whether a light's place is a position in the world, and not a direction. */
export const isNearLight = ({ type }: AnalyticLight): boolean => KINDS[type].isNear;

const LIGHT = new RecordLayout({
  /** An index in `KIND_LIST`. */
  kind: 'uniform',
  isSoft: 'uniform',
  place: 'vector',
  irradiance: 'vector',
  radius: 'float',
});
type LightRecord = ReturnType<typeof LIGHT.at>;

/** Shadow rays stop just short, so that a light that lies on a surface is not hidden by it. */
const SHADOW_REACH = 1 - 1e-4;

interface View {
  readonly cone: Cone;
  /** The radiance within the cone, divided by the cone's pdf. */
  readonly irradiance: Vector;
  distanceAlong(direction: Vector): Field;
}

function viewOf({ kind, place, irradiance, radius }: LightRecord, position: Vector): View {
  const appearanceFrom = (index: number): Appearance => {
    const own = (): Appearance => KIND_LIST[index].seenFrom(position, place, radius);
    return index === KIND_LIST.length - 1 ? own() : either(kind.equals(index), own, () => appearanceFrom(index + 1));
  };
  const { axis, edgeSine, distance, falloff } = appearanceFrom(0);
  const cone = new Cone(axis, edgeSine);
  return {
    cone,
    irradiance: irradiance.times(falloff).times(float(2).over(cone.edgeCosine.plus(1))),
    distanceAlong: (direction) =>
      KIND_LIST.map((each) => each.distanceAlong(direction, cone, distance)).reduce((earlier, own, index) =>
        kind.equals(index).choose(own, earlier),
      ),
  };
}

export class AnalyticLights implements Light {
  readonly dimensions: number;
  readonly isNear: boolean;
  private readonly count: number;
  private readonly hasSoft: boolean;
  private readonly firstAddress: number;
  private readonly layout: typeof LIGHT;

  constructor(arena: Arena, lights: readonly AnalyticLight[]) {
    const soft = lights.filter(({ radius }) => radius > 0);
    const records = lights.map((light) => ({
      ...light,
      kind: KIND_LIST.indexOf(KINDS[light.type]),
      isSoft: Number(light.radius > 0),
    }));
    this.count = lights.length;
    this.dimensions = LIGHT_DIMENSION.firstAnalytic + lights.length;
    this.hasSoft = soft.length > 0;
    this.isNear = soft.some(isNearLight);
    this.firstAddress = LIGHT.place(arena, records);
    this.layout = LIGHT.knowing(records);
  }

  sample(receiver: Receiver): void {
    this.visitEach((light, index) => {
      const { cone, irradiance, distanceAlong } = viewOf(light, receiver.position);
      const chosen = vectorVariable(cone.axis);
      when(light.isSoft, () => chosen.set(cone.sample(receiver.pointFor(index.plus(LIGHT_DIMENSION.firstAnalytic)))));
      const direction = chosen.get();
      const distance = distanceAlong(direction).times(SHADOW_REACH);
      receiver.addIfUnshadowed({ direction, distance, irradiance, pdf: cone.pdf, softensTerminator: true });
    });
  }

  radianceAlong({ origin, direction, pdf: bsdfPdf }: PathState, reach: Field): Vector {
    if (!this.hasSoft) return Vector.all(0);
    const radiance = vectorVariable(Vector.all(0));
    this.visitEach((light) =>
      when(light.isSoft, () => {
        const { cone, irradiance, distanceAlong } = viewOf(light, origin);
        const isMet = cone.margin(direction).greaterThan(0).and(distanceAlong(direction).atMost(reach));
        const scale = select(isMet, cone.pdf.times(powerHeuristic(bsdfPdf, cone.pdf)), 0);
        when(isMet, () => radiance.set(radiance.get().plus(irradiance.times(scale))));
      }),
    );
    return radiance.get();
  }

  private visitEach(body: (light: LightRecord, index: Uniform) => void): void {
    forRange(uniform(this.count), 1, (index) =>
      body(this.layout.at(index.times(LIGHT.bytes).plus(this.firstAddress)), index),
    );
  }
}
