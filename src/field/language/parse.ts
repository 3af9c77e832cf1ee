import jsep from 'jsep';
import { InputError } from '../../support/input-error.js';
import { quote } from '../../support/names.js';
import { recent } from '../../support/recent.js';

export type Syntax = jsep.CoreExpression;

const MAXIMUM_EXPRESSION_LENGTH = 50_000;
/** The greatest depth of brackets, operators and `let` names inside one another. */
export const MAXIMUM_NESTING = 400;

export const tooDeep = (): InputError =>
  new InputError(`the expression is nested more than the limit of ${MAXIMUM_NESTING} levels deep. Simplify it.`);

/** The count of open brackets at the end of `text`, and its greatest value anywhere. */
export function bracketDepth(text: string): { last: number; deepest: number } {
  let last = 0;
  let deepest = 0;
  for (const [bracket] of text.matchAll(/[()]/g)) {
    last += bracket === '(' ? 1 : -1;
    deepest = Math.max(deepest, last);
  }
  return { last, deepest };
}

/** Undoes what word processors and web pages put in place of plain spaces, minus signs and quotes. */
const plain = (text: string): string =>
  text.replace(/\s/g, ' ').replace(/[−–]/g, '-').replace(/[“”]/g, '"').replace(/[‘’]/g, "'");

const MOST_KEPT_CHARACTERS = 1 << 18;
/** Copies and calls read the same text many times. */
const kept = recent<{ syntax: Syntax; length: number }>(MOST_KEPT_CHARACTERS, ({ length }) => length);

export const parseExpression = (typed: string): Syntax =>
  kept(typed, () => ({ syntax: parse(typed), length: typed.length })).syntax;

function parse(typed: string): Syntax {
  if (typed.length > MAXIMUM_EXPRESSION_LENGTH) {
    throw new InputError(
      `the expression is past the limit of ${MAXIMUM_EXPRESSION_LENGTH} characters. Name its repeated parts in "let".`,
    );
  }
  const text = plain(typed).replace(/; *$/, '');
  if (text.trim() === '') throw new InputError('the expression is empty. Give it a value, or remove the key.');
  const { last, deepest } = bracketDepth(text);
  if (deepest > MAXIMUM_NESTING) throw tooDeep();
  if (last !== 0)
    throw new InputError(`${quote(typed.trim())} lacks ${last > 0 ? 'a closing ")"' : 'an opening "("'}. Add it.`);
  try {
    return jsep(text) as Syntax;
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep();
    const { description, index } = error as { description: string; index: number };
    const rest = text.slice(index).trim();
    const hint = rest.startsWith('#') ? ' Write a colour inside an expression as color("#ff9933").' : '';
    const place = rest ? `at ${quote(rest)}` : `at the end of ${quote(text.trim())}`;
    throw new InputError(`cannot read the expression ${place}: ${description.trim()}.${hint}`, {
      word: rest.split(' ')[0],
    });
  }
}
