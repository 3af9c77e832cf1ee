/** A module in WebAssembly's text format, for people to read. Any assembler turns it into the bytes that we run. */
import type { FunctionCode, ModuleCode } from './assemble.js';
import { PLAIN_OPCODES, VECTOR_OPCODES } from './opcodes.js';

const OPENS_BLOCK = ['block', 'loop', 'if', 'else'];
const CLOSES_BLOCK = ['else', 'end'];
/** A line runs on to the first instruction that does something with the values before it. */
const ENDS_LINE = /^(local\.set|global\.set|br|br_if|return|block|loop|if|else|end)$|store/;

const isOpcode = (word: string): boolean => Object.hasOwn(PLAIN_OPCODES, word) || Object.hasOwn(VECTOR_OPCODES, word);
const listed = (keyword: string, items: readonly string[]): string =>
  items.length > 0 ? ` (${keyword} ${items.join(' ')})` : '';

/** Each instruction, as its opcode and then its immediates. */
function instructionsOf(words: readonly string[]): string[][] {
  const instructions: string[][] = [];
  for (const word of words) {
    if (isOpcode(word)) instructions.push([word]);
    else instructions[instructions.length - 1].push(word);
  }
  return instructions;
}

/** Notes the float that a vector of equal words stands for, unless it is more likely a small integer or a mask. */
function constantNote([shape, ...lanes]: readonly string[]): string {
  if (shape !== 'i32x4' || lanes.some((lane) => lane !== lanes[0])) return '';
  const [value] = new Float32Array(Int32Array.of(Number(lanes[0])).buffer);
  return Math.abs(value) > 1e-37 ? ` (;${Number(value.toPrecision(7))};)` : '';
}

function instructionText([opcode, ...immediates]: readonly string[], nameOf: (index: number) => string): string {
  if (opcode === 'call') return `call ${nameOf(Number(immediates[0]))}`;
  if (opcode === 'call_indirect') return `call_indirect (${immediates.join(' ')})`;
  return [opcode, ...immediates].join(' ') + (opcode === 'v128.const' ? constantNote(immediates) : '');
}

function bodyLines({ words }: FunctionCode, nameOf: (index: number) => string): string[] {
  const lines: string[] = [];
  let pending: string[] = [];
  let depth = 2;
  const endLine = (): void => {
    if (pending.length > 0) lines.push('  '.repeat(depth) + pending.join('  '));
    pending = [];
  };
  for (const instruction of instructionsOf(words)) {
    const [opcode] = instruction;
    if (CLOSES_BLOCK.includes(opcode)) {
      endLine();
      depth--;
    }
    pending.push(instructionText(instruction, nameOf));
    if (ENDS_LINE.test(opcode)) endLine();
    if (OPENS_BLOCK.includes(opcode)) depth++;
  }
  endLine();
  return lines;
}

export function moduleText({ types, functions, exports, table, memory }: ModuleCode): string {
  const nameOf = (index: number): string => `$${functions[index].name}`;
  const slots = table.length + 1;
  return [
    '(module',
    ...types.map(
      ({ parameters, results }) => `  (type (func${listed('param', parameters)}${listed('result', results)}))`,
    ),
    `  (import "host" "memory" (memory 1 ${memory.maximumPages}${memory.shared ? ' shared' : ''}))`,
    '  (import "host" "scratch" (global $scratch i32))',
    '  (global $anchor (mut v128) (v128.const i32x4 0 0 0 0))',
    `  (table ${slots} ${slots} funcref)`,
    `  (elem (i32.const 1) func ${table.map(nameOf).join(' ')})`,
    ...exports.map(([name, index]) => `  (export "${name}" (func ${nameOf(index)}))`),
    ...functions.flatMap((code, index) => [
      `  (func ${nameOf(index)} (type ${code.type})${listed('local', code.locals)}`,
      ...bodyLines(code, nameOf),
      '  )',
    ]),
    ')\n',
  ].join('\n');
}
