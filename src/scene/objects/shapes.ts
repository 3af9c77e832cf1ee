/** Builds an object's shape from its keys, and displaces it. */
import type { Field } from '../../field/algebra.js';
import type { Formula } from '../../field/language/definition.js';
import type { Vector } from '../../field/vector.js';
import { grown } from '../../geometry/box.js';
import { boundsInBox, displaced, normalOf, uncut } from '../../geometry/implicit/displace.js';
import { meanNormalsAround } from '../../geometry/mean-normals/around-field.js';
import { requestsAt } from '../../geometry/mean-normals/request.js';
import type { MeshSource } from '../../geometry/mesh/source.js';
import { SHAPES, type ShapeName } from '../../geometry/shapes/index.js';
import type { Shape, ShapeContext, Solid } from '../../geometry/shapes/shape.js';
import { type Transform, transformOf } from '../../geometry/transform.js';
import type { ShadingContext } from '../../material/context.js';
import type { Site } from '../../noise/noise-space.js';
import { at, InputError, type Path } from '../../support/input-error.js';
import { perAxis } from '../../support/schemas.js';
import type { Assets } from '../assets.js';
import { settled } from '../motion.js';
import type { Reader } from '../names/reader.js';
import type { Scope } from '../names/scope.js';
import { type Variables, watched } from '../names/surface-names.js';
import type { MaterialReference, ObjectData } from '../schema.js';
import { checkSize } from '../size.js';
import { CombinationReader, isCombination } from './combinations.js';
import type { Form, Forms } from './form.js';
import { labelled } from './mesh-parts.js';

type ReaderAt = (site: Site, normal: (() => Vector) | undefined) => Reader;

const partsOf = (data: ObjectData): Readonly<Record<string, MaterialReference>> =>
  (data as { parts?: Record<string, MaterialReference> }).parts ?? {};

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

/** Reads the shapes of a scene's objects, at one moment. */
export class FormReader implements Forms {
  private readonly numbers: Reader;
  private readonly shared = new Map<string, Form>();
  private readonly labelledSources = new Map<string, MeshSource>();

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

  /** Gives the form of each copy of an object. Copies, and objects with equal keys, share one unless it uses `index` or `random`. */
  sharedFor(data: ObjectData, path: Path): (variables: Variables) => Form {
    const { material, volume, scale, rotate, translate, copies, ...keys } = data;
    const key = JSON.stringify([keys, isCombination(data) && material !== undefined]);
    return (variables) => {
      const known = this.shared.get(key);
      if (known) return known;
      const own = watched(variables);
      const form = this.read(data, path, own.variables);
      if (!own.wasRead()) this.shared.set(key, form);
      return form;
    };
  }

  displacedForm(data: ObjectData, path: Path, variables: Variables, given?: Solid): Form {
    const { scope } = this;
    const { position, normal } = this.inputs;
    const notices = new Set<string>();
    const readerAt: ReaderAt = (site, own) => scope.readerAt(site, own, variables);
    const base = given ?? this.create(data, path, readerAt, notices);
    const extent = base.kind === 'solid' && base.isEndless ? undefined : base.bounds;
    if (data.displace === undefined) return { shape: base, extent, notices: [...notices] };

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
      return { shape: base, displacement, extent, notices: [...notices] };
    }
    const shape = displaceSolid(base, data.displace, displacePath, readerAt, position, notices);
    const growth = shape.bounds.high[0] - base.bounds.high[0];
    return { shape, extent: extent && grown(extent, growth * TYPICAL_SHARE), notices: [...notices] };
  }

  private read(data: ObjectData, path: Path, variables: Variables): Form {
    if (!isCombination(data)) {
      const parts = Object.entries(partsOf(data)).map(([name, reference]) => ({
        reference,
        path: [...path, 'parts', name],
      }));
      return { ...this.displacedForm(data, path, variables), partMaterials: parts };
    }
    const reader = new CombinationReader(this);
    const { solid, label } = reader.read(data, path, variables);
    const form = this.displacedForm(data, path, variables, solid);
    const partMaterials = reader.materials;
    const isPlainUnion = data.shape === 'union' && data.blend === 0 && form.shape === solid;
    return {
      ...form,
      ...(partMaterials.length > 0 && { label, partMaterials, members: isPlainUnion ? reader.members : undefined }),
      notices: [...reader.notices, ...form.notices],
    };
  }

  private sourceOf(file: string, names: readonly string[], path: Path): MeshSource {
    const source = this.assets.meshes.get(file) as MeshSource;
    if (names.length === 0) return source;
    const key = JSON.stringify([file, names]);
    if (!this.labelledSources.has(key)) this.labelledSources.set(key, labelled(source, names, [...path, 'parts']));
    return this.labelledSources.get(key) as MeshSource;
  }

  private create(data: ObjectData, path: Path, readerAt: ReaderAt, notices: Set<string>): Shape {
    const { position } = this.inputs;
    const context: ShapeContext = {
      position,
      isDisplaced: data.displace !== undefined,
      meshSource: (file) => this.sourceOf(file, Object.keys(partsOf(data)), path),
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
