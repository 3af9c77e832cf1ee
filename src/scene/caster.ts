/** Single rays against one shape of a scene, in that shape's own space. */
import { float, select } from '../field/algebra.js';
import { compileKernel } from '../field/backend/batch.js';
import { uniform } from '../field/kernel/lanes.js';
import { Program } from '../field/kernel/program.js';
import { Vector } from '../field/vector.js';
import { DESCRIBE, INTERSECT } from '../geometry/geometry.js';
import { HORIZON } from '../geometry/world.js';
import type { Work } from '../support/work.js';
import { geometryOf } from './compile.js';
import type { Model } from './model.js';

/** Each has x, y and z for each ray in turn. A miss has a position of NaN. */
export interface Hits {
  readonly positions: Float32Array;
  readonly normals: Float32Array;
}

export type Caster = (origins: Float32Array, directions: Float32Array) => Hits;

export function* casterFor({ objects, inputs }: Model, index: number): Work<Caster> {
  const program = new Program({ shared: false });
  const geometry = yield* geometryOf(program, objects[index].form, inputs);
  const data = uniform(geometry.data);
  const cast = compileKernel(program, [3, 3], 6, (groups) => {
    const [origin, direction] = groups.map(Vector.of);
    const ray = { data, origin, direction, far: float(HORIZON), anyHit: uniform(0) };
    const { distance, part } = INTERSECT.call(uniform(geometry.intersect), ray);
    const hit = { data, position: origin.plus(direction.times(distance)), direction, part, error: float(0) };
    const { position, normal } = DESCRIBE.call(uniform(geometry.describe), hit);
    return [
      ...position.parts.map((coordinate) => select(distance.isFinite(), coordinate, Number.NaN)),
      ...normal.parts,
    ];
  });
  return (origins, directions) => {
    const results = new Float32Array(2 * origins.length);
    cast(results, [origins, directions]);
    const [positions, normals] = [0, 3].map((first) => origins.map((_, i) => results[2 * i - (i % 3) + first]));
    return { positions, normals };
  };
}
