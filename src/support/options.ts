/** The options that programs pass to the library. Values that a command can also give are checked where they are used. */
import { InputError } from './input-error.js';
import { nearestName, quote } from './names.js';

/** Whether `value` is an object of keys and values, and not a list, a map, a URL or the like. */
export const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

interface Kind {
  readonly names: RegExp;
  readonly expectation: string;
  holds(value: unknown): boolean;
}

const isText = (value: unknown): boolean => typeof value === 'string';

/** An option's name means the same in every function that has it. */
const KINDS: readonly Kind[] = [
  { names: /^on[A-Z]/, expectation: 'a function', holds: (value) => typeof value === 'function' },
  {
    names: /^signal$/,
    expectation: "an AbortSignal, such as a controller's signal",
    holds: (value) => typeof (value as AbortSignal).throwIfAborted === 'function',
  },
  {
    names: /^(watch|resume|normalMap|equalize)$/,
    expectation: 'true or false',
    holds: (value) => typeof value === 'boolean',
  },
  { names: /^(format|prefix|expression)$/, expectation: 'text', holds: isText },
  {
    names: /^require$/,
    expectation: 'a condition as text, or a list of them',
    holds: (value) => [value].flat().every(isText),
  },
  {
    names: /^(set|vary)$/,
    expectation: "an object whose keys are paths, as in { 'camera.fov': 20 }",
    holds: (value) => isPlainObject(value) || value === false,
  },
  { names: /^crop$/, expectation: 'an object with x, y, width and height', holds: (value) => !Array.isArray(value) },
  { names: /^depth$/, expectation: 'a number', holds: (value) => typeof value === 'number' },
];

function checked(name: string, value: unknown): unknown {
  const kind = KINDS.find(({ names }) => names.test(name));
  if (kind && !kind.holds(value)) throw new InputError(`the option ${quote(name)} must be ${kind.expectation}.`);
  if (Array.isArray(value)) return [...value];
  return name === 'set' || name === 'vary' ? { ...(value as object) } : value;
}

/** Options that are often given to the wrong one of the calls that make a picture, and the call that takes each. */
const OWNERS: readonly { readonly callers: RegExp; readonly names: RegExp; readonly owner: string }[] = [
  { callers: /^renderer\./, names: /^(threads|redis)$/, owner: 'createRenderer' },
  { callers: /^(renderer\.)?render$/, names: /^(noise|set|up|folder)$/, owner: 'loadScene' },
  { callers: /^(renderer\.)?render$/, names: /^(output|format|resume|watch)$/, owner: 'renderToFiles' },
  { callers: /^render$/, names: /^redis$/, owner: 'createRenderer' },
  { callers: /^(loadScene|createRenderer)$/, names: /^(width|height|samples|seed|crop|aov)$/, owner: 'render' },
];

function unknownOption(caller: string, name: string, known: readonly string[]): InputError {
  const { owner } = OWNERS.find(({ callers, names }) => callers.test(caller) && names.test(name)) ?? {};
  const nearest = nearestName(name, known);
  const hint = nearest ? `Did you mean ${quote(nearest)}?` : `Its options are ${known.join(', ')}.`;
  return new InputError(`${caller} has no option ${quote(name)}. ${owner ? `Give it to ${owner}.` : hint}`);
}

/**
 * A copy of the options that `caller` has, so that the program may go on to change its own. `hidden` names are accepted,
 * but never suggested.
 * @throws InputError for any other option.
 */
export function takeOptions<Options extends object>(
  caller: string,
  given: Options,
  known: readonly (keyof Options & string)[],
  hidden: readonly (keyof Options & string)[] = [],
): Options {
  const options: Record<string, unknown> = {};
  if (given === null) return options as Options;
  if (typeof given !== 'object')
    throw new InputError(`${caller} takes its options as an object, but got ${quote(String(given))}.`);
  const accepted: readonly string[] = [...known, ...hidden];
  // Reading by name also finds options that are inherited, or are getters.
  for (const name of accepted) {
    const value = given[name as keyof Options];
    if (value !== undefined && value !== null) options[name] = checked(name, value);
  }
  for (const [name, value] of Object.entries(given))
    if (value !== undefined && !accepted.includes(name)) throw unknownOption(caller, name, known);
  return options as Options;
}
