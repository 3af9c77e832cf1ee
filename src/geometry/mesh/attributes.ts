/** The corners' data at a hit on a mesh, in the space of the whole object. */
import { complement, dot, Field, float, type Integer, select, TINY } from '../../field/algebra.js';
import { EACH_LANE, laneOf, WORD_BYTES } from '../../field/kernel/lanes.js';
import { either } from '../../field/kernel/signature.js';
import { gather } from '../../field/kernel/statements.js';
import { applyMatrix, applyTranspose, type Matrix, Vector } from '../../field/vector.js';
import type { Chart } from '../chart.js';
import { type ObjectRecord, wholeFromWorld, worldFromObject } from '../object-record.js';
import { CORNER_DATA, type CornerName } from './corners.js';
import { atCorner } from './interaction.js';
import { MESH_DATA } from './layout.js';

/** A number for each corner of the triangle. */
type AtCorners = Vector;

export class Attributes {
  private readonly barycentrics: Vector;
  private readonly gradients: Matrix;
  private readonly inWhole: (vector: Vector) => Vector;

  constructor(
    private readonly object: ObjectRecord,
    private readonly primitiveId: Integer,
    position: Vector,
  ) {
    const { indices, positions } = MESH_DATA.at(object.data);
    const triangles = EACH_LANE.map((lane) => laneOf(primitiveId, lane));
    this.inWhole = (vector) => applyMatrix(wholeFromWorld(object), applyMatrix(worldFromObject(object), vector));
    const [a, b, c] = [0, 1, 2].map((corner) => atCorner(triangles, corner, indices, positions));
    const own = { start: a, first: b.minus(a), second: c.minus(a) };
    const { start, first, second } = either(
      object.isNested,
      () => ({
        start: object.originInWhole.plus(this.inWhole(a)),
        first: this.inWhole(own.first),
        second: this.inWhole(own.second),
      }),
      () => own,
    );
    // Edges are scaled to about 1 first, so that a tiny triangle's area does not underflow.
    const scale = first.largestMagnitude().max(TINY).reciprocal();
    const across = first.times(scale).cross(second.times(scale));
    const dual = across.times(scale.squared().over(across.dot(across).max(TINY)));
    const [toSecond, toThird] = [second.cross(dual), dual.cross(first)];
    this.gradients = [toSecond.plus(toThird).negate(), toSecond, toThird];
    const [y, z] = [toSecond, toThird].map((gradient) => gradient.dot(position.minus(start)).clamp());
    this.barycentrics = Vector.of([complement(y.plus(z)), y, z]);
  }

  /** With v up. Where the mesh has no such coordinates, both are 0. */
  chart(name: 'uvs' | 'secondUvs'): Chart {
    const [u, down] = this.read(name);
    const [us, vs] = [u, down.map(complement)].map((values) =>
      values.map((value) => select(value.isFinite(), value, 0)),
    );
    const slopeOf = (values: AtCorners): Vector => applyTranspose(this.gradients, values.minus(values.x));
    return [this.blend(us), this.blend(vs), slopeOf(us), slopeOf(vs)];
  }

  color(): readonly [Vector, Field] {
    const [red, green, blue, alpha] = this.read('colors').map((values) => this.blend(values));
    return [Vector.of([red, green, blue]), alpha];
  }

  tangent(): readonly [Vector, Field] {
    const [x, y, z, sign] = this.read('tangents').map((values) => this.blend(values));
    return [this.inWhole(Vector.of([x, y, z])), sign];
  }

  /** Summed from one corner, so that a value which all three share is exact. */
  private blend(values: AtCorners): Field {
    return values.x.plus(dot(this.barycentrics.parts, values.minus(values.x).parts));
  }

  private read(name: Exclude<CornerName, 'origins'>): AtCorners[] {
    const { width, missing } = CORNER_DATA[name];
    const list = MESH_DATA.at(this.object.data)[name];
    const each = (value: (corner: number, i: number) => Field): Record<string, Vector> =>
      Object.fromEntries(Array.from({ length: width }, (_, i) => [i, Vector.each((corner) => value(corner, i))]));
    const stored = (): Record<string, Vector> => {
      const addresses = EACH_LANE.map((lane) =>
        list.plus(laneOf(this.primitiveId, lane).times(3 * width * WORD_BYTES)),
      );
      return each((corner, i) => gather(Field, addresses, (corner * width + i) * WORD_BYTES));
    };
    return Object.values(either(list, stored, () => each(() => float(missing))));
  }
}
