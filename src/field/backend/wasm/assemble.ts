/**
 * Assembles the flat text that the WebAssembly back ends write into a binary module. A general assembler reads the same
 * text, as the tests check, but takes a tenth of a second or more for each scene.
 */
import type { HostCall } from '../../host.js';
import { PLAIN_OPCODES, SCALAR_OPCODES, TYPE_CODES, type TypeName, VECTOR_OPCODES, VECTOR_PREFIX } from './opcodes.js';

export interface FunctionType {
  readonly parameters: readonly TypeName[];
  readonly results: readonly TypeName[];
}

export interface FunctionCode {
  /** The function's name in profiles and stack traces. */
  readonly name: string;
  readonly type: number;
  readonly locals: readonly TypeName[];
  /** The body's text, cut at its spaces and brackets. */
  readonly words: readonly string[];
}

/** Every module imports a memory and the address `$scratch`, and has a vector `$anchor`. Its table starts at slot 1. */
export interface ModuleCode {
  readonly types: readonly FunctionType[];
  /** The names of functions from the host. They take the first function indices, and the first of `types`, in order. */
  readonly imports?: readonly string[];
  /** What those are, if the graph itself names them. */
  readonly hosts?: readonly HostCall[];
  readonly functions: readonly FunctionCode[];
  readonly exports: readonly (readonly [name: string, index: number])[];
  readonly table: readonly number[];
  readonly memory: { readonly maximumPages: number; readonly shared: boolean };
}

type Bytes = number[];

