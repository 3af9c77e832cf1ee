/** A material in the renderer's kernels: its record, and procedures that share its noises and derivatives. */

import { type Field, float, select } from '../field/algebra.js';
import type { ConstantBuffer } from '../field/kernel/constant-buffer.js';
import { type Uniform, uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import { type Numbers, RecordLayout } from '../field/kernel/layout.js';
import type { Program } from '../field/kernel/program.js';
import { either, type InputsOf, type OutputsOf, partsOf, Signature } from '../field/kernel/signature.js';
import type { Procedure } from '../field/kernel/syntax.js';
import { applyMatrix, type Matrix, type Vector } from '../field/vector.js';
import { perpendiculars } from '../geometry/basis.js';
import { filledFrom } from '../geometry/mean-normals/request.js';
import { callsTo } from '../geometry/mean-normals/source.js';
import { Attributes } from '../geometry/mesh/attributes.js';
import { OBJECT, wholeFromWorld, worldFromWhole } from '../geometry/object-record.js';
import { lazy } from '../support/lazy.js';
import { bindContext, type ContextValues, inputsOf, narrowingOf } from './context.js';
import { allFieldsOf, isConstant, isFlat, type Material, type MaterialCode } from './material.js';
import { kindsAt, mapProperties, PROPERTIES, type Properties, type PropertyName } from './properties.js';
import { pieceAt, stockAt } from './stock.js';
import { type Surface, surfaceOf } from './surface.js';

const AT_HIT = kindsAt('scattering', 'hit');
const FINISH = kindsAt('finish');
const PERMEABILITY = kindsAt('permeability');
const namesIn = <Name extends PropertyName>(kinds: Record<Name, unknown>): Name[] => Object.keys(kinds) as Name[];

/** A material in kernel memory: the slots of its procedures or 0, its constant buffer, and its constant properties. */
const MATERIAL = new RecordLayout({
  evaluate: 'uniform',
  constants: 'uniform',
  ...AT_HIT,
  finish: 'uniform',
  ...FINISH,
  permeability: 'uniform',
  ...PERMEABILITY,
});
const RECORDED = namesIn({ ...AT_HIT, ...FINISH, ...PERMEABILITY });

/** `direction`, `width` and `spread` are the ray's, in the world. `bumped` is in object space and not a unit vector. */
const EVALUATE = new Signature(
  {
    object: 'uniform',
    position: 'vector',
    normal: 'vector',
    worldNormal: 'vector',
    direction: 'vector',
    width: 'float',
    spread: 'float',
    primitiveId: 'integer',
  },
  { ...AT_HIT, bumped: 'vector' },
);
const FINISHING = new Signature(EVALUATE.inputs, FINISH);
const PERMEATE = new Signature(EVALUATE.inputs, PERMEABILITY);

type Hit = InputsOf<typeof EVALUATE>;
export type HitProperties = OutputsOf<typeof EVALUATE> & Properties<'finish'>;

/** Keeps the footprint finite at a silhouette. */
const LEAST_COSINE = 1e-4;

/** The ray's cross-section, cast along the ray onto the surface. */
function footprintOf({ worldNormal, direction, width }: Hit, toObject: Matrix): [Vector, Vector] {
  const cosine = direction.dot(worldNormal);
  const stretch = select(cosine.abs().lessThan(LEAST_COSINE), LEAST_COSINE, cosine).reciprocal();
  const cast = (side: Vector): Vector =>
    applyMatrix(toObject, side.minus(direction.times(side.dot(worldNormal).times(stretch))).times(width));
  const [first, second] = perpendiculars(direction);
  return [cast(first), cast(second)];
}

function contextAt(hit: Hit): ContextValues {
  const object = OBJECT.at(hit.object);
  const attributes = lazy(() => new Attributes(object, hit.primitiveId, hit.position));
  return {
    position: () => hit.position,
    normal: () => hit.normal,
    footprint: () => footprintOf(hit, wholeFromWorld(object)),
    narrowing: () => narrowingOf(hit.spread, object.high.minus(object.low).largestMagnitude().over(hit.width)),
    view: () => applyMatrix(wholeFromWorld(object), hit.direction).normalize().negate(),
    index: () => object.copy,
    toWorld: () => worldFromWhole(object),
    origin: () => object.sceneOrigin,
    chart: () => attributes().chart('uvs'),
    secondChart: () => attributes().chart('secondUvs'),
    meshTangent: () => attributes().tangent(),
    vertexColor: () => attributes().color(),
    stock: () => stockAt(object.stock),
    piece: () => pieceAt(object.stock, hit),
  };
}

export const needsCode = (material: Properties): boolean =>
  !isFlat(material) || RECORDED.some((name) => !isConstant(material[name]));

/**
 * The body of a procedure that gives the properties of `kinds`, and the bumped normal if `hasBump`. It reads constant
 * properties from the material's record, so it ignores those of `material`.
 */
function surfaceAt(
  hit: Hit,
  material: Material,
  kinds: Partial<Record<PropertyName, unknown>>,
  buffer: ConstantBuffer,
  hasBump: boolean,
): Surface {
  const { context } = material;
  const object = OBJECT.at(hit.object);
  const record = MATERIAL.at(object.material);
  buffer.locate(() => record.constants);
  const isComputed = (name: PropertyName): boolean =>
    PROPERTIES[name].stage === 'bump' ? hasBump : name in kinds && !isConstant(material[name]);
  const computed = mapProperties(material, (part, _, name) => (isComputed(name) ? part : float(0)));
  bindContext(context, contextAt(hit), [
    ...allFieldsOf(computed),
    ...(hasBump ? material.bumpLean.parts : []),
    ...inputsOf(context, 'position', 'normal'),
  ]);
  const filled = filledFrom((cell, needed, position) =>
    callsTo(object.meanNormal, object.meanNormalData, position)(cell, needed),
  );
  const constants = RECORDED.filter((name) => name in kinds && !isComputed(name)).map((name) => [name, record[name]]);
  return { ...surfaceOf(computed, context, filled), ...Object.fromEntries(constants) };
}

/** `material` has been filtered. */
export function defineMaterial(
  material: Material,
  buffer: ConstantBuffer,
): Pick<MaterialCode, 'procedure' | 'finish' | 'permeability'> {
  const procedure = buffer.link(EVALUATE.define('material', (hit) => surfaceAt(hit, material, AT_HIT, buffer, true)));
  const ifVarying = (name: string, stage: typeof FINISHING | typeof PERMEATE): Procedure | undefined =>
    namesIn(stage.outputs as typeof FINISH).every((name) => isConstant(material[name]))
      ? undefined
      : buffer.link(stage.define(name, (hit) => surfaceAt(hit, material, stage.outputs, buffer, false)));
  return { procedure, finish: ifVarying('finish', FINISHING), permeability: ifVarying('permeability', PERMEATE) };
}

/** Returns the address of the material's record. */
export function placeMaterial(program: Program, material: Material): number {
  const { code } = material;
  const numbersOf = (value: Field | Vector): number | number[] =>
    'parts' in value ? value.parts.map((part) => part.constant ?? 0) : (value.constant ?? 0);
  const properties = Object.fromEntries(RECORDED.map((name) => [name, numbersOf(material[name])]));
  const record = {
    evaluate: code ? program.slotOf(code.procedure) : 0,
    constants: code ? program.arena.place(code.constants, WORD_BYTES) : 0,
    finish: code?.finish ? program.slotOf(code.finish) : 0,
    permeability: code?.permeability ? program.slotOf(code.permeability) : 0,
    ...(properties as unknown as Numbers<typeof AT_HIT & typeof FINISH & typeof PERMEABILITY>),
  };
  return MATERIAL.place(program.arena, [record]);
}

/** The constants that all of a scene's materials agree on. Code for the lobes that none has is then left out. */
export interface MaterialConstants {
  readonly properties: Partial<HitProperties>;
  readonly isFlat: boolean;
  readonly hasVaryingFinish: boolean;
}

export function materialConstantsOf(materials: readonly Material[]): MaterialConstants {
  const keyOf = (value: Field | Vector): string => String(partsOf(value).map(({ key }) => key));
  const agreed = namesIn({ ...AT_HIT, ...FINISH }).filter(
    (name) =>
      materials.length > 0 &&
      materials.every((material) => isConstant(material[name]) && keyOf(material[name]) === keyOf(materials[0][name])),
  );
  return {
    properties: Object.fromEntries(agreed.map((name) => [name, materials[0][name]])),
    isFlat: materials.every(isFlat),
    hasVaryingFinish: materials.some(({ code }) => code?.finish),
  };
}

const picked = <Values extends object>(from: Values, names: readonly (keyof Values)[]): Values =>
  Object.fromEntries(names.map((name) => [name, from[name]])) as Values;

export function evaluateMaterial(
  address: Uniform,
  hit: Hit,
  { properties, hasVaryingFinish }: MaterialConstants,
): HitProperties {
  const record = MATERIAL.at(address);
  const { evaluate } = record;
  const names = namesIn(AT_HIT).filter((name) => !(name in properties));
  const own = either<OutputsOf<typeof EVALUATE>>(
    evaluate,
    () => picked(EVALUATE.call(evaluate, hit), [...names, 'bumped']),
    () => ({ ...picked(record, names), bumped: hit.normal }),
  );
  const finishNames = namesIn(FINISH).filter((name) => !(name in properties));
  const finish = either<Properties<'finish'>>(
    hasVaryingFinish ? record.finish : uniform(0),
    () => picked(FINISHING.call(record.finish, hit), finishNames),
    () => picked(record, finishNames),
  );
  return { ...own, ...finish, ...properties };
}

/** Stands in for `evaluateMaterial` where only a hit's geometry is wanted. Varying properties are 0, and there is no bump. */
export const skipMaterial = (address: Uniform, { normal }: Hit): HitProperties => ({
  ...picked(MATERIAL.at(address), namesIn({ ...AT_HIT, ...FINISH })),
  bumped: normal,
});

export function evaluatePermeability(address: Uniform, hit: Hit): Properties<'permeability'> {
  const record = MATERIAL.at(address);
  const { permeability } = record;
  return either<Properties<'permeability'>>(
    permeability,
    () => PERMEATE.call(permeability, hit),
    () => picked(record, namesIn(PERMEABILITY)),
  );
}
