/** The algebra that fields are written in. Building a node folds constants and drops operations that do nothing. */
import { ask, folded, isSame } from './constants.js';
import { type Arithmetic, type Comparison, classOf, intern, Node, type Operation, type ValueType } from './graph.js';

export type Scalar = Field | number;

/** `minimum` and `maximum` return their first operand when either is NaN, as WebAssembly's fast forms do. */
const FOLD: Record<Arithmetic, (a: number, b: number) => number> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => -a,
  absolute: Math.abs,
  minimum: (a, b) => (Number.isNaN(b) ? a : Math.min(a, b)),
  maximum: (a, b) => (Number.isNaN(b) ? a : Math.max(a, b)),
  floor: Math.floor,
  squareRoot: Math.sqrt,
  sine: Math.sin,
  cosine: Math.cos,
  exponential: Math.exp,
  logarithm: Math.log,
  power: Math.pow,
  arctangent: Math.atan2,
  detach: (a) => a,
};

const COMPARE: Record<Comparison, (a: number, b: number) => boolean> = {
  less: (a, b) => a < b,
  lessOrEqual: (a, b) => a <= b,
  equal: (a, b) => a === b,
};

const FOLD_WORDS: Partial<Record<Operation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: Math.imul,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  equal: (a, b) => Number(a === b),
  less: (a, b) => Number(a < b),
};

/** Whole powers up to this become multiplications, which are exact in sign for negative bases. */
const LARGEST_UNROLLED_POWER = 1024;
/** These powers become square roots. */
const ROOTS = [0.5, 0.25, 0.125];

const hasShortForm = ([power]: number[]): boolean =>
  ROOTS.includes(power) || (Number.isInteger(power) && Math.abs(power) <= LARGEST_UNROLLED_POWER);

const isPowerOfTwo = (value: number): boolean => Number.isInteger(Math.log2(Math.abs(value)));

/** What the four operations give for two constants, with the shortcuts that they take when only one is constant. */
const FOLD_WITH_SHORTCUTS = {
  plus: (a: number, b: number): number => (a === 0 ? b : a + b),
  minus: (a: number, b: number): number => (a === 0 ? -b : a - b),
  times(a: number, b: number): number {
    if (a === 0) return a;
    return b === 0 ? b : a * b;
  },
  over: (a: number, b: number): number => (isPowerOfTwo(b) ? FOLD_WITH_SHORTCUTS.times(a, 1 / b) : a / b),
};

/** A mask has all of a lane's bits set, or none. */
const TRUE = -1;
const FALSE = 0;

export const float = (value: Scalar): Field => (typeof value === 'number' ? new Field('constant', [], value) : value);
export const truth = (value: boolean): Mask => new Mask('constant', [], value ? TRUE : FALSE);

export function arithmetic(operation: Arithmetic, ...scalars: Scalar[]): Field {
  const operands = scalars.map(float);
  if (operands.some((operand) => !operand.isConstant)) return intern(Field, operation, operands);
  return folded(Field, FOLD[operation], operands[0], operands[1]);
}

function compare(operation: Comparison, left: Scalar, right: Scalar): Mask {
  const a = float(left);
  const b = float(right);
  if (!a.isConstant || !b.isConstant) return intern(Mask, operation, [a, b]);
  return folded(Mask, (first, second) => (COMPARE[operation](first, second) ? TRUE : FALSE), a, b);
}

/** A real number that varies from sample to sample. */
export class Field extends Node {
  readonly type: ValueType = 'float';

  plus(other: Scalar): Field {
    const term = float(other);
    if (this.isConstant && term.isConstant) return folded(Field, FOLD_WITH_SHORTCUTS.plus, this, term);
    if (this.is(0)) return term;
    return term.is(0) ? this : arithmetic('add', this, term);
  }

  minus(other: Scalar): Field {
    const term = float(other);
    if (this.isConstant && term.isConstant) return folded(Field, FOLD_WITH_SHORTCUTS.minus, this, term);
    if (this.is(0)) return term.negate();
    if (term.operation === 'negate') return this.plus(term.negate());
    return term.is(0) ? this : arithmetic('subtract', this, term);
  }

