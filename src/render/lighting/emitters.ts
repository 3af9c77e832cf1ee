/**
 * Emissive objects as lights. A direction is sampled towards the bounds of one, and a ray then finds what is really
 * there. So any shape can be a light, displaced and textured, with no map of its surface.
 */
import { mat3 } from 'gl-matrix';
import type { Field, Mask } from '../../field/algebra.js';
import { laneBits, Uniform, uniform, VECTOR_BYTES, WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { exitUnless, load, loop, scratch, store, variable, when } from '../../field/kernel/statements.js';
import { type Box, centerOf, halfSizeOf } from '../../geometry/box.js';
import type { ObjectRecord } from '../../geometry/object-record.js';
import { type Transform, worldBounds } from '../../geometry/transform.js';
import { triple } from '../../support/schemas.js';
import type { Ray } from '../camera.js';
import { Distributions } from './distribution.js';
import { EMITTER, EmitterBounds } from './emitter-bounds.js';
import { LIGHT_DIMENSION, type Light, type Receiver } from './light.js';

export interface Emitter {
  /** The object's number. */
  readonly object: number;
  readonly bounds: Box;
  readonly isBall: boolean;
  readonly transform: Transform;
  /** A guess at the object's radiance. */
  readonly brightness: number;
}

/** The bounds grow by this share, which gives a flat object's box some thickness and keeps its surface inside. */
const MARGIN = 1e-3;
/** This share of the picks ignores power, since a faint light can still be the nearest. */
const EVEN_SHARE = 0.25;

function powerOf({ bounds, transform, brightness }: Emitter): number {
  const [x, y, z] = halfSizeOf(worldBounds(transform, bounds));
  return brightness * (x * y + y * z + z * x);
}

function chancesOf(emitters: readonly Emitter[]): Float64Array {
  const powers = Float64Array.from(emitters, powerOf);
  const total = powers.reduce((all, power) => all + power, 0);
  const shareOf = (power: number): number => (total > 0 ? power / total : 1 / emitters.length);
  return powers.map((power) => EVEN_SHARE / emitters.length + (1 - EVEN_SHARE) * shareOf(power));
}

/** There must be at least one emitter. Each hit samples one, picked by its power. */
export class EmissiveObjects implements Light {
  readonly dimensions: number = LIGHT_DIMENSION.emitterDirection + 1;
  private readonly count: number;
  private readonly firstAddress: number;
  private readonly picks: Distributions;

  constructor(
    private readonly program: Program,
    emitters: readonly Emitter[],
  ) {
    const chances = chancesOf(emitters);
    const records = emitters.map(({ object, bounds, isBall, transform }, i) => {
      const half = halfSizeOf(bounds);
      return {
        object,
        isBall: Number(isBall),
        center: centerOf(bounds),
        half: triple((axis) => half[axis] + MARGIN * Math.max(...half)),
        chance: chances[i],
        volume: Math.abs(mat3.determinant(transform.worldFromObject)),
      };
    });
    this.count = emitters.length;
    this.firstAddress = EMITTER.place(program.arena, records);
    this.picks = new Distributions(chances, chances.length);
  }

  addressOf(index: number): number {
    return this.firstAddress + index * EMITTER.bytes;
  }

  sample(receiver: Receiver): void {
    const { world, position } = receiver;
    this.forEachPicked(receiver, (address, lanes) => {
      const { object } = EMITTER.at(address);
      const bounds = new EmitterBounds(address, world.objectAt(world.recordOf(object)), position);
      const direction = bounds.sample(receiver.pointFor(uniform(LIGHT_DIMENSION.emitterDirection)));
      receiver.addIfHit({ object, lanes, direction, pdf: bounds.pdf(direction) });
    });
  }

  ifSampling(object: ObjectRecord, { origin, direction }: Ray, body: (pdf: Field) => void): void {
    when(object.emitter, () => body(new EmitterBounds(object.emitter, object, origin).pdf(direction)));
  }

  /** Each lane picks one emitter. `body` runs once for each emitter that was picked, with the lanes that picked it. */
  private forEachPicked(receiver: Receiver, body: (address: Uniform, lanes: Mask) => void): void {
    if (this.count === 1) {
      body(uniform(this.firstAddress), receiver.lanes);
      return;
    }
    const [choice] = receiver.pointFor(uniform(LIGHT_DIMENSION.emitterChoice));
    const { index } = this.picks.pick(choice);
    const indices = scratch(this.program.reserveScratch(VECTOR_BYTES));
    const waiting = variable(receiver.lanes);
    store(indices, index);
    loop(() => {
      const left = waiting.get();
      exitUnless(left);
      const next = load(Uniform, indices.plus(laneBits(left).lowestBit().times(WORD_BYTES)));
      const lanes = left.and(index.equals(next.splat()));
      waiting.set(left.and(lanes.not()));
      body(next.times(EMITTER.bytes).plus(this.firstAddress), lanes);
    });
  }
}
