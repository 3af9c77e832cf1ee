/** The functions that a scene defines. */
import { at, InputError, type Path } from '../../support/input-error.js';
import { fold, matchName, quote } from '../../support/names.js';
import { looksLikeColor } from './color.js';
import type { Definition, Formula } from './definition.js';
import { parseExpression } from './parse.js';

export interface UserFunction extends Definition {
  readonly name: string;
  readonly parameters: readonly string[];
}

/** The pattern of a name that an expression can use. */
export const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const HEADING = new RegExp(String.raw`^(${NAME})\s*\(\s*(${NAME}(?:\s*,\s*${NAME})*)?\s*\)$`, 'u');
const CALL = new RegExp(String.raw`(?<![\p{L}\p{N}_.])(${NAME})\s*\(`, 'gu');

/** Reads a key such as `vein(q, width)`, and checks the syntax of its formula. */
export function userFunction(heading: string, formula: Formula, path: Path): UserFunction {
  const [, name, list] = HEADING.exec(heading.trim()) ?? [];
  if (!name) {
    const remedy = 'Write its name and its arguments, as in "vein(q, width)". Inside { }, that needs quotes.';
    throw new InputError(`${quote(heading)} is not the heading of a function. ${remedy}`, { path, isKey: true });
  }
  const parameters = list?.split(',').map((parameter) => parameter.trim()) ?? [];
  const twice = parameters.find((parameter, i) => parameters.indexOf(parameter) !== i);
  if (twice) throw new InputError(`two arguments are named ${quote(twice)}. Rename one.`, { path, isKey: true });
  for (const part of [formula].flat())
    if (typeof part === 'string' && !looksLikeColor(part)) at(path, () => parseExpression(part));
  return { name, parameters, formula, path };
}

export const cycleError = (names: readonly string[], name: string): string =>
  `"${name}" is defined by itself, in the cycle ${[...names.slice(names.indexOf(name)), name].join(' → ')}. Break the cycle.`;

/** Refuses functions that call each other in a cycle, even if nothing uses them. */
export function checkForCycles(functions: ReadonlyMap<string, UserFunction>): void {
  const folded = new Map([...functions.keys()].map((name) => [fold(name), name]));
  const calleesOf = ({ formula }: UserFunction): string[] =>
    [...String(formula).matchAll(CALL)].flatMap(([, typed]) =>
      folded.has(fold(typed)) ? (matchName(typed, functions) ?? []) : [],
    );
  const done = new Set<string>();
  for (const first of functions.values()) {
    const chain = [{ caller: first, callees: calleesOf(first) }];
    const open = new Set([first.name]);
    while (chain.length > 0) {
      const { caller, callees } = chain[chain.length - 1];
      const name = callees.pop();
      if (name === undefined) {
        done.add(caller.name);
        open.delete(caller.name);
        chain.pop();
      } else if (open.has(name)) throw new InputError(cycleError([...open], name), { path: caller.path, word: name });
      else if (!done.has(name)) {
        const callee = functions.get(name) as UserFunction;
        open.add(name);
        chain.push({ caller: callee, callees: calleesOf(callee) });
      }
    }
  }
}
