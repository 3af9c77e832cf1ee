/** A volume's fields, the procedures that they are compiled into, and its record in kernel memory. */
import { type Field, select } from '../../field/algebra.js';
import { boundsAround } from '../../field/box-bounds.js';
import type { ConstantBuffer } from '../../field/kernel/constant-buffer.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import { type Numbers, RecordLayout } from '../../field/kernel/layout.js';
import { Signature, type Values } from '../../field/kernel/signature.js';
import { bind } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { buildShared, type Specialization } from '../../field/templates.js';
import { applyMatrix, Vector } from '../../field/vector.js';
import type { Work } from '../../support/work.js';

/** Fields of the position in object space. */
export interface VolumeFields {
  readonly density: Field;
  readonly color: Vector;
  readonly emission: Vector;
}

const AT_POINT = { constants: 'uniform', position: 'vector' } as const;
export const DENSITY = new Signature(AT_POINT, { density: 'float' });
export const LOOK = new Signature(AT_POINT, { color: 'vector', emission: 'vector' });
/** The density's range in the box that reaches `half` from `position`. `mayBeNaN` is 1 or 0. */
export const RANGE = new Signature({ ...AT_POINT, half: 'vector' }, { low: 'float', high: 'float', mayBeNaN: 'float' });

export type VolumeCode = Specialization<Readonly<Record<'density' | 'look' | 'range', Procedure>>>;

function defineVolume([density, ...look]: readonly Field[], position: Vector, buffer: ConstantBuffer) {
  const enter = (inputs: { constants: Uniform; position: Vector }): void => {
    buffer.locate(() => inputs.constants);
    bind(position.parts, inputs.position.parts);
  };
  const procedures = {
    density: DENSITY.define('density', (inputs) => {
      enter(inputs);
      return { density };
    }),
    look: LOOK.define('volumeLook', (inputs) => {
      enter(inputs);
      return { color: Vector.of(look.slice(0, 3)), emission: Vector.of(look.slice(3)) };
    }),
    range: RANGE.define('densityRange', (inputs) => {
      enter(inputs);
      const { low, high, isUndefined } = boundsAround(density, position, inputs.half);
      return { low, high: select(isUndefined.always, 0, high), mayBeNaN: select(isUndefined.never, 0, 1) };
    }),
  };
  return {
    density: buffer.link(procedures.density),
    look: buffer.link(procedures.look),
    range: buffer.link(procedures.range),
  };
}

/** Defines the procedures once for all volumes that differ only in their constants. */
export const buildVolumes = (volumes: readonly VolumeFields[], position: Vector): Work<VolumeCode[]> =>
  buildShared(
    volumes.map(({ density, color, emission }) => ({ roots: [density, ...color.parts, ...emission.parts] })),
    (roots, _, buffer) => ({ code: defineVolume(roots, position, buffer) }),
  );

const VOLUME_KINDS = {
  /** Volumes are numbered from 1. */
  number: 'integer',
  /** Glass of a higher rank than this pushes it aside. */
  rank: 'float',
  /** The transform to object space, where its fields are. */
  origin: 'vector',
  toObjectX: 'vector',
  toObjectY: 'vector',
  toObjectZ: 'vector',
  /** The slots of its procedures, and their constant buffer. `range` is 0 if its grid has no steep cell. */
  density: 'uniform',
  range: 'uniform',
  look: 'uniform',
  constants: 'uniform',
  anisotropy: 'float',
  /** The grid of majorants: its address, its box, and its count of cells along each axis. */
  grid: 'uniform',
  gridLow: 'vector',
  gridHigh: 'vector',
  cells: 'vector',
  /** The address of its voxels, or 0. Their own grid follows the first. */
  voxels: 'uniform',
  /** The geometry of its boundary, with a box and a transform. `intersect` is 0 if the density itself ends the volume. */
  intersect: 'uniform',
  computeInteraction: 'uniform',
  data: 'uniform',
  boundaryLow: 'vector',
  boundaryHigh: 'vector',
  boundaryOrigin: 'vector',
  toBoundaryX: 'vector',
  toBoundaryY: 'vector',
  toBoundaryZ: 'vector',
} as const;
export const VOLUME = new RecordLayout(VOLUME_KINDS);
export type VolumeNumbers = Numbers<typeof VOLUME_KINDS>;
export type VolumeRecord = Values<typeof VOLUME_KINDS>;

/** A vector of the world, such as an offset from the volume's origin, in its object space. */
export const toObject = (volume: VolumeRecord, vector: Vector): Vector =>
  applyMatrix([volume.toObjectX, volume.toObjectY, volume.toObjectZ], vector);
