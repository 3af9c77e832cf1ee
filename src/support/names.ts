/** Matching names as people type them. */
import { distance } from 'fastest-levenshtein';
import { type Blame, InputError } from './input-error.js';

const LONGEST_QUOTE = 60;
const MOST_LISTED = 14;

export const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

export const quote = (text: string): string =>
  JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const fold = (name: string): string => name.trim().toLowerCase();

/** The one of `names` that `typed` means: itself, or the only one that differs just in case and outer spaces. */
export function matchName(
  typed: string,
  names: ReadonlySet<string> | ReadonlyMap<string, unknown>,
): string | undefined {
  if (names.has(typed)) return typed;
  const matches = [...names.keys()].filter((name) => fold(name) === fold(typed));
  return matches.length === 1 ? matches[0] : undefined;
}

/** The one of `names` that `typed` is most likely a misspelling of. */
export function nearestName(typed: string, names: readonly string[]): string | undefined {
  const start = fold(typed).slice(0, LONGEST_QUOTE);
  // A name that begins the other is nearer than its edit distance says: `turb` means `turbulence`.
  const gap = (name: string): number =>
    name.length > 2 && start.length > 2 && (fold(name).startsWith(start) || start.startsWith(fold(name)))
      ? Math.min(1.5, distance(start, fold(name)))
      : distance(start, fold(name)) - ([...fold(name)].sort().join() === [...start].sort().join() ? 1.1 : 0);
  return names.map((name) => ({ name, gap: gap(name) })).sort((a, b) => a.gap - b.gap)[0]?.name;
}

/** "Unknown `kind`", with the nearest of `names`, and all of them if they are few. */
export function unknownName(kind: string, typed: string, names: Iterable<string>, blame: Blame = {}): InputError {
  const valid = [...names];
  const nearest = nearestName(typed, valid);
  const hint = nearest !== undefined ? `Did you mean ${quote(nearest)}?` : 'None is defined.';
  const list = valid.length > 1 && valid.length <= MOST_LISTED ? ` The choices are ${valid.join(', ')}.` : '';
  return new InputError(`unknown ${kind} ${quote(typed)}. ${hint}${list}`, { word: typed, ...blame });
}