const HEADER = [0x00, 0x61, 0x73, 0x6d, 0x01, 0x00, 0x00, 0x00];
const SECTION = { types: 1, imports: 2, functions: 3, tables: 4, globals: 6, exports: 7, elements: 9, code: 10 };
const CUSTOM_SECTION = 0;
const FUNCTION_NAMES = 1;
const KIND = { function: 0, memory: 2, global: 3 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const NO_RESULT = 0x40;
const HAS_MAXIMUM = 1;
const IS_SHARED = 2;
const GLOBALS = ['$scratch', '$anchor'];

/** Appends `value` in LEB128, which has seven bits to a byte. */
function pushUnsigned(bytes: Bytes, value: number): Bytes {
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

function pushSigned(bytes: Bytes, value: number): void {
  let rest = value | 0;
  for (; rest > 0x3f || rest < -0x40; rest >>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
}

const unsigned = (value: number): Bytes => pushUnsigned([], value);
const sized = (bytes: Bytes): Bytes => unsigned(bytes.length).concat(bytes);
const list = (items: readonly Bytes[]): Bytes => unsigned(items.length).concat(...items);
const lengthOf = (parts: readonly ArrayLike<number>[]): number =>
  parts.reduce((total, { length }) => total + length, 0);
const text = (name: string): Bytes => sized([...new TextEncoder().encode(name)]);
const typeList = (types: readonly TypeName[]): Bytes => sized(types.map((type) => TYPE_CODES[type]));

/** The base-2 logarithm of the alignment of a load or store, which is the size of what it moves. */
const alignmentOf = (instruction: string): number =>
  instruction.includes('32') ? 2 : instruction.includes('64') ? 3 : 4;

const OPCODES = new Map<string, Bytes>([
  ...Object.entries({ ...PLAIN_OPCODES, ...SCALAR_OPCODES }).map(([name, code]): [string, Bytes] => [
    name,
    [code].flat(),
  ]),
  ...Object.entries(VECTOR_OPCODES).map(([name, code]): [string, Bytes] => [name, [VECTOR_PREFIX, ...unsigned(code)]]),
]);

function instructions(words: readonly string[]): Bytes {
  const bytes: Bytes = [];
  const labels: (string | undefined)[] = [];
  let instruction = '';
  let isWords = false;
  for (let place = 0; place < words.length; place++) {
    const word = words[place];
    const opcode = OPCODES.get(word);
    if (opcode) {
      instruction = word;
      for (let i = 0; i < opcode.length; i++) bytes.push(opcode[i]);
      if (word === 'end') labels.pop();
      else if (word === 'block' || word === 'loop' || word === 'if') {
        bytes.push(NO_RESULT);
        labels.push(words[place + 1].startsWith('$') ? words[++place] : undefined);
      }
    } else if (instruction === 'i32.const') pushSigned(bytes, Number(word));
    else if (instruction === 'f64.const') bytes.push(...new Uint8Array(Float64Array.of(Number(word)).buffer));
    else if (instruction === 'v128.const') {
      if (word === 'i32x4' || word === 'i8x16') isWords = word === 'i32x4';
      else for (let shift = 0; shift < (isWords ? 32 : 8); shift += 8) bytes.push((Number(word) >> shift) & 0xff);
    } else if (word.startsWith('offset=')) {
      bytes.push(alignmentOf(instruction));
      pushUnsigned(bytes, Number(word.slice('offset='.length)));
    } else if (word === 'type') pushUnsigned(bytes, Number(words[++place])).push(0);
    else if (GLOBALS.includes(word)) bytes.push(GLOBALS.indexOf(word));
    else if (word.startsWith('$')) pushUnsigned(bytes, labels.length - 1 - labels.lastIndexOf(word));
    else if (Number(word) >= 0) pushUnsigned(bytes, Number(word));
    else throw new Error(`The assembler has no "${word}".`);
  }
  bytes.push(...(OPCODES.get('end') as Bytes));
  return bytes;
}

function codeOf({ locals, words }: FunctionCode): Bytes {
  const starts = [...locals.keys()].filter((i) => locals[i] !== locals[i - 1]);
  const runs = starts.map((start, i) => [
    ...unsigned((starts[i + 1] ?? locals.length) - start),
    TYPE_CODES[locals[start]],
  ]);
  return sized(list(runs).concat(instructions(words)));
}

function nameSection(functions: readonly FunctionCode[], firstIndex: number): Bytes {
  const names = list(functions.map(({ name }, i) => unsigned(firstIndex + i).concat(text(name))));
  return [CUSTOM_SECTION].concat(sized(text('name').concat(FUNCTION_NAMES, sized(names))));
}

export function assemble({
  types,
  imports = [],
  functions,
  exports,
  table,
  memory,
}: ModuleCode): Uint8Array<ArrayBuffer> {
  const limits = [HAS_MAXIMUM | (memory.shared ? IS_SHARED : 0), 1, ...unsigned(memory.maximumPages)];
  const slots = unsigned(table.length + 1);
  const sections: Record<keyof typeof SECTION, ArrayLike<number>[]> = {
    types: types.map(({ parameters, results }) => [FUNCTION_TYPE, ...typeList(parameters), ...typeList(results)]),
    imports: [
      [...text('host'), ...text('memory'), KIND.memory, ...limits],
      [...text('host'), ...text('scratch'), KIND.global, TYPE_CODES.i32, 0],
      ...imports.map((name, type) => [...text('host'), ...text(name), KIND.function, ...unsigned(type)]),
    ],
    functions: functions.map(({ type }) => unsigned(type)),
    tables: [[FUNCTION_REFERENCE, HAS_MAXIMUM, ...slots, ...slots]],
    globals: [[TYPE_CODES.v128, 1, ...instructions('v128.const i32x4 0 0 0 0'.split(' '))]],
    exports: exports.map(([name, index]) => [...text(name), KIND.function, ...unsigned(index)]),
    elements: [[0, ...instructions(['i32.const', '1']), ...list(table.map(unsigned))]],
    code: functions.map((each) => Uint8Array.from(codeOf(each))),
  };
  const parts = Object.entries(SECTION).flatMap(([name, id]) => {
    const items = sections[name as keyof typeof SECTION];
    const count = unsigned(items.length);
    return [[id], unsigned(count.length + lengthOf(items)), count, ...items];
  });
  const all = [HEADER, ...parts, nameSection(functions, imports.length)];
  const bytes = new Uint8Array(lengthOf(all));
  let end = 0;
  for (const part of all) {
    bytes.set(part, end);
    end += part.length;
  }
  return bytes;
}
