/** The controls that are not parts of a recipe. They apply to the edited recipe and the pinned one alike. */
import { InputError } from '../support/input-error.js';
import type { Control } from './control.js';
import { type Pattern, PLAIN } from './pattern.js';

const SHAPE_NAMES = ['sphere', 'box', 'bumpy', 'rounded'] as const;

export interface Attitude {
  /** How far the plane's normal leans from z, in degrees. */
  readonly tilt: number;
  /** Which way the normal leans, in degrees from x. */
  readonly turn: number;
}

/** What a recipe is shown on. */
export interface Stage extends Attitude {
  readonly shape: (typeof SHAPE_NAMES)[number];
}

export type Settings = Stage & Pattern;
export type Setting = Control<keyof Settings>;

/** The plane nearly faces (1, 1, 1), as `analyze`'s does. */
export const FIRST_SETTINGS: Settings = { tilt: 55, turn: 45, shape: 'sphere', ...PLAIN };

const slider = (key: keyof Settings, description: string, [least, most, step]: number[], unit?: string): Setting => ({
  kind: 'range',
  key,
  description,
  least,
  most,
  step,
  unit,
});

export const PATTERN_SETTINGS: readonly Setting[] = [
  slider('octaves', 'How many copies of the noise are summed, each twice as fine and half as strong.', [1, 6, 1]),
  slider('warp', 'How far a coarser copy of the noise pushes the position about, in cells.', [0, 3, 0.1]),
];

export const PLANE_SETTINGS: readonly Setting[] = [
  slider('tilt', "How far the plane's normal leans from the z axis.", [0, 90, 1], '°'),
  slider('turn', 'Which way it leans, from the x axis.', [0, 180, 1], '°'),
];

const SHAPE_SETTING: Setting = {
  key: 'shape',
  description: 'The object in the preview. A box shows seams at edges, and a bumpy ball shows worms.',
  kind: 'choice',
  options: SHAPE_NAMES,
};

export const SETTINGS: readonly Setting[] = [...PATTERN_SETTINGS, SHAPE_SETTING, ...PLANE_SETTINGS];

/** @throws InputError for text that the control could not have given. */
export function settingFrom(setting: Setting, text: string): Partial<Settings> {
  const { key } = setting;
  if (setting.kind !== 'range') {
    if (setting.kind === 'choice' && setting.options.includes(text)) return { [key]: text };
    throw new InputError(`${key} must be one of ${SHAPE_NAMES.join(', ')}.`);
  }
  const { least, most, unit } = setting;
  if (Number(text) >= least && Number(text) <= most) return { [key]: Number(text) };
  throw new InputError(`${key} must be from ${least} to ${most}${unit ? ' degrees' : ''}.`);
}
