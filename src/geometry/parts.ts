/** An object whose parts have their own materials has a record for each, after its own. A hit is given to its part's. */
import { Integer } from '../field/algebra.js';
import { EACH_LANE, laneOf, WORD_BYTES } from '../field/kernel/lanes.js';
import type { Program } from '../field/kernel/program.js';
import { Signature } from '../field/kernel/signature.js';
import { gather } from '../field/kernel/statements.js';
import type { Procedure } from '../field/kernel/syntax.js';
import { callField, type SharedField } from './shared-field.js';

/** The label of the part that was hit, which is 0 for the object's own material. */
export const FIND_PART = new Signature(
  { data: 'uniform', position: 'vector', primitiveId: 'integer' },
  { label: 'integer' },
);

/** A procedure's slot in the program's table, and its data. */
export interface PartFinder {
  readonly procedure: number;
  readonly data: number;
}

const defineByTriangle = (): Procedure =>
  FIND_PART.define('partOfTriangle', ({ data, primitiveId }) => ({
    label: gather(
      Integer,
      EACH_LANE.map((lane) => data.plus(laneOf(primitiveId, lane).times(WORD_BYTES))),
    ),
  }));

export const partsByTriangle = (program: Program, labels: Int32Array | Uint32Array): PartFinder => ({
  procedure: program.slot(defineByTriangle),
  data: program.arena.place(labels),
});

export function partsByField(program: Program, { code, constants }: SharedField): PartFinder {
  const define = (): Procedure =>
    FIND_PART.define('partOfSolid', ({ data, position }) => ({ label: callField(code, data, position).toInteger() }));
  return { procedure: program.slot(define, code.results), data: program.arena.place(constants, WORD_BYTES) };
}
