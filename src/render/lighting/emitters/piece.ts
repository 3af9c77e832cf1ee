/** A piece of an emissive object: a triangle of it, or a ball or a box around some of it. Lights aim at pieces. */
import { type Field, select, sum } from '../../../field/algebra.js';
import { RecordLayout } from '../../../field/kernel/layout.js';
import { either, type Named } from '../../../field/kernel/signature.js';
import { applyMatrix, applyTranspose, type Matrix, type Triple, Vector } from '../../../field/vector.js';
import { inverseOf, spanInBox } from '../../../geometry/box.js';
import type { SamplePoint } from '../../../material/sample-point.js';
import { Cone } from '../cone.js';

export const PIECE_KINDS = { ball: 0, box: 1, triangle: 2 } as const;

/**
 * In the space of its `axes` and `origin`, a piece is the unit ball, the cube from −1 to 1, or the triangle between the
 * origin and the ends of the first two axes.
 */
export interface Piece {
  readonly kind: keyof typeof PIECE_KINDS;
  readonly origin: Triple;
  readonly axes: readonly [Triple, Triple, Triple];
  /** How much light it gives for its area, from 0 to 1. */
  readonly weight: number;
}

export const PIECE = new RecordLayout({
  kind: 'uniform',
  origin: 'vector',
  axisX: 'vector',
  axisY: 'vector',
  axisZ: 'vector',
  /** The rows of the axes' inverse. */
  inverseX: 'vector',
  inverseY: 'vector',
  inverseZ: 'vector',
  /** The axes' determinant, as its cube root, which keeps tiny and huge pieces within float32. */
  size: 'float',
});
type PieceRecord = ReturnType<typeof PIECE.at>;

const TRIANGLE_AREA = 0.5;
/** The area of a face of the cube. */
const FACE_AREA = 4;

/** A way to a point on a piece, and its pdf over solid angle. The pdf is 0 from inside the piece. */
export type Aim = { readonly direction: Vector; readonly distance: Field; readonly pdf: Field };

/** A piece as seen from one point. */
export class PieceView {
  private readonly inverse: Matrix;
  private readonly eye: Vector;
  private readonly ball: Cone;
  /** For the cube's face towards the eye on each axis: its area times the eye's height above it. */
  private readonly faces: Vector;

  constructor(
    private readonly piece: PieceRecord,
    position: Vector,
  ) {
    this.inverse = [piece.inverseX, piece.inverseY, piece.inverseZ];
    this.eye = applyMatrix(this.inverse, position.minus(piece.origin));
    this.ball = new Cone(this.eye.negate().normalize(), this.eye.length().reciprocal().min(1));
    this.faces = this.eye.map((part) => part.abs().minus(1).max(0).times(FACE_AREA));
  }

  sample(point: SamplePoint): Aim {
    const { piece, eye, ball } = this;
    const { way, density } = this.byKind({
      ball: () => {
        const reach = eye.length();
        const density = select(reach.greaterThan(1), ball.pdf.over(reach.pow(3)), 0);
        return { way: ball.sample(point).times(reach), density };
      },
      box: () => ({ way: this.onCube(point).minus(eye), density: this.cubeDensity() }),
      triangle: () => ({ way: onTriangle(point).minus(eye), density: this.triangleDensity() }),
    });
    const offset = applyTranspose([piece.axisX, piece.axisY, piece.axisZ], way);
    const distance = offset.length();
    return { direction: offset.times(distance.reciprocal()), distance, pdf: this.pdfAt(distance, density) };
  }

  /** The pdf of a unit `direction`, which is 0 if it misses the piece. */
  pdf(direction: Vector): Field {
    const { eye, ball } = this;
    const local = applyMatrix(this.inverse, direction);
    const { distance, density } = this.byKind({
      ball: () => {
        const isMet = ball.margin(local.normalize()).greaterThan(0).and(ball.edgeSine.lessThan(1));
        return { distance: local.length().reciprocal(), density: select(isMet, ball.pdf, 0) };
      },
      box: () => {
        const { enter, leave } = spanInBox(eye, inverseOf(local), Vector.all(-1), Vector.all(1));
        return { distance: enter, density: select(enter.atMost(leave), this.cubeDensity(), 0) };
      },
      triangle: () => {
        const distance = eye.z.over(local.z).negate();
        const { x, y } = eye.plus(local.times(distance));
        return { distance, density: select(x.min(y).atLeast(0).and(x.plus(y).atMost(1)), this.triangleDensity(), 0) };
      },
    });
    return this.pdfAt(distance, density);
  }

  /** `density` is the pdf in the piece's space, over the cube of the distance there. */
  private pdfAt(distance: Field, density: Field): Field {
    const pdf = distance.over(this.piece.size).pow(3).times(density);
    return select(pdf.isFinite(), pdf.max(0), 0);
  }

  private byKind<T extends Named>(cases: Record<Piece['kind'], () => T>): T {
    const { kind } = this.piece;
    return either(kind.equals(PIECE_KINDS.triangle), cases.triangle, () =>
      either(kind.equals(PIECE_KINDS.box), cases.box, cases.ball),
    );
  }

  private cubeDensity(): Field {
    return sum(this.faces.parts).reciprocal();
  }

  private triangleDensity(): Field {
    return this.eye.z.abs().times(TRIANGLE_AREA).reciprocal();
  }

  /** The first number picks a face, and what is left of it serves again as a coordinate on that face. */
  private onCube([choice, other]: SamplePoint): Vector {
    const { eye, faces } = this;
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
    return Vector.select(
      isX,
      Vector.of([x, first, second]),
      Vector.select(isXOrY, Vector.of([first, y, second]), Vector.of([first, second, z])),
    );
  }
}

/** Eric Heitz's "A Low-Distortion Map Between Triangle and Square", which keeps well-spread points well spread. */
function onTriangle([first, second]: SamplePoint): Vector {
  const shift = first.min(second).over(2);
  return Vector.of([first.minus(shift), second.minus(shift), 0]);
}
