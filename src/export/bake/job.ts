/** One bake, from checked options to its files. */

import { extname } from 'node:path';
import { Program } from '../../field/kernel/program.js';
import type { Triple } from '../../field/vector.js';
import type { Box } from '../../geometry/box.js';
import { boxAround, halfSizeOf } from '../../geometry/box.js';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import { boundsOfPoints } from '../../geometry/mesh/mesh.js';
import { reachOfPoints, transformedReach } from '../../geometry/mesh/reach.js';
import { AXES } from '../../geometry/pieces/piece.js';
import type { Pictures } from '../../io/mesh/write-gltf-material.js';
import { SHAPE_FORMATS } from '../../io/mesh/write-shape.js';
import { checkWritable } from '../../io/output-file.js';
import { type OutputSet, outputSet } from '../../io/output-set.js';
import { checkOutputs, writeOutputs } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import { Threads } from '../../run/schedule/threads.js';
import type { Instance } from '../../scene/objects/instances.js';
import { createInstances, demandsOf } from '../../scene/objects/instances.js';
import { UNITS } from '../../scene/schema.js';
import { InputError } from '../../support/input-error.js';
import { explainMemory } from '../../support/memory.js';
import { counted, unknownName } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import { progressSince } from '../../support/progress.js';
import { triple } from '../../support/schemas.js';
import { type Logger, loggerOf, stoppably } from '../../support/supervision.js';
import { validate } from '../../support/validate.js';
import { perform } from '../../support/work.js';
import { coarsen, shapesOf, totalOf } from './coarse-meshes.js';
import { Edit } from './edit.js';
import { expectedAtlases, mapFilesOf } from './map-files.js';
import { type Baked, type BakeOptions, bakeSchema } from './options.js';
import { asSolids, placedShapes } from './print.js';
import { simplifierReady } from './simplify.js';
import { type BakeSource, type Subject, subjectOf } from './subject.js';
import type { PlannedShape } from './textured.js';
import { planShapes, textureShapes } from './textured.js';

const GLB = '.glb';
/** The share of a textured bake's progress at which each phase starts. */
const STARTS = { unwrapping: 0.2, painting: 0.45, writing: 0.95 };

/** In millimetres. A print that is smaller was probably meant in other units. */
const SMALLEST_PRINT = 1;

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

/** glTF is in metres, and printers' formats are in millimetres. Any other keeps the scene's numbers. */
function unitsOf({ extension, subject: { millimetres, model } }: Job): { units: Baked['units']; scale: number } {
  const own = model.units ?? (millimetres ? 'm' : undefined);
  const units = extension === GLB ? 'm' : SHAPE_FORMATS.get(extension)?.isForPrinters ? 'mm' : own;
  return { units, scale: millimetres && units ? millimetres / UNITS[units] : 1 };
}

const sidesOf = (boxes: readonly Box[], scale: number): Triple =>
  triple((axis) => 2 * scale * halfSizeOf(boxAround(boxes.flatMap(({ low, high }) => [low, high])))[axis]);

function boxOf(mesh: Mesh, { transform }: Instance): Box {
  const reach = transformedReach(reachOfPoints(mesh.positions), transform);
  const endsAt = (sign: number): Triple => triple((axis) => sign * reach(triple((other) => sign * AXES[axis][other])));
  return { low: endsAt(-1), high: endsAt(1) };
}

