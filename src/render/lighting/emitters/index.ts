/**
 * Emissive objects as lights. A direction is sampled towards one of their pieces, and a ray then finds what is really
 * there. So any shape can be a light, displaced and textured, with no map of its surface. Any emitter that the ray hits
 * counts, so a direction's pdf is the sum over all the pieces along it.
 */
import { mat3, vec3 } from 'gl-matrix';
import { type Field, float, type Mask } from '../../../field/algebra.js';
import { forEachLane } from '../../../field/kernel/each-lane.js';
import { uniform } from '../../../field/kernel/lanes.js';
import type { Program } from '../../../field/kernel/program.js';
import { Signature, variables } from '../../../field/kernel/signature.js';
import { variable } from '../../../field/kernel/statements.js';
import type { Procedure } from '../../../field/kernel/syntax.js';
import { Vector } from '../../../field/vector.js';
import { type Box, boxAround } from '../../../geometry/box.js';
import { rowOf } from '../../../geometry/transform.js';
import { triple } from '../../../support/schemas.js';
import type { Work } from '../../../support/work.js';
import { LIGHT_DIMENSION, type Light, type Receiver, type Viewpoint } from '../light.js';
import { LightTree } from '../light-tree.js';
import { type Aim, PIECE, PIECE_KINDS, type Piece, PieceView } from './piece.js';
import { areaOf } from './shapes.js';

const PDF = new Signature({ position: 'vector', facing: 'vector', direction: 'vector' }, { pdf: 'float' });

function boxOf({ kind, origin, axes }: Piece): Box {
  if (kind === 'triangle')
    return boxAround([origin, ...axes.slice(0, 2).map((side) => triple((axis) => origin[axis] + side[axis]))]);
  const reachAlong = (axis: number): number => {
    const parts = axes.map((side) => Math.abs(side[axis]));
    return kind === 'ball' ? Math.hypot(...parts) : parts[0] + parts[1] + parts[2];
  };
  return {
    low: triple((axis) => origin[axis] - reachAlong(axis)),
    high: triple((axis) => origin[axis] + reachAlong(axis)),
  };
}

function numbersOf({ kind, origin, axes: [axisX, axisY, axisZ] }: Piece) {
  const volume = vec3.dot(axisX, vec3.cross([], axisY, axisZ));
  const inverse = mat3.invert([], [...axisX, ...axisY, ...axisZ]) ?? Array(9).fill(Number.NaN);
  const [inverseX, inverseY, inverseZ] = [0, 1, 2].map((row) => rowOf(inverse, row));
  const size = Math.cbrt(Math.abs(volume));
  return { kind: PIECE_KINDS[kind], origin, axisX, axisY, axisZ, inverseX, inverseY, inverseZ, size };
}

/** Each hit samples one piece, which a light tree picks. */
export class EmissiveObjects implements Light {
  readonly dimensions: number = LIGHT_DIMENSION.emitterDirection + 1;
  readonly usesFacing: boolean;

  private constructor(
    private readonly program: Program,
    private readonly layout: typeof PIECE,
    private readonly firstAddress: number,
    /** A lone piece needs none. */
    private readonly tree?: LightTree,
  ) {
    this.usesFacing = tree !== undefined;
  }

  /** There must be at least one piece. They are in the world, and their weights stand for radiance. */
  static *build(program: Program, pieces: readonly Piece[]): Work<EmissiveObjects> {
    const records = pieces.map(numbersOf);
    const first = PIECE.place(program.arena, records);
    const lights = pieces.map((piece) => ({ box: boxOf(piece), power: piece.weight * areaOf(piece) }));
    const tree =
      pieces.length > 1 ? yield* LightTree.build(program, lights, (i) => first + i * PIECE.bytes) : undefined;
    return new EmissiveObjects(program, PIECE.knowing(records), first, tree);
  }

  sample(receiver: Receiver): void {
    const { direction, distance, pdf } = this.aim(receiver);
    // At a piece's rim, rounding may leave the piece itself out of the sum.
    const pdfWhere = (lanes: Mask): Field =>
      this.tree ? this.emitterPdf(receiver.viewpoint, direction, lanes).max(pdf) : pdf;
    receiver.addIfHit({ direction, distance, lanes: receiver.lanes.and(pdf.greaterThan(0)), pdfWhere });
  }

  emitterPdf({ position, facing }: Viewpoint, direction: Vector, lanes: Mask): Field {
    if (!this.tree) return this.onlyPiece(position).pdf(direction);
    const pdf = variable(float(0));
    forEachLane(this.program, lanes, { position, facing, direction }, (ray, isOwn) =>
      pdf.setWhere(isOwn, PDF.call(this.pdfProcedure(this.tree as LightTree), ray).pdf),
    );
    return pdf.get();
  }

  private pdfProcedure(tree: LightTree): Procedure {
    const define = (): Procedure =>
      PDF.define('emitterPdf', (ray) => {
        const total = variable(float(0));
        tree.forEachAlong(ray, ray.direction, (address, chance) => {
          const own = new PieceView(this.layout.at(address), ray.position).pdf(ray.direction);
          total.set(total.get().plus(own.times(chance)));
        });
        return { pdf: total.get() };
      });
    return this.program.once(define, tree);
  }

  private onlyPiece(position: Vector): PieceView {
    return new PieceView(this.layout.at(uniform(this.firstAddress)), position);
  }

  private aim({ viewpoint: { position, facing }, lanes, pointFor }: Receiver): Aim {
    const { tree } = this;
    const [first, second] = pointFor(uniform(LIGHT_DIMENSION.emitterDirection));
    if (!tree) return this.onlyPiece(position).sample([first, second]);
    const [choice] = pointFor(uniform(LIGHT_DIMENSION.emitterChoice));
    const picked = variables<Aim>({ direction: Vector.all(1), distance: float(0), pdf: float(0) });
    forEachLane(this.program, lanes, { position, facing, choice, first, second }, (own, isOwn) =>
      tree.pick(own, own.choice, (address, chance) => {
        const aim = new PieceView(this.layout.at(address), own.position).sample([own.first, own.second]);
        picked.setWhere(isOwn, { ...aim, pdf: aim.pdf.times(chance) });
      }),
    );
    return picked.get();
  }
}
