/** Casts batches of rays at some objects, on this thread, and gives each hit as the renderer finds and shades it. */
import { type Field, float, integer } from '../../../field/algebra.js';
import { compileKernel } from '../../../field/backend/wasm/batch.js';
import { forEachDistinct } from '../../../field/kernel/each-lane.js';
import { uniform } from '../../../field/kernel/lanes.js';
import { Program } from '../../../field/kernel/program.js';
import { vectorVariable } from '../../../field/kernel/statements.js';
import { Vector } from '../../../field/vector.js';
import { buildWorld, HORIZON, type WorldObject } from '../../../geometry/world.js';
import { materialConstantsOf, placeMaterial, type SurfaceInputs, skipMaterial } from '../../../render/material.js';
import { computeInteraction } from '../../../render/surface-interaction.js';
import { createInstances, demandsOf, withParts } from '../../../scene/objects/instances.js';
import type { ModelObject } from '../../../scene/objects/read.js';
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

/** An object may be moved to where float32 is finest. `sceneOrigin` is where its material then takes it to be. */
type Target = ModelObject & Pick<WorldObject, 'sceneOrigin'>;

/** The position, normal and colour of a ray that misses. */
const MISS = [Number.NaN, 0, 0];

/** `inputs` are those of the objects' model. Unless `isShaded`, no material is compiled and the colours mean nothing. */
export function* casterFor(objects: readonly Target[], inputs: SurfaceInputs, isShaded: boolean): Work<Caster> {
  const program = new Program({ shared: false });
  const created = yield* createInstances(program, objects, inputs, isShaded ? demandsOf(objects) : undefined);
  const instances = withParts(created.instances);
  const world = yield* buildWorld(
    program,
    instances.map((instance) => {
      const { material, copy, sceneOrigin }: Target = instance.owner;
      return { ...instance, copy, sceneOrigin, material: isShaded ? placeMaterial(program, material) : 0 };
    }),
  );
  const surroundings = { world, materialConstants: materialConstantsOf([]) };
  const shade = isShaded ? undefined : skipMaterial;

  const trace = (origin: Vector, direction: Vector, width: Field): Vector[] => {
    const hit = world.trace({ origin, direction, far: float(HORIZON), anyHit: uniform(0) });
    const results = MISS.map((start) => vectorVariable(Vector.all(start)));
    forEachDistinct(program, hit.object.equals(0).not(), hit.object, (number, lanes) => {
      const ray = { origin, direction, width, spread: float(0) };
      const primitiveId = lanes.choose(hit.primitiveId, integer(0));
      const found = computeInteraction(surroundings, world.recordOf(number), ray, hit.distance, primitiveId, shade);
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
