/** Compiles a model into one WebAssembly module, with its geometry in shared memory. */
import { Program } from '../field/kernel/program.js';
import type { Triple } from '../field/vector.js';
import { closedFormGeometry } from '../geometry/closed-form.js';
import type { Geometry } from '../geometry/geometry.js';
import { implicitGeometry } from '../geometry/implicit/geometry.js';
import { meshGeometry } from '../geometry/mesh/geometry.js';
import { displaceMesh } from '../geometry/mesh/mesh.js';
import { nested, type Placement } from '../geometry/placement.js';
import { buildWorld, type WorldObject } from '../geometry/world.js';
import type { Frame } from '../render/camera.js';
import type { CompiledScene } from '../render/film.js';
import { type Emitter, Emitters } from '../render/lighting/emitters.js';
import { Environment } from '../render/lighting/environment.js';
import { Lamps } from '../render/lighting/lamps.js';
import { commonTo, emitsLight, type Material, placeMaterial, type SurfaceInputs } from '../render/material.js';
import type { LayerName } from '../render/stage.js';
import { compileStage } from '../render/wavefront.js';
import { triple } from '../support/schemas.js';
import type { Work } from '../support/work.js';
import type { Model, ModelObject } from './model.js';
import type { Form } from './shapes.js';
import { cameraFor } from './view.js';

const DEFAULT_BOUNCES = 16;

export interface Compilation {
  readonly scene: CompiledScene;
  /** Mesh vertices whose displacement was not finite. */
  readonly nonFiniteVertices: number;
  allocateScratch(): number;
}

/** One stored piece of a shape, and where it is used in that shape. Most shapes are one piece, used as it is. */
interface Piece {
  readonly geometry: Geometry;
  readonly placements?: readonly Placement[];
  readonly nonFinite?: number;
}

function* piecesOf(program: Program, { shape, displacement }: Form, inputs: SurfaceInputs): Work<Piece[]> {
  if (shape.kind === 'solid') {
    if (!shape.exact) return [{ geometry: implicitGeometry(program, shape, inputs.position) }];
    const bounds = shape.isEndless ? undefined : shape.bounds;
    return [{ geometry: { ...closedFormGeometry(program, shape.exact.form, shape.exact.size), bounds } }];
  }
  const pieces: Piece[] = [];
  for (const { build, placements } of shape.pieces) {
    const plain = yield* build();
    const { mesh, nonFinite } = displacement
      ? yield* displaceMesh(plain, { ...inputs, height: displacement, origin: placements?.[0].origin })
      : { mesh: plain, nonFinite: 0 };
    pieces.push({ geometry: yield* meshGeometry(program, mesh), placements, nonFinite });
  }
  return pieces;
}

interface PlacedPiece extends Omit<WorldObject, 'material'> {
  readonly owner: ModelObject;
}

/** Each use of each piece of `objects`, and the count of vertices whose displacement was not finite. */
export function* placePieces(
  program: Program,
  objects: readonly ModelObject[],
  inputs: SurfaceInputs,
): Work<{ placed: PlacedPiece[]; nonFinite: number }> {
  const [stored, placed] = [new Map<Form, Piece[]>(), [] as PlacedPiece[]];
  for (const owner of objects) {
    const pieces = stored.get(owner.form) ?? (yield* piecesOf(program, owner.form, inputs));
    stored.set(owner.form, pieces);
    for (const { geometry, placements } of pieces) {
      if (!placements) placed.push({ owner, geometry, placement: owner.placement });
      for (const inner of placements ?? []) {
        placed.push({
          owner,
          geometry,
          placement: nested(owner.placement, inner),
          whole: { placement: owner.placement, origin: inner.origin },
        });
      }
    }
    yield;
  }
  return { placed, nonFinite: [...stored.values()].flat().reduce((total, { nonFinite = 0 }) => total + nonFinite, 0) };
}

/** Float32 is finest near 0, so the world is moved to have 0 at the object nearest to the camera. */
function pivotFor(placed: readonly PlacedPiece[], eye: Triple): Triple {
  const gap = (point: Triple): number => Math.hypot(...point.map((part, axis) => part - eye[axis]));
  const origins = placed.map(({ placement }) => placement.origin);
  return origins.reduce((nearest, origin) => (gap(origin) < gap(nearest) ? origin : nearest), origins[0] ?? eye);
}

/** An expression's brightness is not known beforehand, so it is taken as 1. */
const brightnessOf = ({ emission }: Material): number =>
  Math.max(0, ...emission.parts.map((part) => part.constant ?? 1));

/** An endless object has no outline to aim at, so only scattered rays find its light. */
function emittersAmong(placed: readonly PlacedPiece[]): Emitter[] {
  return placed.flatMap(({ owner: { material, form }, geometry: { bounds }, placement }, i) => {
    const brightness = brightnessOf(material);
    const isBall = form.shape.kind === 'solid' && form.shape.isBall === true;
    return bounds && brightness > 0 ? [{ object: i + 1, bounds, isBall, placement, brightness }] : [];
  });
}

export function* compileModel(model: Model, frame: Frame, layers: readonly LayerName[]): Work<Compilation> {
  const program = new Program({ shared: true });
  const { inputs, background, image, sky } = model;
  const view = cameraFor(model.camera, model.extents, frame.width / frame.height);
  const { placed, nonFinite } = yield* placePieces(program, model.objects, inputs);
  const pivot = pivotFor(placed, view.position);
  const moved = (point: Triple): Triple => triple((axis) => point[axis] - pivot[axis]);

  const bounces = image.integrator === 'path' ? (image.bounces ?? DEFAULT_BOUNCES) : undefined;
  const glowing = bounces === undefined ? [] : emittersAmong(placed);
  const emitters = new Emitters(program.arena, glowing);
  const emitterOf = new Map(glowing.map(({ object }, index) => [object, emitters.addressOf(index)]));
  const objects: WorldObject[] = [];
  for (const { owner, ...piece } of placed) {
    objects.push({
      ...piece,
      placement: { ...piece.placement, origin: moved(piece.placement.origin) },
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
    common: commonTo([...new Set(model.objects.map(({ material }) => material))]),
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
