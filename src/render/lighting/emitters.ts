/**
 * Emissive objects as lights. A direction is picked towards the ball or the box around one, and a ray then finds what
 * is really there. So any shape can be a light, displaced and textured, with no map of its surface.
 */
import { mat3 } from 'gl-matrix';
import { type Field, type Mask, select, sum, TINY } from '../../field/algebra.js';
import type { Arena } from '../../field/kernel/arena.js';
import { laneBits, Uniform, uniform, VECTOR_BYTES, WORD_BYTES } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import {
  exitUnless,
  load,
  loop,
  scratch,
  store,
  variable,
  vectorVariable,
  when,
} from '../../field/kernel/statements.js';
import { applyMatrix, Vector } from '../../field/vector.js';
import { type Box, centerOf, halfSizeOf, inverseOf, spanInBox } from '../../geometry/box.js';
import { type ObjectRecord, objectFromWorld, worldFromObject } from '../../geometry/object-record.js';
import { type Transform, worldBounds } from '../../geometry/transform.js';
import { triple } from '../../support/schemas.js';
import type { SamplePoint } from '../sampler.js';
import { Distributions } from './distribution.js';
import { Cone } from './light.js';

export interface Emitter {
  /** Its object's number. */
  readonly object: number;
  readonly bounds: Box;
  readonly isBall: boolean;
  readonly transform: Transform;
  /** A guess at its radiance. */
  readonly brightness: number;
}

export const EMITTER = new RecordLayout({
  object: 'uniform',
  isBall: 'uniform',
  center: 'vector',
  half: 'vector',
  chance: 'float',
  /** World volume for each unit of the object's. */
  volume: 'float',
});

/** It gives a flat object's box some thickness, and keeps the object's own surface inside. */
const MARGIN = 1e-3;
/** Of the picks, this share ignores power, since a faint light can still be the nearest. */
const EVEN_SHARE = 0.25;

function powerOf({ bounds, transform, brightness }: Emitter): number {
  const [x, y, z] = halfSizeOf(worldBounds(transform, bounds));
  return brightness * (x * y + y * z + z * x);
}

/** An emitter's outline as seen from a point, in the object's space and about its middle. */
export class Outline {
  private readonly eye: Vector;
  private readonly half: Vector;
  private readonly ball: Cone;
  /** For the face towards the eye on each axis: its area times the eye's height above it. */
  private readonly faces: Vector;

  constructor(
    private readonly address: Uniform,
    private readonly object: ObjectRecord,
    origin: Vector,
  ) {
    const { center, half } = EMITTER.at(address);
    this.eye = applyMatrix(objectFromWorld(object), origin.minus(object.origin)).minus(center);
    this.half = half;
    this.ball = new Cone(this.eye.negate().normalize(), half.x.over(this.eye.length()).min(1));
    this.faces = this.eye
      .abs()
      .minus(half)
      .map((height, axis) =>
        height
          .max(0)
          .times(half.parts[(axis + 1) % 3])
          .times(half.parts[(axis + 2) % 3])
          .times(4),
      );
  }

  sample(point: SamplePoint): Vector {
    const { eye, half, faces } = this;
    const direction = vectorVariable(Vector.all(0));
    const towardsBox = (): void => {
      const place = point[0].times(sum(faces.parts));
      const isX = place.lessThan(faces.x);
      const isXOrY = place.lessThan(faces.x.plus(faces.y));
      const within = select(
        isX,
        place.over(faces.x),
        select(isXOrY, place.minus(faces.x).over(faces.y), place.minus(faces.x).minus(faces.y).over(faces.z)),
      );
      const [first, second] = [within, point[1]].map((share) => share.times(2).minus(1));
      const [x, y, z] = eye.parts.map((part) => select(part.lessThan(0), -1, 1));
      const corner = Vector.select(
        isX,
        Vector.of([x, first, second]),
        Vector.select(isXOrY, Vector.of([first, y, second]), Vector.of([first, second, z])),
      );
      direction.set(corner.times(half).minus(eye));
    };
    when(EMITTER.at(this.address).isBall, () => direction.set(this.ball.sample(point)), towardsBox);
    return applyMatrix(worldFromObject(this.object), direction.get()).normalize();
  }

  /** Of a `direction` that meets the outline, with the chance of picking this emitter. It is 0 from inside. */
  density(direction: Vector): Field {
    const { eye, half, faces, ball } = this;
    const { isBall, chance, volume } = EMITTER.at(this.address);
    const local = applyMatrix(objectFromWorld(this.object), direction);
    const { enter } = spanInBox(eye, inverseOf(local), half.negate(), half);
    const total = sum(faces.parts);
    const ofBox = select(
      total.greaterThan(0),
      enter
        .over(total.times(volume).max(TINY ** 2))
        .times(enter)
        .times(enter),
      0,
    );
    const ofBall = select(ball.edgeSine.lessThan(1), ball.density.over(local.length().pow(3).times(volume)), 0);
    return isBall.choose(ofBall, ofBox).times(chance);
  }
}

export class Emitters {
  readonly count: number;
  private readonly first: number;
  private readonly picks: Distributions;

  constructor(arena: Arena, emitters: readonly Emitter[]) {
    const powers = Float64Array.from(emitters, powerOf);
    const total = powers.reduce((all, power) => all + power, 0);
    const chances = powers.map(
      (power) => EVEN_SHARE / emitters.length + (1 - EVEN_SHARE) * (total > 0 ? power / total : 1 / emitters.length),
    );
    const records = emitters.map(({ object, bounds, isBall, transform }, i) => {
      const half = halfSizeOf(bounds);
      const volume = Math.abs(mat3.determinant(transform.worldFromObject));
      return {
        object,
        isBall: Number(isBall),
        center: centerOf(bounds),
        half: triple((axis) => half[axis] + MARGIN * Math.max(...half)),
        chance: chances[i],
        volume,
      };
    });
    this.count = emitters.length;
    this.first = EMITTER.place(arena, records);
    this.picks = new Distributions(chances.length > 0 ? chances : Float64Array.of(1), Math.max(1, chances.length));
  }

  addressOf(index: number): number {
    return this.first + index * EMITTER.bytes;
  }

  /** Each lane in `lanes` picks one emitter by `share`. `body` runs for each that was picked, with the lanes that did. */
  forEachPicked(
    program: Program,
    share: () => Field,
    lanes: Mask,
    body: (address: Uniform, picked: Mask) => void,
  ): void {
    if (this.count === 1) {
      body(uniform(this.first), lanes);
      return;
    }
    const { index } = this.picks.pick(share());
    const indices = scratch(program.reserveScratch(VECTOR_BYTES));
    const waiting = variable(lanes);
    store(indices, index);
    loop(() => {
      const left = waiting.get();
      exitUnless(left);
      const next = load(Uniform, indices.plus(laneBits(left).lowestBit().times(WORD_BYTES)));
      const picked = left.and(index.equals(next.splat()));
      waiting.set(left.and(picked.not()));
      body(next.times(EMITTER.bytes).plus(this.first), picked);
    });
  }
}
