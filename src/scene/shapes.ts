/** Builds an object's shape from its keys, and displaces it. */
import type { Field } from '../field/algebra.js';
import type { Formula } from '../field/language/environment.js';
import type { Vector } from '../field/vector.js';
import { type Box, grown } from '../geometry/box.js';
import { boundsInBox, displaced, normalOf, uncut } from '../geometry/implicit/displace.js';
import { meanNormalsAround } from '../geometry/mean-normals/around-field.js';
import { requestsAt } from '../geometry/mean-normals/request.js';
import type { MeshSource } from '../geometry/mesh/source.js';
import { SHAPES } from '../geometry/shapes/index.js';
import type { Shape, ShapeContext, Solid } from '../geometry/shapes/shape.js';
import type { SurfaceInputs } from '../render/material.js';
import { at, InputError, type Path } from '../support/input-error.js';
import type { Assets } from './assets.js';
import type { ObjectData } from './schema.js';
import { checkSize, type Scope } from './scope.js';

/** A shape ready to compile. Objects that differ only in material and transform share one. */
export interface Form {
  readonly shape: Shape;
  /** A mesh's displacement, as a field of the scene's inputs. A solid's is already in its field. */
  readonly displacement?: Field;
  /** About where the surface is, for framing. Absent for an endless shape. */
  readonly extent?: Box;
  readonly notices: readonly string[];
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
  scope: Scope,
  position: Vector,
  notices: Set<string>,
): Solid {
  const solid = uncut(base, position);
  const normal = (): Vector => normalOf(solid, position);
  const meanNormalOver = solid.meanNormal ?? meanNormalsAround(solid.field, position, solid.bounds);
  const meanNormal = (cell: Field): Vector => meanNormalOver(cell.constant as number);
  const read = (isSmooth: boolean): { height: Field; found: string[] } => {
    const found: string[] = [];
    const onSolidTwin = (cause: string): number => found.push(cause === 'warped' ? NOTICES.warped : NOTICES.creased);
    const site = { position, normal: isSmooth ? normal() : undefined, meanNormal, isImplicit: true, onSolidTwin };
    return { height: scope.readerAt(site, normal).scalar(formula, path), found };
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

export function readForm(
  data: ObjectData,
  path: Path,
  scope: Scope,
  { position, normal }: SurfaceInputs,
  { meshes }: Assets,
): Form {
  const notices = new Set<string>();
  const context: ShapeContext = {
    position,
    isDisplaced: data.displace !== undefined,
    keepsFlatFaces: scope.defaults.keepsFlatFaces,
    meshSource: (file) => meshes.get(file) as MeshSource,
    field(key, formula) {
      const site = { position, isImplicit: true, onSolidTwin: () => notices.add(NOTICES.field) };
      const field = scope.readerAt(site, undefined).scalar(formula, [...path, key]);
      checkSize([field], [...path, key]);
      return field;
    },
    refuse(key, reason) {
      throw new InputError(reason, { path: [...path, key] });
    },
  };
  const create = SHAPES[data.shape].create as (values: object, context: ShapeContext) => Shape;
  const base = create(data, context);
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
    const displacement = scope.readerAt(site, () => normal).scalar(data.displace, displacePath);
    checkSize([displacement], displacePath);
    return { shape: base, displacement, extent, notices: [...notices] };
  }
  const shape = displaceSolid(base, data.displace, displacePath, scope, position, notices);
  const growth = shape.bounds.high[0] - base.bounds.high[0];
  return { shape, extent: extent && grown(extent, growth * TYPICAL_SHARE), notices: [...notices] };
}
