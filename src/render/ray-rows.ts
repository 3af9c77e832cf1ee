import type { Mask } from '../field/algebra.js';
import { laneNumbers, type Uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import { either, partsOf, type Values } from '../field/kernel/signature.js';
import { evaluateNow, when } from '../field/kernel/statements.js';
import { type RAY_KINDS, RAYS } from './wave.js';

type Ray = Values<typeof RAY_KINDS>;

/** Four rows of a wave. Camera rays mostly lie side by side, and are then moved a whole vector at a time. */
export class RayRows {
  private readonly areAdjacent: Uniform;

  constructor(readonly addresses: readonly Uniform[]) {
    const gaps = addresses.slice(1).map((address, i) => address.minus(addresses[i]).xor(WORD_BYTES));
    this.areAdjacent = gaps.reduce((any, gap) => any.or(gap)).not();
    evaluateNow([this.areAdjacent]);
  }

  /** The lanes that do not repeat the row before them, as the last packet of a queue may. */
  distinctLanes(): Mask {
    const repeats = this.addresses.slice(1).map((address, i) =>
      address
        .equals(this.addresses[i])
        .times(i + 1)
        .splat()
        .equals(laneNumbers()),
    );
    return laneNumbers()
      .equals(0)
      .or(repeats.reduce((any, repeat) => any.or(repeat)).not());
  }

  read<Name extends keyof Ray>(...names: Name[]): Pick<Ray, Name> {
    const pick = (from: Ray) => Object.fromEntries(names.map((name) => [name, from[name]]));
    const { areAdjacent, addresses } = this;
    return either(
      areAdjacent,
      () => pick(RAYS.at(addresses[0])),
      () => pick(RAYS.gather(addresses)),
    ) as Pick<Ray, Name>;
  }

  write(values: Partial<Ray>): void {
    evaluateNow(Object.values(values).flatMap(partsOf));
    when(
      this.areAdjacent,
      () => RAYS.store(this.addresses[0], values),
      () => RAYS.scatter(this.addresses, values),
    );
  }
}
