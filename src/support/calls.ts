/** The uses of functions and built-in materials that lead to a fault. */
import { at, type Blame, InputError, type Path, reblame } from './input-error.js';

const MOST_CALLS_SHOWN = 8;

/** Input errors from `action` were reached by `call`. If that has no path, the next `callingFrom` gives it one. */
export const calling = <T>(call: Blame, action: () => T): T =>
  reblame((blame) => ({ ...blame, calls: [...(blame.calls ?? []), call] }), action);

/** Does what `at` does, for an expression that may make calls. */
export const callingFrom = <T>(path: Path, action: () => T): T =>
  reblame(
    (blame) => ({ ...blame, calls: blame.calls?.map((call) => ({ path, ...call })) }),
    () => at(path, action),
  );

/** A line for each call, to follow the reason. */
export const trailOf = (calls: readonly Blame[]): string =>
  calls
    .slice(0, MOST_CALLS_SHOWN)
    .map((call) => `\n  ${new InputError(`calls "${call.word}"`, call).message}`)
    .join('');
