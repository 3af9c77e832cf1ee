/** A few of a scene's `lights`. Every one is sampled at every hit. */
import type { Field } from '../../../field/algebra.js';
import type { Arena } from '../../../field/kernel/arena.js';
import { type Uniform, uniform } from '../../../field/kernel/lanes.js';
import { forRange, vectorVariable, when } from '../../../field/kernel/statements.js';
import { Vector } from '../../../field/vector.js';
import type { PathState } from '../../wave.js';
import type { Light, Receiver, Weigh } from '../light.js';
import { type AnalyticLight, isNearLight, isSoft, type LightRecord, LightTable } from './table.js';

export class EveryLight implements Light {
  readonly dimensions: number;
  readonly isNear: boolean;
  private readonly table: LightTable;

  /** Each light takes one sampler dimension, from `firstDimension` on. */
  constructor(
    arena: Arena,
    private readonly lights: readonly AnalyticLight[],
    private readonly firstDimension: number,
  ) {
    this.dimensions = firstDimension + lights.length;
    this.isNear = lights.filter(isSoft).some(isNearLight);
    this.table = new LightTable(arena, lights);
  }

  sample(receiver: Receiver): void {
    this.visitEach((light, index) => {
      const sample = this.table.sample(light, receiver.position, () =>
        receiver.pointFor(index.plus(this.firstDimension)),
      );
      receiver.addIfUnshadowed({ ...sample, softensTerminator: true });
    });
  }

  radianceAlong(ray: PathState, reach: Field, weigh: Weigh): Vector {
    if (!this.lights.some(isSoft)) return Vector.all(0);
    const total = vectorVariable(Vector.all(0));
    this.visitEach((light) =>
      when(light.isSoft, () => {
        const { isMet, radiance } = this.table.radianceAlong(light, ray, reach, weigh);
        when(isMet, () => total.set(total.get().plus(radiance())));
      }),
    );
    return total.get();
  }

  private visitEach(body: (light: LightRecord, index: Uniform) => void): void {
    const { table } = this;
    forRange(uniform(this.lights.length), 1, (index) =>
      body(table.at(index.times(table.stride).plus(table.firstAddress)), index),
    );
  }
}
