/** One operation as an expression of a shader, with only the brackets that a reader needs. */
import { InputError, NON_FINITE_REMEDY } from '../../../support/input-error.js';
import type { Node, Operation } from '../../graph.js';

/** Operator precedence, loosest first. Few readers know the order of the bitwise operators, so they share one level. */
const PRECEDENCE = { choice: 0, logic: 1, comparison: 2, bits: 3, sum: 4, product: 5, sign: 6, atom: 7 } as const;

export interface Expression {
  readonly text: string;
  readonly precedence: number;
  readonly operator?: string;
}

/** This stands in for infinity, for which shaders have no literal. */
const LARGEST_FLOAT = 3e38;
/** An integer this large is a pattern of bits rather than a count, so it is written in hexadecimal. */
const LEAST_HEXADECIMAL = 2 ** 16 - 1;

/** A float literal, with the fewest digits that give the same float32. */
export function floatLiteral(exact: number): string {
  if (Number.isNaN(exact))
    throw new InputError(`a part of the expression is NaN everywhere, which no shader can hold. ${NON_FINITE_REMEDY}`);
  const value = Math.fround(Math.max(-LARGEST_FLOAT, Math.min(LARGEST_FLOAT, exact)));
  let digits = 1;
  while (Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  const text = `${Number(value.toPrecision(digits))}`;
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** Integers are unsigned, because only those are sure to wrap around on every driver. */
export const wordLiteral = (value: number): string =>
  value >>> 0 < LEAST_HEXADECIMAL ? `${value}u` : `0x${(value >>> 0).toString(16)}u`;

export const definition = (signature: string, lines: readonly string[]): string =>
  [`${signature} {`, ...lines.map((line) => `  ${line}`), '}'].join('\n');

export const atom = (text: string): Expression => ({
  text,
  precedence: text[0] === '-' ? PRECEDENCE.sign : PRECEDENCE.atom,
});

export function literalOf({ type, constant = 0 }: Node): Expression {
  if (type === 'mask') return atom(`${constant !== 0}`);
  return atom(type === 'integer' ? wordLiteral(constant) : floatLiteral(constant));
}

const bracketed = ({ text, precedence }: Expression, least: number): string =>
  precedence < least ? `(${text})` : text;

function precedenceOf(operator: string): number {
  const kinds = { logic: '&& ||', comparison: '< <= > >= == !=', bits: '& | ^ << >>', sum: '+ -', product: '* /' };
  const [kind] = Object.entries(kinds).find(([, operators]) => operators.split(' ').includes(operator)) ?? [];
  return PRECEDENCE[kind as keyof typeof kinds];
}

export function infix(left: Expression, operator: string, right: Expression): Expression {
  const precedence = precedenceOf(operator);
  // Among bitwise and logical operators, anything but a plain run of one operator is bracketed.
  const least =
    precedence === PRECEDENCE.bits ? PRECEDENCE.sign : precedence === PRECEDENCE.logic ? precedence + 1 : precedence;
  const first = left.operator === operator && !/<<|>>/.test(operator) ? left.text : bracketed(left, least);
  return { text: `${first} ${operator} ${bracketed(right, Math.max(least, precedence + 1))}`, precedence, operator };
}

const OPERATORS: Partial<Record<Operation, string>> = {
  add: '+',
  subtract: '-',
  multiply: '*',
  divide: '/',
  less: '<',
  lessOrEqual: '<=',
  equal: '==',
  and: '&',
  or: '|',
  xor: '^',
  shiftLeft: '<<',
  shiftRight: '>>',
};
const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=' };
const OPPOSITES: Readonly<Record<string, string>> = { '<': '>=', '<=': '>', '>': '<=', '>=': '<', '==': '!=' };

const FUNCTIONS: Partial<Record<Operation, string>> = {
  absolute: 'abs',
  minimum: 'min',
  maximum: 'max',
  floor: 'floor',
  squareRoot: 'sqrt',
  sine: 'sin',
  cosine: 'cos',
  exponential: 'exp',
  logarithm: 'log',
  power: 'pow',
};

export const call = (name: string, ...values: Expression[]): Expression =>
  atom(`${name}(${values.map(({ text }) => text).join(', ')})`);

const negative = (value: Expression): Expression => atom(`-${bracketed(value, PRECEDENCE.atom)}`);

export function negation(condition: Expression): Expression {
  const { text, operator = '' } = condition;
  const sides = text.split(` ${operator} `);
  if (!OPPOSITES[operator] || sides.length !== 2) return atom(`!${bracketed(condition, PRECEDENCE.atom)}`);
  return { ...condition, text: sides.join(` ${OPPOSITES[operator]} `), operator: undefined };
}

const isNeverNegative = ({ operation, operands, constant = -1 }: Node): boolean =>
  constant >= 0 ||
  operation === 'index' ||
  operation === 'shiftRight' ||
  (operation === 'and' && operands.some(isNeverNegative)) ||
  (operation === 'select' && operands.slice(1).every(isNeverNegative));

const isClamp = ({ operands: [raised, high] }: Node): boolean =>
  raised.operation === 'maximum' && (raised.operands[1].constant ?? Infinity) <= (high.constant ?? -Infinity);

export function bracketedChoice(...parts: Expression[]): Expression {
  const [condition, ifTrue, ifFalse] = parts.map((part) => bracketed(part, PRECEDENCE.logic));
  return { text: `${condition} ? ${ifTrue} : ${ifFalse}`, precedence: PRECEDENCE.choice };
}

/** The words of a dialect that expressions use. */
interface Words {
  readonly types: Readonly<Record<'float' | 'integer' | 'signed', string>>;
  readonly arctangent: string;
  choice(...parts: Expression[]): Expression;
}

/** The expression for `node`, given those for its operands. */
export function expressionOf(
  node: Node,
  operands: readonly Expression[],
  { types, arctangent, choice }: Words,
): Expression {
  const { operation, type } = node;
  const [first, second = atom(`${node.detail}`), third] = operands;
  const signed = (word: Expression, axis: number): Expression =>
    isNeverNegative(node.operands[axis]) ? word : call(types.signed, word);
  switch (operation) {
    case 'negate':
      return negative(first);
    case 'not':
      return negation(first);
    case 'toInteger':
      return call(types.integer, call(types.signed, first));
    case 'toFloat':
      return call(types.float, signed(first, 0));
    case 'lane':
      return atom(`${first.text}.${'xyzw'[node.detail as number]}`);
    case 'select':
      return choice(first, second, third);
    case 'arctangent':
      return call(arctangent, first, second);
  }
  const name = FUNCTIONS[operation];
  const operator = OPERATORS[operation];
  if (name === 'min' && first.text.startsWith('max(') && isClamp(node))
    return atom(`clamp${first.text.slice('max'.length, -1)}, ${second.text})`);
  if (name) return call(name, ...operands);
  if (!operator) throw new Error(`The shader back end has no "${operation}".`);
  if (type === 'mask' && node.operands[0].type === 'mask') return infix(first, operator.repeat(2), second);
  if (type === 'mask' && node.operands[0].type === 'integer')
    return infix(call(types.signed, first), operator, call(types.signed, second));
  if (MIRRORED[operator] && node.operands[0].constant !== undefined) return infix(second, MIRRORED[operator], first);
  if (operation === 'multiply' && type === 'float' && node.operands[0].constant === -1) return negative(second);
  if (operation === 'add' && second.precedence === PRECEDENCE.sign)
    return infix(first, '-', atom(second.text.slice(1)));
  return infix(first, operator, second);
}
