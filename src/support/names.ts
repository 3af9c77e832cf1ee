/** Matching names as people type them. */
import { distance } from 'fastest-levenshtein';
import { type Blame, InputError } from './input-error.js';

const LONGEST_QUOTE = 60;
/** The most choices to list beside a near miss. Without one, twice as many are worth reading. */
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

const lettersOf = (word: string): string => [...word].sort().join();
const undoubled = (word: string): string => word.replace(/(.)\1/g, '$1');

/** How many slips of the hand turn `name` into `typed`, or infinity if that is too many for a misspelling. */
function slipsBetween(typed: string, name: string): number {
  const edits = distance(typed, name);
  // Swapped letters are two edits but the commonest slip, and `turb` is short for `turbulence`.
  if (edits < 3 && lettersOf(typed) === lettersOf(name)) return edits / 3;
  if (undoubled(typed) === undoubled(name)) return Math.min(edits, 1);
  if (typed.length > 2 && name.startsWith(typed)) return Math.min(edits, 1.5);
  // One letter in three may be wrong. The first rarely is: `fog` is a word of its own, and no misspelling of `log`.
  const most = typed[0] === name[0] ? Math.max(typed.length, Math.min(name.length, 3)) / 3 : Number(name.length > 4);
  return edits <= most ? edits : Infinity;
}

/** The one of `names` that `typed` is a near miss of, if any is. */
export function nearestName(typed: string, names: readonly string[]): string | undefined {
  const slips = names.map((name) => slipsBetween(fold(typed).slice(0, LONGEST_QUOTE), fold(name)));
  return names[slips.indexOf(slips.reduce((a, b) => Math.min(a, b), LONGEST_QUOTE))];
}

/** "Unknown `kind`", with any near miss among `names`, and all of them if they are few. */
export function unknownName(kind: string, typed: string, names: Iterable<string>, blame: Blame = {}): InputError {
  const valid = [...names];
  const nearest = nearestName(typed, valid);
  const hint = nearest ? ` Did you mean ${quote(nearest)}?` : '';
  const isListed = valid.length > 0 && valid.length <= (nearest ? MOST_LISTED : 2 * MOST_LISTED);
  const list = isListed ? ` The choices are ${valid.join(', ')}.` : '';
  return new InputError(`unknown ${kind} ${quote(typed)}.${hint}${list}`, { word: typed, kind, valid, ...blame });
}

/** For a parameter that takes a name: a literal must be one of `Known` in any letter case, and any other string is checked when it comes. */
export type NameAmong<Known extends string, Given extends string> = string extends Given
  ? Given
  : Lowercase<Given> extends Known
    ? Given
    : Known;
