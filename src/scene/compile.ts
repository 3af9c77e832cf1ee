/** Compiles a model into one WebAssembly module, with its geometry in shared memory. */

import { assemble, type ModuleCode } from '../field/backend/wasm/assemble.js';
import { compileCode, moduleCode } from '../field/backend/wasm/module.js';
import { enableCounters } from '../field/kernel/counters.js';
import { Program } from '../field/kernel/program.js';
import type { Triple } from '../field/vector.js';
import { emitsLight, hasOpacity, hasSubsurface, isGlass, mayBeClear } from '../material/material.js';
import type { Frame } from '../render/camera.js';
import { type CompiledScene, compiledScene } from '../render/compiled-scene.js';
import type { RenderContext } from '../render/context.js';
import { INTEGRATORS } from '../render/integrators/index.js';
import type { LayerName } from '../render/layers.js';
import { softnessFor } from '../render/softness.js';
import { defineKernels } from '../render/wavefront.js';
import { triple } from '../support/schemas.js';
import type { Work } from '../support/work.js';
import { aboveFloors, filmBox } from './camera/film.js';
import { cameraFor } from './camera/view.js';
import { lightingFor } from './lighting/build.js';
import { hasLamps, placeHalos } from './media/lamps.js';
import { fillingsOf, placeVolumes } from './media/place.js';
import { rankInteriors } from './media/ranks.js';
import { hasTracedBoundary } from './media/read.js';
import type { Model } from './model.js';
import { inBodies } from './objects/bodies.js';
import { withoutTies } from './objects/contact.js';
import { anchoredIfHuge, hugeLengthFor } from './objects/grounds.js';
import { createInstances, demandsOf, type Instance, withParts } from './objects/instances.js';
import type { KeptMeshes } from './objects/kept-meshes.js';
import { withSampling } from './objects/sampling.js';
import { assembleWorld } from './world.js';

/** Debugging aids, which change no float of the image. */
export interface Instrumentation {
  readonly counts?: boolean;
  readonly recordsEveryHit?: boolean;
}

interface Generated {
  readonly code: ModuleCode;
  readonly context: RenderContext;
  /** Where the wave is in a thread's scratch memory. */
  readonly waveOffset: number;
  /** The point of the scene that is the origin of the world that rays are traced in. */
  readonly pivot: Triple;
  /** The count of mesh vertices whose displacement was not finite. */
  readonly nonFiniteVertices: number;
  readonly geometrySeconds: number;
  /** Set if any surface is sampled. */
  readonly countCells?: () => number;
  /** The place in the scene's `objects` of the instance with this number. */
  objectIndexOf(number: number): number | undefined;
  /** The same for a volume's number. The fog's is 0, and has none. */
  volumeIndexOf(number: number): number | undefined;
}

export interface Compilation extends Omit<Generated, 'code' | 'context'> {
  readonly scene: CompiledScene;
  /** The time that all but the geometry took. */
  readonly compileSeconds: number;
  readonly codeBytes: number;
  allocateScratch(): number;
}

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

/** Float32 is finest near 0, so the world is moved to have 0 at the object nearest to the camera. */
function pivotFor(instances: readonly Pick<Instance, 'transform'>[], eye: Triple): Triple {
  const gap = (point: Triple): number => Math.hypot(...point.map((part, axis) => part - eye[axis]));
  const origins = instances.map(({ transform }) => transform.origin);
  return origins.reduce((nearest, origin) => (gap(origin) < gap(nearest) ? origin : nearest), origins[0] ?? eye);
}

function objectIndices(instances: readonly Pick<Instance, 'owner'>[]): Generated['objectIndexOf'] {
  const indices = Int32Array.from(instances, ({ owner }) => owner.source);
  return (number) => indices[number - 1];
}

