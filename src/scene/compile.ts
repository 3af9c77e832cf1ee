/** Compiles a model into one WebAssembly module, with its geometry in shared memory. */
import { Program } from '../field/kernel/program.js';
import type { Triple } from '../field/vector.js';
import { closedFormGeometry } from '../geometry/closed-form.js';
import type { Geometry } from '../geometry/geometry.js';
import { implicitGeometry } from '../geometry/implicit/geometry.js';
import { meshGeometry } from '../geometry/mesh/geometry.js';
import { displaceMesh } from '../geometry/mesh/mesh.js';
import { buildWorld, type WorldObject } from '../geometry/world.js';
import type { Frame } from '../render/camera.js';
import type { CompiledScene } from '../render/film.js';
import { placeLights } from '../render/lights.js';
import { placeMaterial, type SurfaceInputs } from '../render/material.js';
import { compileStage } from '../render/wavefront.js';
import { triple } from '../support/schemas.js';
import type { Work } from '../support/work.js';
import type { Model } from './model.js';
import type { Form } from './shapes.js';
import { cameraFor } from './view.js';

export interface Compilation {
  readonly scene: CompiledScene;
  /** Mesh vertices whose displacement was not finite. */
  readonly nonFiniteVertices: number;
  allocateScratch(): number;
}

export function* geometryOf(
  program: Program,
  { shape, displacement }: Form,
  inputs: SurfaceInputs,
): Work<Geometry & { nonFinite?: number }> {
  if (shape.kind === 'solid') {
    if (!shape.exact) return implicitGeometry(program, shape, inputs.position);
    return {
      ...closedFormGeometry(program, shape.exact.form, shape.exact.size),
      bounds: shape.isEndless ? undefined : shape.bounds,
    };
  }
  const plain = yield* shape.build();
  const { mesh, nonFinite } = displacement
    ? yield* displaceMesh(plain, { ...inputs, height: displacement })
    : { mesh: plain, nonFinite: 0 };
  return { ...(yield* meshGeometry(program, mesh)), nonFinite };
}

/** Float32 is finest near 0, so the world is moved to have 0 at the object nearest to the camera. */
function pivotFor({ objects }: Model, eye: Triple): Triple {
  const gap = (point: Triple): number => Math.hypot(...point.map((part, axis) => part - eye[axis]));
  const origins = objects.map(({ placement }) => placement.origin);
  return origins.reduce((nearest, origin) => (gap(origin) < gap(nearest) ? origin : nearest), origins[0] ?? eye);
}

export function* compileModel(model: Model, frame: Frame): Work<Compilation> {
  const program = new Program({ shared: true });
  const { inputs, background } = model;
  const view = cameraFor(model.camera, model.extents, frame.width / frame.height);
  const pivot = pivotFor(model, view.position);
  const moved = (point: Triple): Triple => triple((axis) => point[axis] - pivot[axis]);

  const geometries = new Map<Form, Geometry & { nonFinite?: number }>();
  const objects: WorldObject[] = [];
  for (const { form, material, placement } of model.objects) {
    const geometry = geometries.get(form) ?? (yield* geometryOf(program, form, inputs));
    geometries.set(form, geometry);
    objects.push({
      geometry,
      placement: { ...placement, origin: moved(placement.origin) },
      material: program.once(() => placeMaterial(program, material, inputs), material),
    });
    yield;
  }
  const world = yield* buildWorld(program, objects);
  const lights = placeLights(
    program.arena,
    model.lights.map((light) => (light.isSun ? light : { ...light, place: moved(light.place) })),
  );
  const camera = { ...view, position: moved(view.position) };
  return {
    scene: compileStage(program, { frame, camera, world, lights, background, inputs }),
    nonFiniteVertices: [...geometries.values()].reduce((total, { nonFinite = 0 }) => total + nonFinite, 0),
    allocateScratch: () => program.arena.allocate(program.scratchBytes),
  };
}
