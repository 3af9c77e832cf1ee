/** Builds an object's shape from its keys, and displaces it. */

import type { Field } from '../../field/algebra.js';
import { structureOf } from '../../field/graph.js';
import type { Formula } from '../../field/language/definition.js';
import type { Vector } from '../../field/vector.js';
import { grown } from '../../geometry/box.js';
import type { Carver } from '../../geometry/carving/carve.js';
import { coordinatesOf, usualCoordinates } from '../../geometry/chart.js';
import { boundsInBox, displaced, normalOf, uncut } from '../../geometry/implicit/displace.js';
import { meanNormalsAround } from '../../geometry/mean-normals/around-field.js';
import { requestsAt } from '../../geometry/mean-normals/request.js';
import { transformedReach } from '../../geometry/mesh/reach.js';
import type { MeshSource } from '../../geometry/mesh/source.js';
import { SHAPES, type ShapeName } from '../../geometry/shapes/index.js';
import type { Shape, ShapeContext, Solid } from '../../geometry/shapes/shape.js';
import { atOrigin, type Transform, transformOf, UNMOVED } from '../../geometry/transform.js';
import type { ShadingContext } from '../../material/context.js';
import { usesChart } from '../../material/context.js';
import type { Site } from '../../noise/noise-space.js';
import { at, InputError, type Path } from '../../support/input-error.js';
import { perAxis } from '../../support/schemas.js';
import type { Assets } from '../assets.js';
import { mentionsOwn, OWN } from '../materials/own.js';
import { settled } from '../motion.js';
import type { Reader } from '../names/reader.js';
import type { Scope } from '../names/scope.js';
import { type Variables, watched } from '../names/surface-names.js';
import type { MaterialReference, ObjectData } from '../schema.js';
import { checkSize } from '../size.js';
import { isInMetres } from '../units.js';
import { CarvingReader } from './carvings.js';
import { CombinationReader } from './combinations.js';
import type { Form, Forms } from './form.js';
import { fileOf, noUvs } from './form.js';
import type { Slot } from './mesh-parts.js';
import { labelled, splitByMaterial } from './mesh-parts.js';
import { hasTriangles, isCombination } from './parts.js';

type ReaderAt = (site: Site, normal: (() => Vector) | undefined) => Reader;

const partsOf = (data: ObjectData): Readonly<Record<string, MaterialReference>> =>
  (data as { parts?: Record<string, MaterialReference> }).parts ?? {};

const shapeKeysOf = ({
  material,
  volume,
  scale,
  rotate,
  translate,
  copies,
  catcher,
  hidden,
  ...keys
}: ObjectData): object => keys;

/** Of an object with a volume, only the parts that have a material have a surface. */
const NO_SURFACE = { opacity: 0 };

/** An object's material, or what it has by default. */
export function materialOf(data: ObjectData, hasParts = Object.keys(partsOf(data)).length > 0): MaterialReference {
  if (data.material !== undefined) return data.material;
  if (data.volume) return hasParts ? NO_SURFACE : {};
  return fileOf(data) === undefined ? {} : { preset: OWN };
}

const TWIN = 'projected noise gives its solid twin, at equal deviation,';
const NOTICES = {
  field: `${TWIN} in "field", which has no normal to project along.`,
  creased: `${TWIN} in "displace", because the shape has creases where a projected pattern would tear it.`,
  warped: `${TWIN} in "displace" where its argument is warped, because a fold in the warp would tear the surface.`,
};

/** Bounds are the worst case, and noises mostly stay within this share of theirs. */
const TYPICAL_SHARE = 0.5;

