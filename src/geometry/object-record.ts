/** An object in kernel memory. */
import { type Numbers, RecordLayout } from '../field/kernel/layout.js';
import type { Values } from '../field/kernel/signature.js';
import type { Matrix } from '../field/vector.js';

const OBJECT_KINDS = {
  /** From 1, in the scene's order. */
  number: 'integer',
  low: 'vector',
  high: 'vector',
  origin: 'vector',
  toObjectX: 'vector',
  toObjectY: 'vector',
  toObjectZ: 'vector',
  toWorldX: 'vector',
  toWorldY: 'vector',
  toWorldZ: 'vector',
  intersect: 'uniform',
  computeInteraction: 'uniform',
  data: 'uniform',
  hasLift: 'uniform',
  /** A slot and its data, or 0 if the material asks for no mean normal. */
  meanNormal: 'uniform',
  meanNormalData: 'uniform',
  material: 'uniform',
  emits: 'uniform',
  emitter: 'uniform',
  /** Textures are in the space of the whole object, which differs from the geometry's only for a piece. */
  isNested: 'uniform',
  originInWhole: 'vector',
  toWholeX: 'vector',
  toWholeY: 'vector',
  toWholeZ: 'vector',
  fromWholeX: 'vector',
  fromWholeY: 'vector',
  fromWholeZ: 'vector',
} as const;
export const OBJECT = new RecordLayout(OBJECT_KINDS);
export type ObjectNumbers = Numbers<typeof OBJECT_KINDS>;
export type ObjectRecord = Values<typeof OBJECT_KINDS>;

export const objectFromWorld = (object: ObjectRecord): Matrix => [object.toObjectX, object.toObjectY, object.toObjectZ];
export const worldFromObject = (object: ObjectRecord): Matrix => [object.toWorldX, object.toWorldY, object.toWorldZ];
export const wholeFromWorld = (object: ObjectRecord): Matrix => [object.toWholeX, object.toWholeY, object.toWholeZ];
export const worldFromWhole = (object: ObjectRecord): Matrix => [
  object.fromWholeX,
  object.fromWholeY,
  object.fromWholeZ,
];