  /** A constant 0 wins even over infinity, so that absent derivatives and Lipschitz bounds vanish from the graph. */
  times(other: Scalar): Field {
    const factor = float(other);
    if (this.isConstant && factor.isConstant) return folded(Field, FOLD_WITH_SHORTCUTS.times, this, factor);
    if (this.is(0) || factor.is(1)) return this;
    if (factor.is(0) || this.is(1)) return factor;
    return arithmetic('multiply', this, factor);
  }

  over(other: Scalar): Field {
    const divisor = float(other);
    if (this.isConstant && divisor.isConstant) return folded(Field, FOLD_WITH_SHORTCUTS.over, this, divisor);
    const hasExactReciprocal = divisor.isConstant && ask([divisor], ([value]) => isPowerOfTwo(value));
    return hasExactReciprocal ? this.times(arithmetic('divide', 1, divisor)) : arithmetic('divide', this, divisor);
  }

  negate(): Field {
    return this.operation === 'negate' ? (this.operands[0] as Field) : arithmetic('negate', this);
  }

  abs(): Field {
    return this.operation === 'absolute' ? this : arithmetic('absolute', this);
  }

  min(other: Scalar): Field {
    return other === this ? this : arithmetic('minimum', this, other);
  }

  max(other: Scalar): Field {
    return other === this ? this : arithmetic('maximum', this, other);
  }

  clamp(low: Scalar = 0, high: Scalar = 1): Field {
    return this.max(low).min(high);
  }

  floor(): Field {
    return arithmetic('floor', this);
  }

  squared(): Field {
    return this.times(this);
  }

  sqrt(): Field {
    return arithmetic('squareRoot', this);
  }

  reciprocal(): Field {
    return float(1).over(this);
  }

  sin(): Field {
    return arithmetic('sine', this);
  }

  cos(): Field {
    return arithmetic('cosine', this);
  }

  exp(): Field {
    return arithmetic('exponential', this);
  }

  log(): Field {
    return arithmetic('logarithm', this);
  }

  /** NaN for a negative base, unless the exponent is a whole constant. */
  pow(exponent: Scalar): Field {
    const power = float(exponent);
    const isShort = ask([power], hasShortForm);
    return isShort ? this.shortPower(power.constant as number) : arithmetic('power', this, power);
  }

  private shortPower(power: number): Field {
    if (power < 0) return this.shortPower(-power).reciprocal();
    if (power === 0) return float(1);
    if (power === 1) return this;
    if (power < 1) return this.sqrt().shortPower(power * 2);
    return power % 2 === 1 ? this.shortPower(power - 1).times(this) : this.shortPower(power / 2).squared();
  }

  /** The angle of the point (`x`, this). */
  atan2(x: Scalar): Field {
    return arithmetic('arctangent', this, x);
  }

  sign(): Field {
    return select(this.greaterThan(0), 1, select(this.lessThan(0), -1, 0));
  }

  /** The same value, which differentiation treats as a constant. */
  detach(): Field {
    return arithmetic('detach', this);
  }

  lessThan(other: Scalar): Mask {
    return compare('less', this, other);
  }

  atMost(other: Scalar): Mask {
    return compare('lessOrEqual', this, other);
  }

  greaterThan(other: Scalar): Mask {
    return compare('less', other, this);
  }

  atLeast(other: Scalar): Mask {
    return compare('lessOrEqual', other, this);
  }

  equals(other: Scalar): Mask {
    return compare('equal', this, other);
  }

  isFinite(): Mask {
    return this.abs().lessThan(Infinity);
  }

  toInteger(): Integer {
    return intern(Integer, 'toInteger', [this]);
  }
}

/** A condition that varies from sample to sample. */
export class Mask extends Node {
  readonly type: ValueType = 'mask';

  and(other: Mask): Mask {
    if (this.isConstant && other.isConstant) return folded(Mask, (a, b) => a & b, this, other);
    if (this.isConstant) return this.constant ? other : this;
    return other.isConstant ? other.and(this) : intern(Mask, 'and', [this, other]);
  }

