/** The values that --set and --vary give. */
import { parseDocument } from 'yaml';
import { InputError } from '../support/input-error.js';
import { quote } from '../support/names.js';

export interface SetFlags {
  readonly set?: readonly string[];
}

/** Numbers, lists and mappings are read as YAML. Other text is taken whole, so a colour or expression needs no quotes. */
export function parseValue(text: string, flag: string): unknown {
  if (!/^\s*([[{"']|(true|false|null|[-+]?[\d.]+(e[-+]?\d+)?)\s*$)/i.test(text)) return text;
  const document = parseDocument(text, { prettyErrors: false, logLevel: 'silent' });
  if (document.errors.length === 0) return document.toJS();
  throw new InputError(`${flag} has a value that is not valid YAML: ${document.errors[0].message}.`);
}

function parseSetting(setting: string, example: string): [string, unknown] {
  const [, path, text] = /^([^=]*\w[^=]*)=(.*)$/s.exec(setting) ?? [];
  if (!path || !text.trim())
    throw new InputError(`--set ${quote(setting)} needs a path and a value, as in --set ${example}.`);
  return [path, parseValue(text, `--set ${quote(setting)}`)];
}

const settingsLike =
  (example: string) =>
  (settings: readonly string[] = []): Record<string, unknown> =>
    Object.fromEntries(settings.map((setting) => parseSetting(setting, example)));

export const parseSettings = settingsLike('camera.fov=20');
export const parseRecipeSettings = settingsLike('seed=7');
