/** A material's fields, compiled into one procedure that shares their noises and derivatives. */
import { type Field, select } from '../field/algebra.js';
import { gradient } from '../field/derivative.js';
import { type Node, reachable } from '../field/graph.js';
import type { Uniform } from '../field/kernel/lanes.js';
import { type Numbers, RecordLayout } from '../field/kernel/layout.js';
import type { Program } from '../field/kernel/program.js';
import { either, type InputsOf, type OutputsOf, partsOf, Signature } from '../field/kernel/signature.js';
import { bind } from '../field/kernel/statements.js';
import { applyMatrix, type Vector } from '../field/vector.js';
import { filledFrom, finestCellIn } from '../geometry/mean-normals/request.js';
import { callsTo } from '../geometry/mean-normals/source.js';
import { OBJECT, wholeFromWorld } from '../geometry/object-record.js';
import { perpendiculars } from './basis.js';

/** The inputs that every material's fields are built on, in object space. */
export interface SurfaceInputs {
  readonly position: Vector;
  readonly normal: Vector;
  readonly footprint: readonly [Vector, Vector];
}

export interface Material {
  readonly color: Vector;
  readonly emission: Vector;
  readonly bump: Field;
  readonly roughness: Field;
  readonly specular: Field;
  readonly metallic: Field;
  readonly transmission: Field;
  readonly ior: Field;
}

const PROPERTIES = {
  color: 'vector',
  emission: 'vector',
  roughness: 'float',
  specular: 'float',
  metallic: 'float',
  transmission: 'float',
  ior: 'float',
} as const;
const NAMES = Object.keys(PROPERTIES) as (keyof typeof PROPERTIES)[];

/** Constant properties are data, so that materials that differ only in them share their code. A plain one has none. */
const MATERIAL = new RecordLayout({ evaluate: 'uniform', ...PROPERTIES });

/** `direction` and `width` are the ray's, in the world. `bumped` is in object space and not a unit vector. */
const EVALUATE = new Signature(
  {
    object: 'uniform',
    position: 'vector',
    normal: 'vector',
    worldNormal: 'vector',
    direction: 'vector',
    width: 'float',
  },
  { ...PROPERTIES, bumped: 'vector' },
);
type Hit = InputsOf<typeof EVALUATE>;
export type Properties = OutputsOf<typeof EVALUATE>;

/** Keeps the footprint finite at a silhouette. */
const LEAST_COSINE = 1e-4;

/** The ray's cross-section, cast along the ray onto the surface. */
function footprintOf({ object, worldNormal, direction, width }: Hit): Vector[] {
  const cosine = direction.dot(worldNormal);
  const stretch = select(cosine.abs().lessThan(LEAST_COSINE), LEAST_COSINE, cosine).reciprocal();
  const rows = wholeFromWorld(OBJECT.at(object));
  return perpendiculars(direction).map((side) =>
    applyMatrix(rows, side.minus(direction.times(side.dot(worldNormal).times(stretch))).times(width)),
  );
}

/** Gives values to the inputs that `fields` use. `footprint` is not worked out unless they use it. */
export function bindSurface(
  inputs: SurfaceInputs,
  fields: readonly Node[],
  position: Vector,
  normal: Vector,
  footprint: () => Vector[],
): void {
  bind([...inputs.position.parts, ...inputs.normal.parts], [...position.parts, ...normal.parts]);
  const used = reachable(fields);
  const tangents = inputs.footprint.flatMap(partsOf);
  if (tangents.some((part) => used.has(part))) bind(tangents, footprint().flatMap(partsOf));
}

const isConstant = (value: Field | Vector): boolean => partsOf(value).every((part) => part.constant !== undefined);

const isFlat = ({ bump }: Material): boolean => Number.isFinite(bump.constant);

/** Returns the address of the material's record. */
export function placeMaterial(program: Program, material: Material, inputs: SurfaceInputs): number {
  const varying = NAMES.filter((name) => !isConstant(material[name]));
  const fields = [material.bump, ...varying.flatMap((name) => partsOf(material[name]))];
  const define = () =>
    EVALUATE.define('material', (hit) => {
      bindSurface(inputs, fields, hit.position, hit.normal, () => footprintOf(hit));
      const object = OBJECT.at(hit.object);
      const constants = MATERIAL.at(object.material);
      const filled = filledFrom((cell, needed) =>
        callsTo(object.meanNormal, object.meanNormalData, hit.position)(cell, needed),
      );
      const own = (value: Field | Vector): Field | Vector => ('parts' in value ? value.map(filled) : filled(value));
      const properties = NAMES.map((name) => [name, varying.includes(name) ? own(material[name]) : constants[name]]);
      const bump = filled(material.bump);
      // The height itself has no effect, but is carried into the normal so that a NaN in it is caught.
      const slope = gradient(bump, inputs.position).flatten(inputs.normal).plus(bump.minus(bump));
      return { ...Object.fromEntries(properties), bumped: inputs.normal.minus(slope) };
    });
  const numbersOf = (value: Field | Vector): number | number[] =>
    'parts' in value ? value.parts.map((part) => part.constant ?? 0) : (value.constant ?? 0);
  const isPlain = varying.length === 0 && isFlat(material);
  const evaluate = isPlain ? 0 : program.slot(define, `material ${varying} ${fields.map((field) => field.key)}`);
  const constants = Object.fromEntries(NAMES.map((name) => [name, numbersOf(material[name])]));
  return MATERIAL.place(program.arena, [{ evaluate, ...(constants as unknown as Numbers<typeof PROPERTIES>) }]);
}

/** The smallest cell that the material asks for a mean normal over. It is infinite if it asks for none. */
export const finestCellOf = (material: Material): number => finestCellIn(Object.values(material).flatMap(partsOf));

export const emitsLight = ({ emission }: Material): boolean => emission.parts.some((part) => part.constant !== 0);

/** The constants that all of a scene's materials agree on. Code for the lobes that none has is then left out. */
export interface MaterialConstants {
  readonly properties: Partial<Properties>;
  readonly isFlat: boolean;
}

export function materialConstantsOf(materials: readonly Material[]): MaterialConstants {
  const keyOf = (value: Field | Vector): string => String(partsOf(value).map(({ key }) => key));
  const agreed = NAMES.filter(
    (name) =>
      materials.length > 0 &&
      materials.every((material) => isConstant(material[name]) && keyOf(material[name]) === keyOf(materials[0][name])),
  );
  return {
    properties: Object.fromEntries(agreed.map((name) => [name, materials[0][name]])),
    isFlat: materials.every(isFlat),
  };
}

export function evaluateMaterial(address: Uniform, hit: Hit, materialConstants: MaterialConstants): Properties {
  const record = MATERIAL.at(address);
  const { evaluate } = record;
  const names = NAMES.filter((name) => !(name in materialConstants.properties));
  const pick = (from: Omit<Properties, 'bumped'>, bumped: Vector) => ({
    ...Object.fromEntries(names.map((name) => [name, from[name]])),
    bumped,
  });
  const own = either(
    evaluate,
    () => {
      const properties = EVALUATE.call(evaluate, hit);
      return pick(properties, properties.bumped);
    },
    () => pick(record, hit.normal),
  );
  return { ...own, ...materialConstants.properties } as Properties;
}
