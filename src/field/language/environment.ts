/** Turns expressions into fields, checking names and types on the way. */
import type jsep from 'jsep';
import { calling, callingFrom } from '../../support/calls.js';
import { InputError } from '../../support/input-error.js';
import { fold, matchName, quote, unknownName } from '../../support/names.js';
import { float, type Mask, truth } from '../algebra.js';
import { COLOR_NAMES, looksLikeColor, parseColor } from './color.js';
import type { Definition, Formula } from './definition.js';
import { applyBinary, applyChoice, applyIndex, applySwizzle, applyUnary } from './operators.js';
import { MAXIMUM_NESTING, parseExpression, type Syntax, tooDeep } from './parse.js';
import { cycleError, type UserFunction } from './user-functions.js';
import { type Builtin, floatOf, type Value } from './value.js';

const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['tau', 2 * Math.PI],
]);

const HYPHENATED_CALL = /(?<![\p{L}\p{N}_.-])([a-z]+)-(\w+)(?=\()/giu;

/** Names the function or operator in any error that `apply` finds with its arguments. */
function applying(word: string, apply: () => Value): Value {
  try {
    return apply();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`at ${quote(word)}, ${error.reason}`, { word, ...error.blame });
  }
}

function calleeName(callee: Syntax): string {
  if (callee.type === 'Identifier') return callee.name;
  if (callee.type === 'MemberExpression' && !callee.computed && callee.object.type === 'Identifier') {
    return `${callee.object.name}.${callee.property.name}`;
  }
  throw new InputError('only a function\'s name can come before "(". To multiply, write "*".');
}

/** Built-in functions by their names, which are in lower case. A table is made only if a search reaches it. */
export type FunctionTable = () => ReadonlyMap<string, Builtin>;

export interface OwnNames {
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly userFunctions: ReadonlyMap<string, UserFunction>;
  /** The functions of the noises and images that the scene has named. */
  readonly namedNoises: ReadonlyMap<string, Builtin>;
}

/** The scene's own names come first, in any letter case, so a new built-in breaks no scene. */
export interface Vocabulary extends OwnNames {
  /** The names as an included file sees them. */
  namesIn?(home: string): OwnNames;
  readonly variables: ReadonlyMap<string, () => Value>;
  readonly functions: readonly FunctionTable[];
}

/** Functions that each call another twice would otherwise take exponential time. */
const MOST_CALLS = 20_000;
const NO_ARGUMENTS: ReadonlyMap<string, Value> = new Map();

const keyOf = (value: Value): string =>
  Array.isArray(value)
    ? String(value.map(({ key }) => key))
    : typeof value === 'string'
      ? quote(value)
      : `?${(value as Mask).key}`;

export function refuseRivals(name: string, rivals: readonly string[] = []): never {
  const reason = `${rivals.map(quote).join(' and ')} both define ${quote(name)}. Rename one, or define it here to settle it.`;
  throw new InputError(reason, { word: name });
}

export class Environment {
  private readonly variables: Vocabulary['variables'];
  /** The values of definitions by name, and of calls by name and arguments. */
  private readonly values = new Map<string, Value>();
  /** The definitions and functions being evaluated, outermost first. */
  private readonly pending: string[] = [];
  /** The keys of those definitions. */
  private readonly open = new Set<string>();
  /** Those of the function being evaluated. */
  private arguments = NO_ARGUMENTS;
  private depth = 0;
  private calls = 0;

  /** `home` is the included file whose expression is being evaluated. */
  constructor(
    private readonly vocabulary: Vocabulary,
    private home?: string,
  ) {
    this.variables = vocabulary.variables;
  }

  private get own(): OwnNames {
    return (this.home && this.vocabulary.namesIn?.(this.home)) || this.vocabulary;
  }

  private get definitions(): OwnNames['definitions'] {
    return this.own.definitions;
  }

  /** An environment in which these built-in variables have other values. */
  with(changed: Readonly<Record<string, () => Value>>): Environment {
    return new Environment(
      { ...this.vocabulary, variables: new Map([...this.variables, ...Object.entries(changed)]) },
      this.home,
    );
  }

  evaluate(formula: Formula): Value {
    if (typeof formula === 'number') return [float(formula)];
    if (typeof formula !== 'string')
      return formula.map((part) => floatOf(this.evaluate(part), 'each entry of the list'));
    const name = formula.trim();
    const isOtherDefinition = this.arguments.has(name) || (this.definitions.has(name) && this.pending.at(-1) !== name);
    if (looksLikeColor(formula) && !isOtherDefinition) return parseColor(formula).map(float);
    this.refuseHyphenatedCall(formula);
    const syntax = parseExpression(formula);
    return syntax.type === 'Identifier' ? this.lookUp(syntax.name, COLOR_NAMES) : this.visit(syntax);
  }