function displaceSolid(
  base: Solid,
  formula: Formula,
  path: Path,
  readerAt: ReaderAt,
  position: Vector,
  notices: Set<string>,
): Solid {
  const solid = uncut(base, position);
  const normal = (): Vector => normalOf(solid, position);
  const meanNormalOver = solid.meanNormal ?? meanNormalsAround(solid, position);
  const meanNormal = (cell: Field): Vector => meanNormalOver(cell.constant as number);
  const read = (isSmooth: boolean): { height: Field; found: string[] } => {
    const found: string[] = [];
    const onSolidTwin = (cause: string): number => found.push(cause === 'warped' ? NOTICES.warped : NOTICES.creased);
    const site = { position, normal: isSmooth ? normal() : undefined, meanNormal, isImplicit: true, onSolidTwin };
    return { height: readerAt(site, normal).scalar(formula, path), found };
  };
  // A rounded edge is smooth unless the displacement can dig deeper than its radius.
  const { creaseDepth = Infinity } = solid;
  let result = read(creaseDepth > 0);
  if (
    creaseDepth > 0 &&
    creaseDepth < Infinity &&
    -boundsInBox(result.height, position, solid.bounds).low > creaseDepth
  )
    result = read(false);
  for (const notice of result.found) notices.add(notice);
  checkSize([result.height], path);
  return result.height.is(0) ? base : at(path, () => displaced(solid, result.height, position));
}

/** Each file is labelled once for all frames. */
const labelledSources = new WeakMap<MeshSource, Map<string, { source: MeshSource; slots: Slot[] }>>();

/** Reads the shapes of a scene's objects, at one moment. */
export class FormReader implements Forms {
  private readonly numbers: Reader;
  private readonly shared = new Map<string, Form>();

  constructor(
    private readonly scope: Scope,
    readonly inputs: ShadingContext,
    private readonly assets: Assets,
  ) {
    this.numbers = scope.readerOfNumbers();
  }

  transformOf(data: ObjectData, path: Path, variables: Variables): Transform {
    const { scale, rotate, translate } = settled(data, 'object', path, this.numbers.with(variables));
    return transformOf(perAxis(scale), rotate, translate);
  }

  /** The transform of one copy of an object, which may stand it on the floor. */
  placementOf(data: ObjectData, path: Path, { shape }: Form, variables: Variables): Transform {
    const transform = this.transformOf(data, path, variables);
    if (!(data as { stand?: boolean }).stand || shape.kind !== 'mesh' || !shape.reach) return transform;
    const [x, y, z] = transform.origin;
    const depth = transformedReach(shape.reach, atOrigin(transform))([0, -1, 0]);
    return { ...transform, origin: [x, y + depth, z] };
  }

  mentionsOwn(reference: MaterialReference): boolean {
    return mentionsOwn(reference, this.scope.own.definitions.materials);
  }

  /** Gives the form of each copy of an object. Copies, and objects with equal keys, share one unless it uses `index` or `random`. */
  sharedFor(data: ObjectData, path: Path): (variables: Variables) => Form {
    const { material, volume } = data;
    const key = JSON.stringify([
      shapeKeysOf(data),
      isCombination(data) && [material !== undefined, volume !== undefined],
      this.takesOwn(data)[0] && [material],
    ]);
    return (variables) => {
      const known = this.shared.get(key);
      if (known) return known;
      const own = watched(variables);
      const form = this.read(data, path, own.variables);
      if (!own.wasRead()) this.shared.set(key, form);
      return form;
    };
  }

  displacedForm(data: ObjectData, path: Path, variables: Variables, given?: Shape): Form {
    const { scope } = this;
    const { position, normal } = this.inputs;
    const notices = new Set<string>();
    const base = given ?? this.create(data, path, (site, own) => scope.readerAt(site, own, variables), notices);
    const file = fileOf(data);
    const uvAt = file === undefined ? (point: Vector) => usualCoordinates(data.shape, base.bounds, point) : undefined;
    const lacksUvs = file !== undefined && !this.assets.meshes.get(file)?.some(({ uvs }) => uvs);
    const uv = (): Field[] => uvAt?.(position) ?? coordinatesOf(this.inputs.chart, position);
    const readerAt: ReaderAt = (site, own) => scope.readerAt(site, own, { ...variables, uv });
    const extent = base.kind === 'solid' && base.isEndless ? undefined : base.bounds;
    const { bounds } = base;
    const outline = { bounds, blocks: base.kind === 'solid' ? [{ bounds, transform: UNMOVED }] : undefined };
    if (data.displace === undefined) return { shape: base, outline, extent, uvAt, lacksUvs, notices: [...notices] };

    const displacePath = [...path, 'displace'];
    if (base.kind === 'mesh') {
      const site = {
        position,
        normal: base.hasCreases ? undefined : normal,
        meanNormal: base.meanNormal ?? requestsAt(position),
        onSolidTwin: () => notices.add(NOTICES.creased),
      };
      const displacement = readerAt(site, () => normal).scalar(data.displace, displacePath);
      checkSize([displacement], displacePath);
      if (lacksUvs && usesChart([displacement], this.inputs)) throw noUvs(displacePath);
      return { shape: base, outline, displacement, extent, uvAt, lacksUvs, notices: [...notices] };
    }
    const shape = displaceSolid(base, data.displace, displacePath, readerAt, position, notices);
    const growth = shape.bounds.high[0] - base.bounds.high[0];
    return { shape, outline, uvAt, extent: extent && grown(extent, growth * TYPICAL_SHARE), notices: [...notices] };
  }

