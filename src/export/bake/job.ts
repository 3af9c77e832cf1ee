/** One bake, from checked options to its files. */

import { extname } from 'node:path';
import { Program } from '../../field/kernel/program.js';
import { solidSurfaceOf } from '../../geometry/mesh/solid/surface.js';
import { transformedMesh } from '../../geometry/mesh/transformed.js';
import { isManifold } from '../../geometry/meshing/tidy.js';
import { nested, transformOf } from '../../geometry/transform.js';
import type { Pictures } from '../../io/mesh/write-gltf.js';
import { type NamedShape, SHAPE_ENCODERS } from '../../io/mesh/write-shape.js';
import { checkWritable } from '../../io/output-file.js';
import { type OutputSet, outputSet } from '../../io/output-set.js';
import { checkOutputs, writeOutputs } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import { Threads } from '../../run/schedule/threads.js';
import { createInstances, demandsOf } from '../../scene/objects/instances.js';
import { LIMITS, UNITS } from '../../scene/schema.js';
import { InputError } from '../../support/input-error.js';
import { explainMemory } from '../../support/memory.js';
import { counted, unknownName } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import { progressSince } from '../../support/progress.js';
import { perAxis } from '../../support/schemas.js';
import { type Logger, loggerOf, stoppably } from '../../support/supervision.js';
import { validate } from '../../support/validate.js';
import { perform, type Work } from '../../support/work.js';
import type { Shape } from './coarse-meshes.js';
import { type CoarseShape, coarsen, countOf, shapesOf } from './coarse-meshes.js';
import { nameOf } from './gltf-materials.js';
import { expectedAtlases, mapFilesOf } from './map-files.js';
import { type Baked, type BakeOptions, bakeSchema } from './options.js';
import { simplifierReady } from './simplify.js';
import { type BakeSource, type Subject, subjectOf } from './subject.js';
import { planShapes, textureShapes } from './textured.js';
import { partTouching } from './touching.js';

const GLB = '.glb';
/** The share of a textured bake's progress at which each phase starts. */
const STARTS = { unwrapping: 0.2, painting: 0.45, writing: 0.95 };

type Settings = ReturnType<typeof bakeSchema.parse>;

interface Job extends Settings {
  readonly subject: Subject;
  readonly extension: string;
  readonly pool: Threads;
  readonly logger: Logger;
  onFraction(fraction: number): void;
  /** Refuses outputs that may not be written, given the names of each atlas's maps. */
  checkFiles(atlases: readonly string[][]): Promise<void>;
}

type Made = Omit<Baked, 'files'> & { readonly atlases: readonly Pictures[] };

/** glTF is in metres, and slicers take STL to be in millimetres. Other formats keep the scene's numbers. */
const FILE_UNITS = new Map([
  [GLB, UNITS.m],
  ['.stl', UNITS.mm],
]);

const scaleInFile = (extension: string, millimetres?: number): number =>
  millimetres ? millimetres / (FILE_UNITS.get(extension) ?? millimetres) : 1;

const totalOf = (shapes: readonly CoarseShape[]): number =>
  shapes.reduce((total, shape) => total + countOf(shape) * shape.instances.length, 0);

/** Each mesh as one solid, with no faces inside it. Its shells are left as they are if that would not be manifold. */
function* asSolids(shapes: readonly Shape[]): Work<Shape[]> {
  const solids: Shape[] = [];
  for (const shape of shapes) {
    const solid = shape.mesh && (yield* solidSurfaceOf({ ...shape.mesh, labels: undefined }, [true])).mesh;
    solids.push(
      solid && solid.indices !== shape.mesh?.indices && (yield* isManifold(solid)) ? { ...shape, mesh: solid } : shape,
    );
  }
  return solids;
}

function* placedShapes(shapes: readonly CoarseShape[], scale: number, { warn }: Logger): Work<NamedShape[]> {
  if (totalOf(shapes) > LIMITS.triangles)
    throw new InputError(
      `its copies come to ${totalOf(shapes)} triangles, past the limit of ${LIMITS.triangles}. Give ${optionName('triangles')}.`,
    );
  const toFile = transformOf(perAxis(scale), [0, 0, 0], [0, 0, 0]);
  const placed: NamedShape[] = [];
  const closed: NamedShape[] = [];
  for (const { mesh, instances } of shapes) {
    const isClosed = yield* isManifold(mesh);
    if (!isClosed)
      warn(
        `objects[${instances[0].owner.source}]: the model is not closed and manifold, so its mesh is not either. Repair it before you print it.`,
      );
    for (const instance of instances) {
      const shape = { ...transformedMesh(mesh, nested(toFile, instance.transform)), name: nameOf(instance) };
      placed.push(shape);
      if (isClosed) closed.push(shape);
      yield;
    }
  }
  yield* partTouching(closed);
  return placed;
}

