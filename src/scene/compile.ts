/** Compiles a model into one WebAssembly module, with its geometry in shared memory. */
import { Program } from '../field/kernel/program.js';
import type { Triple } from '../field/vector.js';
import { buildWorld, type WorldObject } from '../geometry/world.js';
import type { Frame } from '../render/camera.js';
import { type Emitter, Emitters } from '../render/lighting/emitters.js';
import { Environment } from '../render/lighting/environment.js';
import { Lamps } from '../render/lighting/lamps.js';
import { emitsLight, type Material, materialConstantsOf, placeMaterial } from '../render/material.js';
import type { LayerName } from '../render/stage.js';
import type { CompiledScene } from '../render/tile-renderer.js';
import { compileStage } from '../render/wavefront.js';
import { triple } from '../support/schemas.js';
import type { Work } from '../support/work.js';
import { createInstances, demandsOf, type Instance } from './instances.js';
import type { Model } from './model.js';
import { cameraFor } from './view.js';

const DEFAULT_BOUNCES = 16;

export interface Compilation {
  readonly scene: CompiledScene;
  /** Mesh vertices whose displacement was not finite. */
  readonly nonFiniteVertices: number;
  allocateScratch(): number;
}

/** Float32 is finest near 0, so the world is moved to have 0 at the object nearest to the camera. */
function pivotFor(placed: readonly Instance[], eye: Triple): Triple {
  const gap = (point: Triple): number => Math.hypot(...point.map((part, axis) => part - eye[axis]));
  const origins = placed.map(({ transform }) => transform.origin);
  return origins.reduce((nearest, origin) => (gap(origin) < gap(nearest) ? origin : nearest), origins[0] ?? eye);
}

/** An expression's brightness is not known beforehand, so it is taken as 1. */
const brightnessOf = ({ emission }: Material): number =>
  Math.max(0, ...emission.parts.map((part) => part.constant ?? 1));

/** An endless object has no outline to aim at, so only scattered rays find its light. */
function emittersAmong(placed: readonly Instance[]): Emitter[] {
  return placed.flatMap(({ owner: { material, form }, geometry: { bounds }, transform }, i) => {
    const brightness = brightnessOf(material);
    const isBall = form.shape.kind === 'solid' && form.shape.isBall === true;
    return bounds && brightness > 0 ? [{ object: i + 1, bounds, isBall, transform, brightness }] : [];
  });
}

export function* compileModel(model: Model, frame: Frame, layers: readonly LayerName[]): Work<Compilation> {
  const program = new Program({ shared: true });
  const { inputs, background, image, sky } = model;
  const view = cameraFor(model.camera, model.extents, frame.width / frame.height);
  const { placed, nonFinite } = yield* createInstances(program, model.objects, inputs, demandsOf(model.objects));
  const pivot = pivotFor(placed, view.position);
  const moved = (point: Triple): Triple => triple((axis) => point[axis] - pivot[axis]);

  const bounces = image.integrator === 'path' ? (image.bounces ?? DEFAULT_BOUNCES) : undefined;
  const glowing = bounces === undefined ? [] : emittersAmong(placed);
  const emitters = new Emitters(program.arena, glowing);
  const emitterOf = new Map(glowing.map(({ object }, index) => [object, emitters.addressOf(index)]));
  const objects: WorldObject[] = [];
  for (const { owner, ...instance } of placed) {
    objects.push({
      ...instance,
      transform: { ...instance.transform, origin: moved(instance.transform.origin) },
      material: program.once(() => placeMaterial(program, owner.material, inputs), owner.material),
      emits: emitsLight(owner.material),
      emitter: emitterOf.get(objects.length + 1),
    });
    yield;
  }
  const lamps = new Lamps(
    program.arena,
    model.lights.map((lamp) => (lamp.isSun ? lamp : { ...lamp, place: moved(lamp.place) })),
  );
  const stage = {
    frame,
    camera: { ...view, position: moved(view.position) },
    world: yield* buildWorld(program, objects),
    materialConstants: materialConstantsOf([...new Set(model.objects.map(({ material }) => material))]),
    lighting: { lamps, emitters, environment: sky && new Environment(sky) },
    background,
    inputs,
    bounces,
    clamp: image.clamp,
    glows: objects.some(({ emits }) => emits),
    isTransparent: image.transparent,
    layers,
  };
  return {
    scene: compileStage(program, stage),
    nonFiniteVertices: nonFinite,
    allocateScratch: () => program.arena.allocate(program.scratchBytes),
  };
}
