import { pathOf } from '../io/paths.js';
import { at, InputError, type Path } from '../support/input-error.js';
import { isPlainObject } from '../support/options.js';

/** This is far deeper than any scene, so it mostly catches data that holds itself. */
const DEEPEST = 64;

function kindOf(value: unknown): string {
  return typeof value === 'object' ? `a ${value?.constructor?.name}` : `a ${typeof value}`;
}

/**
 * A copy of a scene that a program gave as data, holding only what a file could. A typed array becomes a list, since
 * gl-matrix makes those, and a `file:` URL becomes a path.
 */
export function copyData(value: unknown, path: Path = []): unknown {
  if (path.length > DEEPEST)
    throw new InputError(`a scene must be plain data, but this holds itself or nests past ${DEEPEST} levels.`, {
      path: path.slice(0, 2),
    });
  if (value === null || ['undefined', 'string', 'number', 'boolean'].includes(typeof value)) return value;
  if (value instanceof URL) return at(path, () => pathOf(value));
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return Array.from(value as ArrayLike<unknown>, (entry, index) => copyData(entry, [...path, index]));
  if (!isPlainObject(value)) {
    const remedy =
      typeof value === 'function' ? 'Write an expression as text.' : 'Use objects, lists, text and numbers.';
    throw new InputError(`a scene must be plain data, but this is ${kindOf(value)}. ${remedy}`, { path });
  }
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return Object.fromEntries(entries.map(([key, entry]) => [key, copyData(entry, [...path, key])]));
}
