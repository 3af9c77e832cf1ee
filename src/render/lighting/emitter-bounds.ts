/** Samples directions towards the ball or the box that bounds an emissive object. */
import { type Field, select, sum, TINY } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import { either } from '../../field/kernel/signature.js';
import { applyMatrix, Vector } from '../../field/vector.js';
import { inverseOf, spanInBox } from '../../geometry/box.js';
import { type ObjectRecord, objectFromWorld, worldFromObject } from '../../geometry/object-record.js';
import type { SamplePoint } from '../sampler.js';
import { Cone } from './cone.js';

export const EMITTER = new RecordLayout({
  /** The object's number. */
  object: 'uniform',
  isBall: 'uniform',
  center: 'vector',
  half: 'vector',
  /** The chance that this emitter is picked. */
  chance: 'float',
  /** The determinant of the object's transform. */
  volume: 'float',
});

/** An emitter's bounds as seen from one point. It works in the object's space, about the middle of the bounds. */
export class EmitterBounds {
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
    const quarterArea = (height: Field, axis: number): Field =>
      height
        .max(0)
        .times(half.parts[(axis + 1) % 3])
        .times(half.parts[(axis + 2) % 3]);
    this.eye = applyMatrix(objectFromWorld(object), origin.minus(object.origin)).minus(center);
    this.half = half;
    this.ball = new Cone(this.eye.negate().normalize(), half.x.over(this.eye.length()).min(1));
    this.faces = this.eye.abs().minus(half).map(quarterArea).times(4);
  }

  /** A unit vector in the world. */
  sample(point: SamplePoint): Vector {
    const { direction } = either(
      EMITTER.at(this.address).isBall,
      () => ({ direction: this.ball.sample(point) }),
      () => ({ direction: this.towardsBox(point) }),
    );
    return applyMatrix(worldFromObject(this.object), direction).normalize();
  }

  /** The pdf of a `direction` that meets the bounds, times the chance of picking this emitter. It is 0 from inside. */
  pdf(direction: Vector): Field {
    const { eye, half, faces, ball } = this;
    const { isBall, chance, volume } = EMITTER.at(this.address);
    const local = applyMatrix(objectFromWorld(this.object), direction);
    const { enter } = spanInBox(eye, inverseOf(local), half.negate(), half);
    const total = sum(faces.parts);
    const cubeOverTotal = enter
      .over(total.times(volume).max(TINY ** 2))
      .times(enter)
      .times(enter);
    const boxPdf = select(total.greaterThan(0), cubeOverTotal, 0);
    const ballPdf = select(ball.edgeSine.lessThan(1), ball.pdf.over(local.length().pow(3).times(volume)), 0);
    return isBall.choose(ballPdf, boxPdf).times(chance);
  }

  /** The first number picks a face, and what is left of it serves again as a coordinate on that face. */
  private towardsBox([choice, other]: SamplePoint): Vector {
    const { eye, half, faces } = this;
    const place = choice.times(sum(faces.parts));
    const isX = place.lessThan(faces.x);
    const isXOrY = place.lessThan(faces.x.plus(faces.y));
    const remainder = select(
      isX,
      place.over(faces.x),
      select(isXOrY, place.minus(faces.x).over(faces.y), place.minus(faces.x).minus(faces.y).over(faces.z)),
    );
    const [first, second] = [remainder, other].map((share) => share.times(2).minus(1));
    const [x, y, z] = eye.parts.map((part) => select(part.lessThan(0), -1, 1));
    const onFace = Vector.select(
      isX,
      Vector.of([x, first, second]),
      Vector.select(isXOrY, Vector.of([first, y, second]), Vector.of([first, second, z])),
    );
    return onFace.times(half).minus(eye);
  }
}
