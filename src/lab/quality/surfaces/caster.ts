/** Casts batches of rays at some objects, on this thread, and gives each hit as the renderer finds and shades it. */
import { type Field, float, integer } from '../../../field/algebra.js';
import { compileKernel } from '../../../field/backend/wasm/batch.js';
import { forEachDistinct } from '../../../field/kernel/each-lane.js';
import { uniform } from '../../../field/kernel/lanes.js';
import { Program } from '../../../field/kernel/program.js';
import { vectorVariable } from '../../../field/kernel/statements.js';
import { Vector } from '../../../field/vector.js';
import { atOrigin } from '../../../geometry/transform.js';
import { HORIZON } from '../../../geometry/world.js';
import type { ShadingContext } from '../../../material/context.js';
import { computeInteraction } from '../../../render/surface-interaction.js';
import { createInstances, demandsOf, withParts } from '../../../scene/objects/instances.js';
import type { ModelObject } from '../../../scene/objects/read.js';
import { assembleWorld } from '../../../scene/world.js';
import type { Work } from '../../../support/work.js';

/** Each array holds three numbers for each ray in turn. A miss has a position of NaN. */
export interface Hits {
  readonly positions: Float32Array;
  /** They point out of the object. */
  readonly normals: Float32Array;
  /** The material's colour plus its emission. */
  readonly colors: Float32Array;
}

/** `width` is the spacing of samples that noises are filtered for. By default nothing is faded. */
export type Caster = (origins: Float32Array, directions: Float32Array, width?: number) => Hits;

/** The position, normal and colour of a ray that misses. */
const MISS = [Number.NaN, 0, 0];

/** `inputs` are those of the objects' model. With `isCentered`, each object is moved to 0, where float32 is finest. */
export function* casterFor(objects: readonly ModelObject[], inputs: ShadingContext, isCentered = false): Work<Caster> {
  const program = new Program({ shared: false });
  const moved = objects.map((object) => (isCentered ? { ...object, transform: atOrigin(object.transform) } : object));
  const created = yield* createInstances(program, moved, inputs, { demands: demandsOf(moved) });
  const owners = new Map(moved.map((object, i) => [object, objects[i]]));
  const instances = created.instances.map((instance) => ({
    ...instance,
    owner: owners.get(instance.owner) as ModelObject,
  }));
  const surroundings = yield* assembleWorld(program, withParts(instances));
  const { world } = surroundings;
  const trace = (origin: Vector, direction: Vector, width: Field): Vector[] => {
    const hit = world.trace({ origin, direction, far: float(HORIZON), anyHit: uniform(0) });
    const results = MISS.map((start) => vectorVariable(Vector.all(start)));
    forEachDistinct(program, hit.object.equals(0).not(), hit.object, (number, lanes) => {
      const ray = { origin, direction, width, spread: float(0) };
      const primitiveId = lanes.choose(hit.primitiveId, integer(0));
      const found = computeInteraction(surroundings, world.recordOf(number), ray, hit.distance, primitiveId);
      const outward = Vector.select(found.isInside, found.smoothNormal.negate(), found.smoothNormal);
      const values = [found.position, outward, found.bsdf.color.plus(found.emission)];
      for (const [i, result] of results.entries()) result.setWhere(lanes, values[i]);
    });
    return results.map((result) => result.get());
  };
  const cast = compileKernel(program, [3, 3, 1], 3 * MISS.length, ([origin, direction, [width]]) =>
    trace(Vector.of(origin), Vector.of(direction), width).flatMap(({ parts }) => parts),
  );

  return (origins, directions, width = 0) => {
    const results = new Float32Array(MISS.length * origins.length);
    cast(results, [origins, directions, new Float32Array(origins.length / 3).fill(width)]);
    const [positions, normals, colors] = MISS.map((_, which) =>
      origins.map((_, i) => results[MISS.length * (i - (i % 3)) + 3 * which + (i % 3)]),
    );
    return { positions, normals, colors };
  };
}
