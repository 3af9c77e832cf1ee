/** An object in kernel memory. */
import { type Numbers, RecordLayout } from '../field/kernel/layout.js';
import type { Values } from '../field/kernel/signature.js';
import type { Matrix } from '../field/vector.js';

const OBJECT_KINDS = {
  /** Objects are numbered from 1, in the scene's order. */
  number: 'integer',
  /** The corners of the bounding box, in world space. */
  low: 'vector',
  high: 'vector',
  /** The transform: a translation, and the rows of its linear part in each direction. */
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
  /** The slot and the data of the mean-normal procedure. Both are 0 if the material asks for no mean normal. */
  meanNormal: 'uniform',
  meanNormalData: 'uniform',
  /** The slot and the data of the procedure that finds a hit's part. Both are 0 if the object has one material. */
  findPart: 'uniform',
  partData: 'uniform',
  /** The object's number among its copies, and where the scene puts its origin. */
  copy: 'float',
  sceneOrigin: 'vector',
  /**
   * A hit is off its surface by rounding, so a pattern that jumps on a face would be speckled. The material is therefore read
   * a little to the side of `drift`: by the hit's error, and `slack` more. An exact shape has no drift.
   */
  drift: 'vector',
  slack: 'float',
  /** The rows of the linear map from the space of a part's material to the object's. */
  fromPartX: 'vector',
  fromPartY: 'vector',
  fromPartZ: 'vector',
  material: 'uniform',
  /** The address of the stock that it is cut from, if its material reads that. */
  stock: 'uniform',
  emits: 'uniform',
  isSampled: 'uniform',
  mayBeClear: 'uniform',
  hasOpacity: 'uniform',
  hasSubsurface: 'uniform',
  hasInside: 'uniform',
  isCatcher: 'uniform',
  isHidden: 'uniform',
  /** What the layer `id` holds for it. The instances within one object share theirs. */
  id: 'float',
  rank: 'uniform',
  /**
   * Whether this is one instance within a larger object. Textures are in the space of that whole object, which
   * otherwise equals the geometry's space.
   */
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
