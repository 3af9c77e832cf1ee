/** Reads a material's `grain`, `rotate` and `offset`. */

import { float } from '../../field/algebra.js';
import type { Formula } from '../../field/language/definition.js';
import { rotated } from '../../field/language/patterns.js';
import { sized } from '../../field/language/value.js';
import { Vector } from '../../field/vector.js';
import { AXES } from '../../geometry/pieces/piece.js';
import type { Cutting, Move } from '../../material/cutting.js';
import { isEverywhere } from '../../material/material.js';
import { at, InputError, type Path } from '../../support/input-error.js';
import { fold, unknownName } from '../../support/names.js';
import { NO_DIRECTION } from '../../support/schemas.js';
import type { Reader } from '../names/reader.js';
import type { MaterialData } from '../schema.js';

const GRAINS = ['x', 'y', 'z', 'auto'];
/** The cosine of a right angle is not quite 0, and would leave a face just off a whole coordinate. */
const RESIDUE = 1e-15;

const vectorIn = (formula: Formula, path: Path, reader: Reader): Vector =>
  at(path, () => Vector.of(sized(reader.value(formula, path), 3, 'the value')));

function grainOf(formula: Formula, path: Path, reader: Reader): Cutting['grain'] {
  const word = typeof formula === 'string' ? fold(formula).replace(/^[+-]\s*/, '') : '';
  if (GRAINS.includes(word)) return word === 'auto' ? word : Vector.of(AXES[GRAINS.indexOf(word)]);
  if (/^\p{L}+$/u.test(word) && !reader.defines(word)) throw unknownName('grain', String(formula), GRAINS, { path });
  const grain = vectorIn(formula, path, reader);
  if (isEverywhere(grain, 0)) throw new InputError(NO_DIRECTION, { path });
  return grain;
}

/** `outer` with what `data` says. Its turn and offset add to those around it, and its grain replaces theirs. */
export function placed(
  outer: Cutting,
  { grain, rotate, offset }: MaterialData,
  path: Path,
  reader: () => Reader,
): Cutting {
  if (grain === undefined && rotate === undefined && offset === undefined) return outer;
  const degrees = rotate === undefined ? undefined : vectorIn(rotate, [...path, 'rotate'], reader());
  const axisAt = (axis: number): Vector =>
    rotated(Vector.of(AXES[axis]), (degrees as Vector).parts).map((part) =>
      Math.abs(part.constant ?? 1) < RESIDUE ? float(0) : part,
    );
  const move: Move = {
    axes: degrees && [axisAt(0), axisAt(1), axisAt(2)],
    offset: offset === undefined ? undefined : vectorIn(offset, [...path, 'offset'], reader()),
  };
  return {
    ...outer,
    grain: grain === undefined ? outer.grain : grainOf(grain, [...path, 'grain'], reader()),
    moves: [...outer.moves, move],
  };
}

/** Equal for cuttings that give the same space. */
export const keyOfCutting = ({ grain, moves, sizing, unit }: Cutting): string =>
  JSON.stringify([grain, moves, sizing, unit], (_, value) =>
    value instanceof Vector ? value.parts.map(({ key }) => key) : value,
  );
