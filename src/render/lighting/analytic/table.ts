/** Entries of a scene's `lights`, as a table in kernel memory. */
import { type Field, type Mask, select } from '../../../field/algebra.js';
import type { Arena } from '../../../field/kernel/arena.js';
import type { Uniform } from '../../../field/kernel/lanes.js';
import { RecordLayout } from '../../../field/kernel/layout.js';
import { either, type Named } from '../../../field/kernel/signature.js';
import type { Triple, Vector } from '../../../field/vector.js';
import type { Box } from '../../../geometry/box.js';
import type { SamplePoint } from '../../../material/sample-point.js';
import type { Ray } from '../../camera.js';
import type { LightSample, Weigh } from '../light.js';
import { area } from './area.js';
import { type AnalyticKind, EXTENT_KINDS, type Extent, type Sighting, type View } from './kind.js';
import { point } from './point.js';
import { sun } from './sun.js';

/** The kinds, by their `type` in a scene. */
const KINDS = { sun, point, area } satisfies Record<string, AnalyticKind>;

export interface AnalyticLight extends Extent {
  readonly type: keyof typeof KINDS;
  /** The irradiance on a facing surface, before any falloff. */
  readonly irradiance: Triple;
}

/** Whether a light's place is a position in the world, and not a direction. */
export const isNearLight = ({ type }: AnalyticLight): boolean => KINDS[type].isNear;
export const isSoft = ({ radius }: AnalyticLight): boolean => radius > 0;
export const boxOf = (light: AnalyticLight): Box => KINDS[light.type].boxOf(light);

/** `kind` is an index among the kinds that the table has. */
const LIGHT = new RecordLayout({ kind: 'uniform', isSoft: 'uniform', irradiance: 'vector', ...EXTENT_KINDS });
export type LightRecord = ReturnType<typeof LIGHT.at>;

/** Shadow rays stop just short, so that a light that lies on a surface is not hidden by it. */
const SHADOW_REACH = 1 - 1e-4;

export class LightTable {
  readonly stride: number = LIGHT.bytes;
  readonly firstAddress: number;
  private readonly kinds: readonly AnalyticKind[];
  private readonly layout: typeof LIGHT;

  constructor(arena: Arena, lights: readonly AnalyticLight[]) {
    this.kinds = [...new Set(lights.map(({ type }) => KINDS[type]))];
    const records = lights.map((light) => ({
      across: [0, 0, 0] as const,
      up: [0, 0, 0] as const,
      ...light,
      kind: this.kinds.indexOf(KINDS[light.type]),
      isSoft: Number(isSoft(light)),
    }));
    this.firstAddress = LIGHT.place(arena, records);
    this.layout = LIGHT.knowing(records);
  }

  at(address: Uniform): LightRecord {
    return this.layout.at(address);
  }

  /** `pointFor` is called only for a light that has a size. */
  sample(light: LightRecord, position: Vector, pointFor: () => SamplePoint): Omit<LightSample, 'softensTerminator'> {
    const { direction, distance, falloff, pdf } = this.withView<Sighting>(light, position, (view) =>
      either(
        light.isSoft,
        () => view.sample(pointFor()),
        () => view.sample(),
      ),
    );
    return { direction, distance: distance.times(SHADOW_REACH), irradiance: light.irradiance.times(falloff), pdf };
  }

  /** The radiance of a light that has a size, if `ray` meets it within `reach`. */
  radianceAlong(
    light: LightRecord,
    ray: Pick<Ray, 'origin' | 'direction'>,
    reach: Field,
    weigh: Weigh,
  ): { isMet: Mask; radiance(): Vector } {
    const seen = this.withView(light, ray.origin, (view) => view.along(ray.direction));
    const isMet = seen.isMet.and(seen.distance.atMost(reach));
    const scale = seen.falloff.times(seen.pdf).times(weigh(seen.pdf, seen.distance));
    return { isMet, radiance: () => light.irradiance.times(select(isMet, scale, 0)) };
  }

  private withView<T extends Named>(light: LightRecord, position: Vector, body: (view: View) => T): T {
    const from = (index: number): T => {
      const own = (): T => body(this.kinds[index].seenFrom(position, light));
      return index === this.kinds.length - 1 ? own() : either(light.kind.equals(index), own, () => from(index + 1));
    };
    return from(0);
  }
}
