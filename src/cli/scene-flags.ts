import { parseDocument } from 'yaml';
import type { LoadOptions } from '../scene/load.js';
import { InputError } from '../support/input-error.js';
import { quote } from '../support/names.js';

export interface SceneFlags {
  readonly noise?: string;
  readonly set?: readonly string[];
  readonly fps?: number;
  readonly time?: number;
}

/** Numbers, lists and mappings are read as YAML. Other text is taken whole, so a colour or expression needs no quotes. */
export function parseValue(text: string, flag: string): unknown {
  if (!/^\s*([[{"']|(true|false|null|[-+]?[\d.]+(e[-+]?\d+)?)\s*$)/i.test(text)) return text;
  const document = parseDocument(text, { prettyErrors: false, logLevel: 'silent' });
  if (document.errors.length === 0) return document.toJS();
  throw new InputError(`${flag} has a value that is not valid YAML: ${document.errors[0].message}.`);
}

export function parseSetting(setting: string): [string, unknown] {
  const [, path, text] = /^([^=]*\w[^=]*)=(.*)$/s.exec(setting) ?? [];
  if (!path || !text.trim())
    throw new InputError(`--set ${quote(setting)} needs a path and a value, as in --set camera.fov=20.`);
  return [path, parseValue(text, `--set ${quote(setting)}`)];
}

export const loadOptionsFrom = ({ noise, set = [], fps, time }: SceneFlags): LoadOptions => ({
  noise,
  set: {
    ...Object.fromEntries(set.map(parseSetting)),
    ...(fps !== undefined && { 'animation.fps': fps }),
    ...(time !== undefined && { 'animation.start': time }),
  },
});

export interface RecipeFlags {
  readonly seed?: string;
  readonly period?: readonly number[];
  readonly set?: readonly string[];
}

/** As in a scene, a key may be written `noise.falloff`. */
export function recipeChangesFrom({ seed, period, set = [] }: RecipeFlags): Record<string, unknown> {
  const entries = [
    ['seed', seed],
    ['period', period?.length === 1 ? period[0] : period],
    ...set.map(parseSetting).map(([path, value]) => [path.trim().replace(/^noise\./i, ''), value]),
  ];
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