async function make(job: Job, signal: AbortSignal): Promise<Made> {
  const { subject, pool, logger, triangles: budget, onFraction } = job;
  const { objects, model } = subject;
  const isTextured = job.extension === GLB;
  const between = (from: number, to: number) => (fraction: number) => onFraction(from + fraction * (to - from));
  const scale = scaleInFile(job.extension, subject.millimetres);
  const program = new Program({ shared: true });
  const created = await perform(
    createInstances(program, objects, model.inputs, {
      demands: isTextured ? demandsOf(objects) : undefined,
      keepsTriangles: true,
    }),
    signal,
  );
  const all = shapesOf(created.instances);
  const plans = isTextured ? planShapes(all, budget, logger) : undefined;
  await job.checkFiles(plans ? expectedAtlases(plans) : []);
  await simplifierReady();
  const onMeshing = between(0, isTextured ? STARTS.unwrapping : STARTS.writing);
  const shapes = await perform(
    coarsen(
      plans ?? (await perform(asSolids(all), signal)),
      { position: model.inputs.position, helpers: pool.helpers },
      { triangles: budget, isTextured },
      logger,
      onMeshing,
    ),
    signal,
  );
  const triangles = totalOf(shapes);
  if (budget !== undefined && triangles > budget)
    logger.warn(
      `it has ${triangles} triangles and not ${budget}, because fewer could not keep its holes, seams and separate parts.`,
    );
  if (!plans) {
    const parts = SHAPE_ENCODERS.get(job.extension)?.(await perform(placedShapes(shapes, scale, logger), signal)) ?? [];
    const bytes = new Uint8Array(
      Buffer.concat(Array.from(parts, (part) => (typeof part === 'string' ? Buffer.from(part) : part))),
    );
    return { bytes, triangles, nonFiniteSamples: created.nonFinite, atlases: [] };
  }
  const phases = {
    onUnwrapping: between(STARTS.unwrapping, STARTS.painting),
    onPainting: between(STARTS.painting, STARTS.writing),
  };
  const { bytes, atlases, nonFiniteTexels } = await textureShapes(shapes, plans, {
    ...job,
    ...phases,
    program,
    scale,
    pool,
    signal,
  });
  return { bytes, triangles, size: job.size, nonFiniteSamples: created.nonFinite + nonFiniteTexels, atlases };
}

async function checkOutput(output: string | undefined, { maps, occlusion }: Settings): Promise<string> {
  const extension = output === undefined ? GLB : extname(output).toLowerCase();
  if (extension !== GLB && !SHAPE_ENCODERS.has(extension))
    throw unknownName('model extension', extension, [GLB, ...SHAPE_ENCODERS.keys()], { file: output });
  if (extension !== GLB && (maps || occlusion))
    throw new InputError(
      `this format holds only the shape. For ${optionName(maps ? 'maps' : 'occlusion')}, write a .glb.`,
      { file: output },
    );
  if (maps && output === undefined)
    throw new InputError(`${optionName('maps')} writes files beside the output. Give ${optionName('output')} too.`);
  if (output !== undefined) await checkWritable(output);
  return extension;
}

export async function runBake(source: BakeSource, options: BakeOptions): Promise<Baked> {
  const { object, size, triangles, occlusion, maps } = options;
  const settings = validate(bakeSchema, { object, size, triangles, occlusion, maps });
  const output = options.output === undefined ? undefined : pathOf(options.output);
  const extension = await checkOutput(output, settings);
  const logger = loggerOf(options);
  const pool = new Threads(options.threads);
  try {
    const subject = await subjectOf(source, { ...options, ...settings }, extension === GLB);
    const setWith = (atlases: readonly string[][]): OutputSet | undefined =>
      output === undefined
        ? undefined
        : outputSet('model', [output, ...mapFilesOf(output, settings.maps ? atlases : [])], options);
    const checkFiles: Job['checkFiles'] = (atlases) => checkOutputs([setWith(atlases) ?? []].flat(), subject.inputs);
    for (const warning of subject.warnings) logger.warn(warning);
    return await stoppably(options, async (signal) => {
      const progressAt = progressSince(performance.now());
      const onFraction = (fraction: number): void => options.onProgress?.(progressAt(fraction));
      const { atlases, ...made } = await make(
        { ...settings, subject, extension, pool, logger, onFraction, checkFiles },
        signal,
      ).catch((error) => {
        throw error instanceof InputError
          ? new InputError(error.reason, { file: subject.file, ...error.blame })
          : explainMemory(error);
      });
      if (made.nonFiniteSamples > 0)
        logger.warn(
          `an expression was NaN or infinite at ${counted(made.nonFiniteSamples, 'place')}, where the nearest sound value is used.`,
        );
      const set = setWith(atlases.map(Object.keys));
      const contents = [made.bytes, ...atlases.flatMap(Object.values)];
      if (set) await writeOutputs(set, subject.inputs, (i) => [contents[i]], signal);
      onFraction(1);
      return { ...made, files: set?.files ?? [] };
    });
  } finally {
    await pool.close();
  }
}