async function make(job: Job, signal: AbortSignal): Promise<Made> {
  const { subject, pool, logger, onFraction } = job;
  const format = SHAPE_FORMATS.get(job.extension);
  const { units, scale } = unitsOf(job);
  const between = (from: number, to: number) => (fraction: number) => onFraction(from + fraction * (to - from));
  const edit = format ? undefined : await Edit.of(subject, job, scale, logger);
  const objects = subject.objects.map((object) => (object === edit?.original ? edit.object : object));
  const { inputs } = subject.model;
  const program = new Program({ shared: true });
  const demands = !format || format.hasColors ? demandsOf(objects) : undefined;
  const created = await perform(createInstances(program, objects, inputs, { demands, keepsTriangles: true }), signal);
  const whole = shapesOf(created.instances);
  const edited = whole.find(({ mesh }) => mesh?.origins);
  const all = [
    ...whole.filter((shape) => shape !== edited),
    ...(edit && edited ? await perform(edit.painted(edited), signal) : []),
  ];
  const plans = format ? undefined : planShapes(all, job, logger);
  await job.checkFiles(plans ? expectedAtlases(plans) : []);
  await simplifierReady();
  const budget = job.triangles;
  const shapes = await perform(
    coarsen(
      plans ?? (await perform(asSolids(all), signal)),
      { position: inputs.position, helpers: pool.helpers },
      { triangles: budget && budget - (edit?.untouched ?? 0), isTextured: !format },
      logger,
      between(0, format ? STARTS.writing : STARTS.unwrapping),
    ),
    signal,
  );
  const triangles = totalOf(shapes) + (edit?.untouched ?? 0);
  if (budget !== undefined && triangles > budget)
    logger.warn(
      `it has ${triangles} triangles and not ${budget}, because fewer could not keep its holes, seams and separate parts.`,
    );
  if (format) {
    const placed = await perform(placedShapes(shapes, { ...job, program, format, scale }), signal);
    const parts = Array.from(format.encode(placed), (part) => (typeof part === 'string' ? Buffer.from(part) : part));
    const [x, y, z] = sidesOf(
      placed.map(({ positions }) => boundsOfPoints(positions)),
      1,
    );
    const dimensions: Triple = format.isForPrinters ? [x, z, y] : [x, y, z];
    if (format.isForPrinters && !subject.millimetres && Math.max(x, y, z) < SMALLEST_PRINT)
      logger.note(
        'the scene states no "units", so its numbers are printed as millimetres. If they are metres, add "units: m".',
      );
    const count = placed.reduce((total, { indices }) => total + indices.length / 3, 0);
    return {
      bytes: new Uint8Array(Buffer.concat(parts)),
      triangles: count,
      dimensions,
      units,
      nonFiniteSamples: created.nonFinite,
      atlases: [],
    };
  }
  const phases = {
    onUnwrapping: between(STARTS.unwrapping, STARTS.painting),
    onPainting: between(STARTS.painting, STARTS.writing),
  };
  const texturing = { ...job, ...phases, program, scale, edit, signal };
  const { bytes, atlases, nonFiniteTexels, addedTriangles } = await textureShapes(
    shapes,
    plans as PlannedShape[],
    texturing,
  );
  const boxes = [...shapes, ...(edited ? [edited] : [])].flatMap(({ mesh, instances }) =>
    instances.map((instance) => boxOf(mesh as Mesh, instance)),
  );
  const nonFiniteSamples = created.nonFinite + nonFiniteTexels;
  return {
    bytes,
    triangles: triangles + addedTriangles,
    dimensions: sidesOf(boxes, scale),
    units,
    size: atlases.length > 0 ? job.size : undefined,
    nonFiniteSamples,
    atlases,
  };
}

async function checkOutput(output: string | undefined, settings: Settings): Promise<string> {
  const extension = output === undefined ? GLB : extname(output).toLowerCase();
  if (extension !== GLB && !SHAPE_FORMATS.has(extension))
    throw unknownName('model extension', extension, [GLB, ...SHAPE_FORMATS.keys()], { file: output });
  const stray = extension !== GLB && (['maps', 'occlusion', 'attributes'] as const).find((name) => settings[name]);
  if (stray)
    throw new InputError(`this format holds only the shape. For ${optionName(stray)}, write a .glb.`, { file: output });
  if (settings.maps && output === undefined)
    throw new InputError(`${optionName('maps')} writes files beside the output. Give ${optionName('output')} too.`);
  if (output !== undefined) await checkWritable(output);
  return extension;
}

export async function runBake(source: BakeSource, options: BakeOptions): Promise<Baked> {
  const { object, size, triangles, occlusion, maps, attributes } = options;
  const settings = validate(bakeSchema, { object, size, triangles, occlusion, maps, attributes });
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