  /** The value of a name. `alsoValid` are further names to suggest if it is unknown. */
  lookUp(typed: string, alsoValid: readonly string[] = []): Value {
    const builtIn = this.builtInNamed(typed);
    const own = this.ownNameFor(typed, builtIn !== undefined);
    if (own !== undefined) return this.arguments.get(own) ?? this.define(own, this.definitions.get(own) as Definition);
    if (builtIn) return builtIn();
    const usage = this.functionNamed(typed)?.usage;
    if (usage) throw new InputError(`${quote(typed)} is a function. Call it as ${usage}.`, { word: typed });
    if (/^[xyz]$/.test(typed))
      throw new InputError(`unknown name "${typed}". Did you mean "p.${typed}"?`, { word: typed });
    if (looksLikeColor(typed))
      throw new InputError(`unknown name "${typed}". For the colour, write color("${typed}").`, { word: typed });
    throw unknownName('name', typed, [...this.names(), ...alsoValid]);
  }

  defines(typed: string): boolean {
    return matchName(typed, this.definitions) !== undefined;
  }

  private builtInNamed(typed: string): (() => Value) | undefined {
    const constant = CONSTANTS.get(fold(typed));
    return constant === undefined ? this.variables.get(fold(typed)) : () => [float(constant)];
  }

  /** The argument or definition that `typed` means, if any. */
  private ownNameFor(typed: string, isBuiltIn: boolean): string | undefined {
    if (this.arguments.has(typed)) return typed;
    // Formulas use N and n for different things, so a single letter hides a built-in only in its own case.
    const isExact = this.definitions.has(typed) || (typed.length === 1 && this.variables.has(typed));
    const name = isExact ? typed : (matchName(typed, this.arguments) ?? matchName(typed, this.definitions));
    if (name === undefined || this.arguments.has(name)) return name;
    // A definition may build on the built-in that it hides, as in `time: 2 * time`.
    return this.definitions.has(name) && !(isBuiltIn && this.pending.at(-1) === name) ? name : undefined;
  }

  private names(): Set<string> {
    return new Set([
      ...this.arguments.keys(),
      ...this.definitions.keys(),
      ...this.variables.keys(),
      ...CONSTANTS.keys(),
    ]);
  }

  /** A call such as `two-level(p)` would be read as a subtraction, and get an error about only a part of its name. */
  private refuseHyphenatedCall(formula: string): void {
    for (const [whole, first, last] of formula.matchAll(HYPHENATED_CALL)) {
      if (matchName(first, this.names()) !== undefined) continue;
      const joined = whole.replace('-', '_');
      if (this.functionNamed(joined))
        throw new InputError(`${quote(whole)} would be a subtraction. Write ${joined}.`, { word: whole });
      if (!this.functionNamed(last)) throw this.unknownFunction(whole);
    }
  }

  private unknownFunction(typed: string): InputError {
    const refusal = (advice: string): InputError => new InputError(`${quote(typed)} is ${advice}`, { word: typed });
    if (matchName(typed, this.names()) !== undefined)
      return refusal('a value and not a function. Write it with no brackets after it, or with "*" to multiply.');
    if (looksLikeColor(typed)) return refusal(`a colour and not a function. Write color("${typed}").`);
    const { userFunctions, namedNoises, functions } = { ...this.vocabulary, ...this.own };
    const names = [userFunctions, namedNoises, ...functions.map((table) => table())].flatMap((table) => [
      ...table.keys(),
    ]);
    return unknownName(
      'function',
      typed,
      names.filter((name) => name.includes('.') === typed.includes('.')),
    );
  }

  private builtInFunction(name: string): Builtin | undefined {
    return this.vocabulary.functions
      .find((table) => table().has(name))?.()
      .get(name);
  }

  private functionNamed(typed: string): Builtin | undefined {
    const { userFunctions, namedNoises } = this.own;
    const among = <T>(entries: ReadonlyMap<string, T>): T | undefined =>
      entries.get(matchName(typed, entries) ?? typed);
    const own = userFunctions.get(typed) ?? (namedNoises.has(typed) ? undefined : among(userFunctions));
    if (!own) return among(namedNoises) ?? this.builtInFunction(fold(typed));
    const { name, parameters } = own;
    const apply = (values: readonly Value[]): Value => this.applyOwn(own, values);
    return {
      usage: `${name}(${parameters.join(', ')})`,
      summary: '',
      arity: [parameters.length, parameters.length],
      apply,
      isOwn: true,
    };
  }

