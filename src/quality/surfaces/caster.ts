/** Casts batches of rays against one shape of a scene, in that shape's object space. */
import { float, integer } from '../../field/algebra.js';
import { compileKernel } from '../../field/backend/wasm/batch.js';
import { EACH_LANE, laneOf, uniform } from '../../field/kernel/lanes.js';
import { Program } from '../../field/kernel/program.js';
import { vectorVariable, when } from '../../field/kernel/statements.js';
import { applyMatrix, applyTranspose, Vector } from '../../field/vector.js';
import { COMPUTE_INTERACTION } from '../../geometry/geometry.js';
import { objectFromWorld, worldFromObject } from '../../geometry/object-record.js';
import { UNMOVED } from '../../geometry/transform.js';
import { buildWorld, HORIZON } from '../../geometry/world.js';
import { createInstances } from '../../scene/instances.js';
import type { Model } from '../../scene/model.js';
import type { Work } from '../../support/work.js';

/** Both arrays hold x, y and z for each ray in turn. A miss has a position of NaN. */
export interface Hits {
  readonly positions: Float32Array;
  readonly normals: Float32Array;
}

export type Caster = (origins: Float32Array, directions: Float32Array) => Hits;

export function* casterFor({ objects, inputs }: Model, index: number): Work<Caster> {
  const program = new Program({ shared: false });
  const untransformed = { ...objects[index], transform: UNMOVED };
  const { instances } = yield* createInstances(program, [untransformed], inputs);
  const world = yield* buildWorld(
    program,
    instances.map((instance) => ({ ...instance, material: 0 })),
  );
  const cast = compileKernel(program, [3, 3], 6, (groups) => {
    const [origin, direction] = groups.map(Vector.of);
    const hit = world.trace({ origin, direction, far: float(HORIZON), anyHit: uniform(0) });
    const [position, normal] = [Number.NaN, 0].map((start) => vectorVariable(Vector.all(start)));
    // Each lane may have hit a different instance.
    for (const number of EACH_LANE.map((lane) => laneOf(hit.object, lane))) {
      when(number, () => {
        const instance = world.objectAt(world.recordOf(number));
        const isHit = hit.object.equals(number.splat());
        const rows = objectFromWorld(instance);
        const local = COMPUTE_INTERACTION.call(instance.computeInteraction, {
          data: instance.data,
          position: applyMatrix(rows, origin.plus(direction.times(hit.distance)).minus(instance.origin)),
          direction: applyMatrix(rows, direction),
          primitiveId: isHit.choose(hit.primitiveId, integer(0)),
          error: float(0),
        });
        position.setWhere(isHit, instance.origin.plus(applyMatrix(worldFromObject(instance), local.position)));
        normal.setWhere(isHit, applyTranspose(rows, local.normal).normalize());
      });
    }
    return [...position.get().parts, ...normal.get().parts];
  });
  return (origins, directions) => {
    const results = new Float32Array(2 * origins.length);
    cast(results, [origins, directions]);
    const [positions, normals] = [0, 3].map((first) => origins.map((_, i) => results[2 * i - (i % 3) + first]));
    return { positions, normals };
  };
}
