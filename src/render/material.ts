/** A material's fields, compiled into one procedure that shares their noises and derivatives. */
import { type Field, input, select } from '../field/algebra.js';
import { gradient } from '../field/derivative.js';
import { type Node, reachable } from '../field/graph.js';
import type { ConstantBuffer } from '../field/kernel/constant-buffer.js';
import { type Uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import { type Numbers, RecordLayout } from '../field/kernel/layout.js';
import type { Program } from '../field/kernel/program.js';
import { either, type InputsOf, type OutputsOf, partsOf, Signature, type Values } from '../field/kernel/signature.js';
import { bind, type Procedure } from '../field/kernel/statements.js';
import { applyMatrix, type Matrix, Vector } from '../field/vector.js';
import { perpendiculars } from '../geometry/basis.js';
import { filledFrom } from '../geometry/mean-normals/request.js';
import { callsTo } from '../geometry/mean-normals/source.js';
import { OBJECT, wholeFromWorld, worldFromWhole } from '../geometry/object-record.js';
import { MOST_CLEAR_ROUGHNESS } from './lighting/passage.js';

/** The inputs that every material's fields are built on, in object space. */
export interface SurfaceInputs {
  readonly position: Vector;
  readonly normal: Vector;
  readonly footprint: readonly [Vector, Vector];
  readonly placement: Placement;
}

/** Which copy was hit, where it is in the scene, and the unit vector from the hit towards the viewer. */
interface Placement {
  readonly index: Field;
  readonly toWorld: Matrix;
  readonly origin: Vector;
  readonly view: Vector;
}

export const surfaceInputs = (): SurfaceInputs => ({
  position: Vector.input(),
  normal: Vector.input(),
  footprint: [Vector.input(), Vector.input()],
  placement: {
    index: input(),
    toWorld: [Vector.input(), Vector.input(), Vector.input()],
    origin: Vector.input(),
    view: Vector.input(),
  },
});

export interface MaterialFields {
  readonly color: Vector;
  readonly emission: Vector;
  readonly bump: Field;
  readonly roughness: Field;
  readonly specular: Field;
  readonly metallic: Field;
  readonly transmission: Field;
  readonly ior: Field;
  readonly opacity: Field;
  /** The mean free path under the surface, or 0. */
  readonly subsurface: Vector;
  /** The constant extinction of its inside, for each unit of the scene. */
  readonly absorption: Vector;
}

/** The code for a material's varying properties and its bump, which others that differ only in constants share. */
export interface MaterialCode {
  readonly procedure: Procedure;
  /** It is set if the opacity or the mean free path varies. */
  readonly permeability?: Procedure;
  /** The contents of the material's constant buffer. */
  readonly constants: Float32Array;
  /** The smallest cell that the material asks for a mean normal over. It is infinite if it asks for none. */
  readonly finestCell: number;
}

/** A material's fields as they were written, before filtering, and its code. One that is all constants has no code. */
export interface Material extends MaterialFields {
  readonly code?: MaterialCode;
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

/** How light gets past the surface or under it. Few hits need this, so it has a procedure of its own. */
const PERMEABILITY = { opacity: 'float', subsurface: 'vector' } as const;
const PERMEABILITY_NAMES = Object.keys(PERMEABILITY) as (keyof typeof PERMEABILITY)[];
export type Permeability = Values<typeof PERMEABILITY>;

/** A material in kernel memory: the slots of its procedures or 0, its constant buffer, and its constant properties. */
const MATERIAL = new RecordLayout({
  evaluate: 'uniform',
  constants: 'uniform',
  ...PROPERTIES,
  permeability: 'uniform',
  ...PERMEABILITY,
});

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
const PERMEATE = new Signature(EVALUATE.inputs, PERMEABILITY);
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

function bindPlacement({ index, toWorld, origin, view }: Placement, fields: readonly Node[], hit: Hit): void {
  const object = OBJECT.at(hit.object);
  const used = reachable(fields);
  const bindIfUsed = (inputs: readonly (Field | Vector)[], values: () => readonly (Field | Vector)[]): void => {
    const parts = inputs.flatMap(partsOf);
    if (parts.some((part) => used.has(part))) bind(parts, values().flatMap(partsOf));
  };
  bindIfUsed([index], () => [object.copy]);
  bindIfUsed([...toWorld, origin], () => [...worldFromWhole(object), object.sceneOrigin]);
  bindIfUsed([view], () => [applyMatrix(wholeFromWorld(object), hit.direction).normalize().negate()]);
}

export const isConstant = (value: Field | Vector): boolean => partsOf(value).every((part) => part.isConstant);

const isFlat = ({ bump }: MaterialFields): boolean => Number.isFinite(bump.constant);

export const isPlain = (material: MaterialFields): boolean =>
  isFlat(material) && [...NAMES, ...PERMEABILITY_NAMES].every((name) => isConstant(material[name]));

type Property = (typeof NAMES)[number] | (typeof PERMEABILITY_NAMES)[number];

const varyingParts = (material: MaterialFields, names: readonly Property[]): Node[] =>
  names.filter((name) => !isConstant(material[name])).flatMap((name) => partsOf(material[name]));

/** Starts a procedure that computes `fields`. It gives a way to finish any field, and the values of the named properties. */
function openAt(
  hit: Hit,
  material: MaterialFields,
  fields: readonly Node[],
  inputs: SurfaceInputs,
  buffer: ConstantBuffer,
) {
  const object = OBJECT.at(hit.object);
  const record = MATERIAL.at(object.material);
  buffer.locate(() => record.constants);
  bindSurface(inputs, fields, hit.position, hit.normal, () => footprintOf(hit));
  bindPlacement(inputs.placement, fields, hit);
  const filled = filledFrom((cell, needed, position) =>
    callsTo(object.meanNormal, object.meanNormalData, position)(cell, needed),
  );
  const own = (value: Field | Vector): Field | Vector => ('parts' in value ? value.map(filled) : filled(value));
  const valuesOf = <Name extends Property>(names: readonly Name[]): Pick<MaterialFields, Name> =>
    Object.fromEntries(
      names.map((name) => [name, isConstant(material[name]) ? record[name] : own(material[name])]),
    ) as Pick<MaterialFields, Name>;
  return { filled, valuesOf };
}

export function definePermeability(
  material: MaterialFields,
  inputs: SurfaceInputs,
  buffer: ConstantBuffer,
): Procedure | undefined {
  const fields = varyingParts(material, PERMEABILITY_NAMES);
  if (fields.length === 0) return undefined;
  return buffer.link(
    PERMEATE.define('permeability', (hit) =>
      openAt(hit, material, fields, inputs, buffer).valuesOf(PERMEABILITY_NAMES),
    ),
  );
}

/** The procedure reads constant properties from the material's record, so it ignores those of `material`. */
export function defineMaterial(material: MaterialFields, inputs: SurfaceInputs, buffer: ConstantBuffer): Procedure {
  const fields = [material.bump, ...varyingParts(material, NAMES)];
  const procedure = EVALUATE.define('material', (hit) => {
    const { filled, valuesOf } = openAt(hit, material, fields, inputs, buffer);
    const properties = valuesOf(NAMES);
    const bump = filled(material.bump);
    // The height itself has no effect, but is carried into the normal so that a NaN in it is caught.
    const slope = gradient(bump, inputs.position).flatten(inputs.normal).plus(bump.minus(bump));
    return { ...properties, bumped: inputs.normal.minus(slope) };
  });
  return buffer.link(procedure);
}

/** Returns the address of the material's record. */
export function placeMaterial(program: Program, material: Material): number {
  const { code } = material;
  const numbersOf = (value: Field | Vector): number | number[] =>
    'parts' in value ? value.parts.map((part) => part.constant ?? 0) : (value.constant ?? 0);
  const properties = Object.fromEntries(
    [...NAMES, ...PERMEABILITY_NAMES].map((name) => [name, numbersOf(material[name])]),
  );
  const record = {
    evaluate: code ? program.slotOf(code.procedure) : 0,
    constants: code ? program.arena.place(code.constants, WORD_BYTES) : 0,
    permeability: code?.permeability ? program.slotOf(code.permeability) : 0,
    ...(properties as unknown as Numbers<typeof PROPERTIES & typeof PERMEABILITY>),
  };
  return MATERIAL.place(program.arena, [record]);
}

export const emitsLight = ({ emission }: Pick<Material, 'emission'>): boolean =>
  emission.parts.some((part) => !part.is(0));

/** Whether some rays may go on as if the surface were not there. */
export const isVeil = ({ opacity }: Material): boolean => !((opacity.constant ?? 0) >= 1);

export const hasSubsurface = ({ subsurface }: Material): boolean =>
  subsurface.parts.some((part) => !((part.constant ?? 1) <= 0));

export const absorbsLight = ({ absorption }: Material): boolean => absorption.parts.some((part) => !part.is(0));

/** Whether the surface scatters no light, so that only its emission leaves it. */
export const isBlack = ({ color, specular, metallic, transmission }: Material): boolean =>
  [...color.parts, specular, metallic, transmission].every((part) => part.is(0));

/** An emitter never is, because a shadow ray that is aimed at it must stop there. */
export const mayBeClear = (material: Material): boolean =>
  !material.transmission.is(0) && !emitsLight(material) && (material.roughness.constant ?? 0) <= MOST_CLEAR_ROUGHNESS;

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

/** Stands in for `evaluateMaterial` where only a hit's geometry is wanted. Varying properties are 0, and there is no bump. */
export function skipMaterial(address: Uniform, { normal }: Hit): Properties {
  const record = MATERIAL.at(address);
  return { ...Object.fromEntries(NAMES.map((name) => [name, record[name]])), bumped: normal } as Properties;
}

export function evaluatePermeability(address: Uniform, hit: Hit): Permeability {
  const record = MATERIAL.at(address);
  const { permeability } = record;
  return either(
    permeability,
    () => PERMEATE.call(permeability, hit),
    () => ({ opacity: record.opacity, subsurface: record.subsurface }),
  );
}