  private read(data: ObjectData, path: Path, variables: Variables): Form {
    if (!isCombination(data)) {
      const parts = Object.entries(partsOf(data)).map(([name, reference]) => ({
        reference,
        path: [...path, 'parts', name],
      }));
      const displaced = this.displacedForm(data, path, variables);
      const form =
        displaced.shape.kind === 'mesh'
          ? { ...displaced, identity: () => this.identityOf(data, displaced) }
          : displaced;
      if (fileOf(data) === undefined) return { ...form, partMaterials: parts };
      const { slots } = this.sourceOf(data, path);
      const written = [{ reference: materialOf(data), path: [...path, 'material'] }, ...parts];
      const fileMaterials = slots.map(({ material }) => material);
      return {
        ...form,
        isFromGltf: isInMetres(fileOf(data) as string),
        fileMaterials,
        partMaterials: slots.slice(1).map(({ label }) => written[label]),
      };
    }
    const reader = hasTriangles(data)
      ? new CarvingReader(this, this.assets.carve as Carver)
      : new CombinationReader(this);
    return reader.read(data, path, variables);
  }

  private identityOf(data: ObjectData, { displacement }: Form): string {
    const { position, normal } = this.inputs;
    return JSON.stringify([
      { ...shapeKeysOf(data), parts: Object.keys(partsOf(data)) },
      this.takesOwn(data),
      this.assets.contents?.get(fileOf(data) as string),
      displacement && structureOf(displacement, [...position.parts, ...normal.parts]),
    ]);
  }

  /** For the object's own material, and then for each of its parts'. */
  private takesOwn(data: ObjectData): boolean[] {
    return [materialOf(data), ...Object.values(partsOf(data))].map((reference) => this.mentionsOwn(reference));
  }

  private sourceOf(data: ObjectData, path: Path): { source: MeshSource; slots: Slot[] } {
    const [file, names, takesOwn] = [fileOf(data) as string, Object.keys(partsOf(data)), this.takesOwn(data)];
    const key = JSON.stringify([names, takesOwn]);
    const whole = this.assets.meshes.get(file) as MeshSource;
    const labellings = labelledSources.get(whole) ?? new Map();
    const known =
      labellings.get(key) ??
      splitByMaterial(names.length > 0 ? labelled(whole, names, [...path, 'parts']) : whole, takesOwn);
    labelledSources.set(whole, labellings.set(key, known));
    return known;
  }

  private create(data: ObjectData, path: Path, readerAt: ReaderAt, notices: Set<string>): Shape {
    const { position } = this.inputs;
    const context: ShapeContext = {
      position,
      isDisplaced: data.displace !== undefined,
      meshSource: () => this.sourceOf(data, path).source,
      field(key, formula) {
        const site = { position, isImplicit: true, onSolidTwin: () => notices.add(NOTICES.field) };
        const field = readerAt(site, undefined).scalar(formula, [...path, key]);
        checkSize([field], [...path, key]);
        return field;
      },
      refuse(key, reason) {
        throw new InputError(reason, { path: [...path, key] });
      },
    };
    const create = SHAPES[data.shape as ShapeName].create as (values: object, context: ShapeContext) => Shape;
    return create(data, context);
  }
}