export function* generateCode(
  model: Model,
  frame: Frame,
  layers: readonly LayerName[],
  { counts, recordsEveryHit = false }: Instrumentation = {},
  kept?: KeptMeshes,
): Work<Generated> {
  const start = performance.now();
  const program = new Program({ shared: true, isScattered: model.objects.some(({ volume }) => volume) });
  if (counts) enableCounters(program);
  const { inputs, image } = model;
  const integrator = INTEGRATORS[image.integrator](image);
  const camera = cameraFor(model.camera, model.extents, frame.width / frame.height);
  const traced = inBodies(model.objects.filter(({ hasSurface, form }) => hasSurface || hasTracedBoundary(form)));
  const created = yield* createInstances(program, traced, inputs, {
    demands: demandsOf(traced),
    hugeLength: hugeLengthFor(camera),
    kept,
  });
  const fillings = fillingsOf(model.objects, created.instances);
  const anchored = created.instances.map((instance) => anchoredIfHuge(program, instance, camera));
  const pivot = pivotFor([...anchored, ...fillings.map(({ owner }) => owner)], camera.position);
  const moved = (point: Triple): Triple => triple((axis) => point[axis] - pivot[axis]);
  const eye = moved(camera.position);
  const placed = withoutTies(
    anchored
      .filter(({ owner }) => owner.hasSurface)
      .map((instance) => ({
        ...instance,
        transform: { ...instance.transform, origin: moved(instance.transform.origin) },
      })),
    eye,
  );
  const instances = withParts(placed);

  const { lighting, emitters } = yield* lightingFor(program, model, { instances, integrator, moved });
  const movedCamera = aboveFloors({ ...camera, position: eye }, frame, placed);
  const { interiors, ranks, rankOfVolume } = rankInteriors(
    program.arena,
    instances,
    { fillings, hasFog: model.fog !== undefined },
    filmBox(movedCamera, frame),
  );
  const { instances: finished, countCells } = yield* withSampling(
    program,
    instances.map((instance) => ({ ...instance, isSampled: emitters.has(instance), rank: ranks.get(instance) })),
    inputs.position,
    { camera: movedCamera, frame, detail: image.detail * softnessFor(frame) },
  );
  const { materials, ...surroundings } = yield* assembleWorld(program, finished);
  const media = {
    interiors,
    hasOpacity: materials.some(hasOpacity),
    hasHidden: instances.some(({ owner }) => owner.isHidden),
    halos: placeHalos(program.arena, model, moved),
    mayHandOver: instances.filter(({ owner }) => hasSubsurface(owner.material)).length > 1,
    hasLamps: hasLamps(model, instances),
    volumes:
      fillings.length > 0
        ? yield* placeVolumes(program, fillings, {
            position: inputs.position,
            frame,
            moved,
            rankOfVolume,
            maySample: image.detail > 0 && integrator.scattersRays,
          })
        : undefined,
    fog: model.fog && { ...model.fog, floor: moved([0, model.fog.floor, 0])[1] },
  };
  const geometrySeconds = secondsSince(start);

  const context = {
    program,
    frame,
    camera: movedCamera,
    ...surroundings,
    lighting,
    media,
    hasEmission: materials.some(emitsLight),
    hasGlass: materials.some(isGlass),
    hasClearGlass: materials.some(mayBeClear),
    isTransparent: image.transparent,
    layers,
    // A pixel's trace shows every sample.
    tolerance: image.tolerance && !recordsEveryHit ? { error: image.tolerance, gain: 2 ** image.exposure } : undefined,
    recordsEveryHit,
  };
  const { entries, waveOffset } = defineKernels(context, integrator);
  const indices = { objectIndexOf: objectIndices(instances), volumeIndexOf: objectIndices(fillings) };
  const code = moduleCode(program, entries);
  return {
    code,
    context,
    waveOffset,
    pivot,
    nonFiniteVertices: created.nonFinite,
    geometrySeconds,
    countCells,
    ...indices,
  };
}

export function* compileModel(...request: Parameters<typeof generateCode>): Work<Compilation> {
  const start = performance.now();
  const { code, context, ...generated } = yield* generateCode(...request);
  const bytes = assemble(code);
  const { arena, scratchBytes } = context.program;
  return {
    ...generated,
    scene: compiledScene(compileCode(code, bytes), context, generated.waveOffset),
    compileSeconds: secondsSince(start) - generated.geometrySeconds,
    codeBytes: bytes.length,
    allocateScratch: () => arena.allocate(scratchBytes),
  };
}