  or(other: Mask): Mask {
    if (this.isConstant && other.isConstant) return folded(Mask, (a, b) => a | b, this, other);
    if (this.isConstant) return this.constant ? this : other;
    return other.isConstant ? other.or(this) : intern(Mask, 'or', [this, other]);
  }

  not(): Mask {
    if (this.isConstant) return folded(Mask, (a) => ~a, this);
    return this.operation === 'not' ? (this.operands[0] as Mask) : intern(Mask, 'not', [this]);
  }

  /** `ifTrue` where this holds, and `ifFalse` elsewhere. */
  choose<T extends Node>(ifTrue: T, ifFalse: T): T {
    if (!this.isConstant)
      return isSame(ifTrue, ifFalse) ? ifTrue : intern(classOf(ifTrue), 'select', [this, ifTrue, ifFalse]);
    if (ifTrue.isConstant && ifFalse.isConstant)
      return folded(classOf(ifTrue), (holds, a, b) => (holds ? a : b), this, ifTrue, ifFalse);
    return this.constant ? ifTrue : ifFalse;
  }
}

/** A 32-bit integer whose arithmetic wraps around. */
export abstract class Word extends Node {
  protected combine(operation: Operation, other: this | number): this {
    const a = this.constant;
    const b = this.lift(other).constant;
    const folded = a === undefined || b === undefined ? undefined : FOLD_WORDS[operation]?.(a, b);
    return folded === undefined ? intern(classOf(this), operation, [this, this.lift(other)]) : this.lift(folded);
  }

  protected lift(value: this | number): this {
    return typeof value === 'number' ? new (classOf(this))('constant', [], value | 0) : value;
  }

  plus(other: this | number): this {
    if (this.is(0)) return this.lift(other);
    return this.lift(other).is(0) ? this : this.combine('add', other);
  }

  minus(other: this | number): this {
    return this.combine('subtract', other);
  }

  times(other: this | number): this {
    return other === 1 ? this : this.combine('multiply', other);
  }

  and(other: this | number): this {
    return this.combine('and', other);
  }

  or(other: this | number): this {
    return this.combine('or', other);
  }

  xor(other: this | number): this {
    return this.is(0) ? this.lift(other) : this.combine('xor', other);
  }

  shiftLeft(bits: number): this {
    return bits === 0 ? this : intern(classOf(this), 'shiftLeft', [this], bits);
  }

  /** Fills with zeros. */
  shiftRight(bits: number): this {
    return intern(classOf(this), 'shiftRight', [this], bits);
  }
}

/** An integer that varies from sample to sample. */
export class Integer extends Word {
  readonly type: ValueType = 'integer';

  equals(other: this | number): Mask {
    return intern(Mask, 'equal', [this, this.lift(other)]);
  }

  lessThan(other: this | number): Mask {
    return intern(Mask, 'less', [this, this.lift(other)]);
  }

  toFloat(): Field {
    return this.isConstant ? float(this.constant as number) : intern(Field, 'toFloat', [this]);
  }
}

export const integer = (value: number): Integer => new Integer('constant', [], value | 0);
export const input = (): Field => new Field('input');
export const select = (condition: Mask, ifTrue: Scalar, ifFalse: Scalar): Field =>
  condition.choose(float(ifTrue), float(ifFalse));
export const sum = (terms: readonly Field[]): Field => terms.reduce((total, term) => total.plus(term), float(0));
export const product = (factors: readonly Field[]): Field => factors.reduce((total, factor) => total.times(factor));
export const largest = (values: readonly Field[]): Field => values.reduce((best, value) => best.max(value));
export const smallest = (values: readonly Field[]): Field => values.reduce((best, value) => best.min(value));
export const dot = (a: readonly Field[], b: readonly Field[]): Field => sum(a.map((value, i) => value.times(b[i])));
export const complement = (value: Field): Field => float(1).minus(value);
export const mix = (from: Scalar, to: Scalar, amount: Field): Field =>
  float(from).plus(amount.times(float(to).minus(from)));

/** Keeps a divisor away from 0. Its square is still a normal float32. */
export const TINY = 1e-18;