  private applyOwn(own: UserFunction, values: readonly Value[]): Value {
    if (own.rivals) refuseRivals(own.name, own.rivals);
    const key = `${own.home} ${own.name}(${values.map(keyOf).join(' ')})`;
    if (!this.values.has(key) && ++this.calls > MOST_CALLS)
      throw new InputError(`the functions make more than the limit of ${MOST_CALLS} different calls. Simplify them.`);
    const given = new Map(own.parameters.map((parameter, i) => [parameter, values[i]]));
    return this.values.get(key) ?? this.remember(key, `${own.name}()`, own, given);
  }

  private define(name: string, definition: Definition): Value {
    if (definition.rivals) refuseRivals(name, definition.rivals);
    const key = `${definition.home} ${name}`;
    // A function may be called again from a definition that it uses. If that never ends, the definition repeats too.
    if (this.open.has(key)) throw new InputError(cycleError(this.pending, name), { word: name });
    this.open.add(key);
    const value = definition.value ?? this.values.get(key) ?? this.remember(key, name, definition, NO_ARGUMENTS);
    this.open.delete(key);
    return value;
  }

  private remember(
    key: string,
    name: string,
    { formula, path, home }: Definition,
    given: ReadonlyMap<string, Value>,
  ): Value {
    const outer = [this.arguments, this.home] as const;
    this.pending.push(name);
    [this.arguments, this.home] = [given, home];
    const value = callingFrom(path, () => this.nested(() => this.evaluate(formula)));
    [this.arguments, this.home] = outer;
    this.pending.pop();
    this.values.set(key, value);
    return value;
  }

  private nested(action: () => Value): Value {
    if (++this.depth > MAXIMUM_NESTING) throw tooDeep();
    const value = action();
    this.depth--;
    return value;
  }

  private visit(expression: jsep.Expression): Value {
    return this.nested(() => this.interpret(expression as Syntax));
  }

  private interpret(syntax: Syntax): Value {
    switch (syntax.type) {
      case 'Literal':
        if (typeof syntax.value === 'number') return [float(syntax.value)];
        if (typeof syntax.value === 'boolean') return truth(syntax.value);
        return typeof syntax.value === 'string' ? syntax.value : this.lookUp(syntax.raw);
      case 'Identifier':
        return this.lookUp(syntax.name);
      case 'ThisExpression':
        return this.lookUp('this');
      case 'UnaryExpression': {
        const operand = this.visit(syntax.argument);
        return applying(syntax.operator, () => applyUnary(syntax.operator, operand));
      }
      case 'BinaryExpression':
        return this.chain(syntax);
      case 'ConditionalExpression': {
        const [test, ifTrue, ifFalse] = [syntax.test, syntax.consequent, syntax.alternate].map((part) =>
          this.visit(part),
        );
        return applying('?', () => applyChoice(test, ifTrue, ifFalse));
      }
      case 'MemberExpression': {
        const value = this.visit(syntax.object);
        const index = syntax.computed ? this.visit(syntax.property) : undefined;
        if (index !== undefined) return applying('[', () => applyIndex(value, index));
        return applying(`.${syntax.property.name}`, () => applySwizzle(value, String(syntax.property.name)));
      }
      case 'CallExpression':
        return this.call(calleeName(syntax.callee as Syntax), syntax.arguments);
      case 'ArrayExpression':
        return this.call(
          `vec${Math.max(2, Math.min(4, syntax.elements.length))}`,
          syntax.elements.filter((part) => part !== null),
        );
      default:
        throw new InputError(
          'there are several values with no operator between them. Join them, or group them as vec3(a, b, c).',
        );
    }
  }

  /** A long sum is a left-deep syntax tree. It is folded in a loop, so its length does not count as nesting. */
  private chain(last: jsep.BinaryExpression): Value {
    const links = [last];
    while (links[links.length - 1].left.type === 'BinaryExpression')
      links.push(links[links.length - 1].left as jsep.BinaryExpression);
    return links.reduceRight(
      (left, { operator, right }) => {
        const operand = this.visit(right);
        return applying(operator, () => applyBinary(operator, left, operand));
      },
      this.visit(links[links.length - 1].left),
    );
  }

  private call(typed: string, parameters: readonly jsep.Expression[]): Value {
    const builtin = this.functionNamed(typed);
    if (!builtin) throw this.unknownFunction(typed);
    const [least, most] = builtin.arity;
    if (parameters.length < least || parameters.length > most) {
      const count = `${least === most ? least : `${least} to ${most}`} argument${most === 1 ? '' : 's'}`;
      throw new InputError(
        `${quote(typed)} takes ${count}, but got ${parameters.length}. Call it as ${builtin.usage}.`,
        { word: typed },
      );
    }
    const values = parameters.map((parameter) => this.visit(parameter));
    const apply = (): Value => builtin.apply(values);
    return builtin.isOwn ? calling({ word: typed }, apply) : applying(typed, apply);
  }
}
