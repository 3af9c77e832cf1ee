/** What differs between shading languages. All the rest of the back end is shared. */
import { atom, bracketedChoice, type Expression } from './expression.js';

export interface Parameter {
  readonly type: string;
  readonly name: string;
  readonly isOut?: boolean;
}

export interface Dialect {
  readonly title: string;
  readonly preamble: readonly string[];
  readonly types: Readonly<Record<'float' | 'integer' | 'signed' | 'mask', string>>;
  readonly arctangent: string;
  /** Words that no variable may be called. */
  readonly reserved: readonly string[];
  /** Set if arithmetic on literals is refused where it overflows or divides by 0. */
  readonly checksConstants: boolean;
  vectorOf(size: number): string;
  variable(type: string, name: string, value: string): string;
  choice(condition: Expression, ifTrue: Expression, ifFalse: Expression): Expression;
  signature(result: string | undefined, name: string, parameters: readonly Parameter[]): string;
  /** The name of another form of a function. */
  overload(name: string, suffix: string): string;
  /** An out parameter as it is passed, and as it is assigned to. */
  passed(name: string): string;
  assigned(name: string): string;
  array(type: string, name: string, length: number, entries: string): string;
  texture(name: string): string;
  fetch(name: string, column: string, row: string): string;
  member(type: string, name: string): string;
}

const glsl: Dialect = {
  title: 'GLSL ES 3.00',
  preamble: ['precision highp float;\nprecision highp int;'],
  types: { float: 'float', integer: 'uint', signed: 'int', mask: 'bool' },
  arctangent: 'atan',
  reserved: [],
  checksConstants: false,
  vectorOf: (size) => (size === 1 ? 'float' : `vec${size}`),
  variable: (type, name, value) => `${type} ${name} = ${value}`,
  choice: bracketedChoice,
  signature: (result = 'void', name, parameters) =>
    `${result} ${name}(${parameters.map((each) => `${each.isOut ? 'out ' : ''}${each.type} ${each.name}`).join(', ')})`,
  overload: (name) => name,
  passed: (name) => name,
  assigned: (name) => name,
  array: (type, name, length, entries) => `const ${type} ${name}[${length}] = ${type}[${length}](\n${entries}\n);`,
  texture: (name) => `uniform highp sampler2D ${name};`,
  fetch: (name, column, row) => `texelFetch(${name}, ivec2(${column}, ${row}), 0)`,
  member: (type, name) => `${type} ${name};`,
};

const wgsl: Dialect = {
  title: 'WGSL',
  preamble: [],
  types: { float: 'f32', integer: 'u32', signed: 'i32', mask: 'bool' },
  arctangent: 'atan2',
  reserved:
    'active common filter final from layout match mod move of pass ref select set shared smooth target type use'.split(
      ' ',
    ),
  checksConstants: true,
  vectorOf: (size) => (size === 1 ? 'f32' : `vec${size}f`),
  variable: (type, name, value) => `var ${name}: ${type} = ${value}`,
  // Without its brackets, a comparison might be read as the start of a template.
  choice: (condition, ifTrue, ifFalse) => atom(`select(${ifFalse.text}, ${ifTrue.text}, (${condition.text}))`),
  signature: (result, name, parameters) => {
    const list = parameters.map((each) => `${each.name}: ${each.isOut ? `ptr<function, ${each.type}>` : each.type}`);
    return `fn ${name}(${list.join(', ')})${result ? ` -> ${result}` : ''}`;
  },
  overload: (name, suffix) => name + suffix,
  passed: (name) => `&${name}`,
  assigned: (name) => `(*${name})`,
  array: (type, name, length, entries) => `var<private> ${name} = array<${type}, ${length}>(\n${entries}\n);`,
  texture: (name) => `@group(1) @binding(0) var ${name}: texture_2d<f32>;`,
  fetch: (name, column, row) => `textureLoad(${name}, vec2u(${column}, ${row}), 0)`,
  member: (type, name) => `${name}: ${type},`,
};

export const DIALECTS = { glsl, wgsl };
