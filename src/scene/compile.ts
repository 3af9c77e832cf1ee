/** Compiles a model into one WebAssembly module, with its geometry in shared memory. */
import { compileWasm } from '../field/backend/wasm/module.js';
import { Program } from '../field/kernel/program.js';
import type { Triple } from '../field/vector.js';
import { buildWorld, type WorldObject } from '../geometry/world.js';
import type { Frame } from '../render/camera.js';
import { type CompiledScene, compiledScene } from '../render/compiled-scene.js';
import { INTEGRATORS } from '../render/integrators/index.js';
import type { LayerName } from '../render/layers.js';
import { emitsLight, materialConstantsOf, placeMaterial } from '../render/material.js';
import { defineKernels } from '../render/wavefront.js';
import { triple } from '../support/schemas.js';
import type { Work } from '../support/work.js';
import { createInstances, demandsOf, type Instance } from './instances.js';
import { lightingFor } from './lighting.js';
import type { Model } from './model.js';
import { cameraFor } from './view.js';

export interface Compilation {
  readonly scene: CompiledScene;
  /** Mesh vertices whose displacement was not finite. */
  readonly nonFiniteVertices: number;
  allocateScratch(): number;
}

/** Float32 is finest near 0, so the world is moved to have 0 at the object nearest to the camera. */
function pivotFor(instances: readonly Instance[], eye: Triple): Triple {
  const gap = (point: Triple): number => Math.hypot(...point.map((part, axis) => part - eye[axis]));
  const origins = instances.map(({ transform }) => transform.origin);
  return origins.reduce((nearest, origin) => (gap(origin) < gap(nearest) ? origin : nearest), origins[0] ?? eye);
}

export function* compileModel(model: Model, frame: Frame, layers: readonly LayerName[]): Work<Compilation> {
  const program = new Program({ shared: true });
  const { inputs, image } = model;
  const integrator = INTEGRATORS[image.integrator](image);
  const camera = cameraFor(model.camera, model.extents, frame.width / frame.height);
  const { instances, nonFinite } = yield* createInstances(program, model.objects, inputs, demandsOf(model.objects));
  const pivot = pivotFor(instances, camera.position);
  const moved = (point: Triple): Triple => triple((axis) => point[axis] - pivot[axis]);

  const { lighting, emitterAddresses } = lightingFor(program, model, { instances, integrator, moved });
  const objects: WorldObject[] = [];
  for (const { owner, ...instance } of instances) {
    objects.push({
      ...instance,
      transform: { ...instance.transform, origin: moved(instance.transform.origin) },
      material: program.once(() => placeMaterial(program, owner.material), owner.material),
      emits: emitsLight(owner.material),
      emitter: emitterAddresses.get(objects.length + 1),
    });
    yield;
  }
  const context = {
    program,
    frame,
    camera: { ...camera, position: moved(camera.position) },
    world: yield* buildWorld(program, objects),
    materialConstants: materialConstantsOf([...new Set(model.objects.map(({ material }) => material))]),
    lighting,
    hasEmission: objects.some(({ emits }) => emits),
    isTransparent: image.transparent,
    layers,
  };
  const { entries, waveOffset } = defineKernels(context, integrator);
  return {
    scene: compiledScene(compileWasm(program, entries), context, waveOffset),
    nonFiniteVertices: nonFinite,
    allocateScratch: () => program.arena.allocate(program.scratchBytes),
  };
}
