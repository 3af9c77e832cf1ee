/** The axis that is up in a mesh's file. In a scene, up is y. */
import type { mat4 } from 'gl-matrix';
import { InputError } from '../../support/input-error.js';
import { fold, quote } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';

export const UP_AXES = ['y', 'z', 'x', '-y', '-z', '-x'] as const;

export type UpAxis = (typeof UP_AXES)[number];

/** The quarter or half turn that takes each axis to y, as a 3 × 3 matrix in column-major order. */
const TURNS: Record<UpAxis, readonly number[]> = {
  y: [1, 0, 0, 0, 1, 0, 0, 0, 1],
  z: [1, 0, 0, 0, 0, -1, 0, 1, 0],
  x: [0, 1, 0, -1, 0, 0, 0, 0, 1],
  '-y': [1, 0, 0, 0, -1, 0, 0, 0, -1],
  '-z': [1, 0, 0, 0, 0, 1, 0, -1, 0],
  '-x': [0, -1, 0, 1, 0, 0, 0, 0, 1],
};

export function uprightFrom(up: UpAxis): mat4 {
  const turn = TURNS[up];
  return [...turn.slice(0, 3), 0, ...turn.slice(3, 6), 0, ...turn.slice(6), 0, 0, 0, 0, 1] as mat4;
}

/** The axis that an option names, in any letter case and with or without a plus sign. */
export function checkUp(typed: unknown): UpAxis {
  const up = UP_AXES.find((axis) => axis === fold(String(typed)).replace(/^\+/, ''));
  if (up) return up;
  throw new InputError(`${optionName('up')} must be one of ${UP_AXES.join(', ')}, but is ${quote(String(typed))}.`);
}
