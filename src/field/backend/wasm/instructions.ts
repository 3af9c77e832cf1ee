/** The WebAssembly text for one node. */
import type { Node, Operation, ValueType } from '../../graph.js';
import { type Bytes, LANES } from '../../kernel/lanes.js';
import type { WasmType } from './opcodes.js';

const BITWISE = { and: 'v128.and', or: 'v128.or', xor: 'v128.xor', not: 'v128.not' };

/** Instructions that take just the operands, by the type of the first. */
const PLAIN: Record<ValueType, Partial<Record<Operation, string>>> = {
  float: {
    add: 'f32x4.add',
    subtract: 'f32x4.sub',
    multiply: 'f32x4.mul',
    divide: 'f32x4.div',
    negate: 'f32x4.neg',
    minimum: 'f32x4.pmin',
    maximum: 'f32x4.pmax',
    floor: 'f32x4.floor',
    squareRoot: 'f32x4.sqrt',
    less: 'f32x4.lt',
    lessOrEqual: 'f32x4.le',
    equal: 'f32x4.eq',
    toInteger: 'i32x4.trunc_sat_f32x4_s',
  },
  integer: {
    ...BITWISE,
    add: 'i32x4.add',
    subtract: 'i32x4.sub',
    multiply: 'i32x4.mul',
    shiftLeft: 'i32x4.shl',
    shiftRight: 'i32x4.shr_u',
    less: 'i32x4.lt_s',
    equal: 'i32x4.eq',
    toFloat: 'f32x4.convert_i32x4_s',
    swizzle: 'i8x16.swizzle',
  },
  mask: { ...BITWISE, laneBits: 'i32x4.bitmask' },
  uniform: {
    add: 'i32.add',
    subtract: 'i32.sub',
    multiply: 'i32.mul',
    and: 'i32.and',
    or: 'i32.or',
    xor: 'i32.xor',
    shiftLeft: 'i32.shl',
    shiftRight: 'i32.shr_u',
    less: 'i32.lt_s',
    equal: 'i32.eq',
    lowestBit: 'i32.ctz',
    splat: 'i32x4.splat',
  },
};

export const wasmType = (node: Node): WasmType => (node.type === 'uniform' ? 'i32' : 'v128');

export function constantText(type: ValueType, value: number): string {
  if (type === 'uniform') return `i32.const ${value}`;
  const [bits] = type === 'float' ? new Int32Array(Float32Array.of(value).buffer) : [value];
  return `v128.const i32x4 ${bits} ${bits} ${bits} ${bits}`;
}

/** Not 0 if any lane of a mask is set. V8 branches on this in fewer steps than on `v128.any_true`. */
export const anyText = (mask: string): string => `${mask} i32x4.bitmask`;

export const notAllText = (mask: string): string => `${anyText(mask)} i32.const ${2 ** LANES - 1} i32.ne`;

/** Text that leaves `node`'s value on the stack, given text that does so for each of its operands. */
export function instructionFor(node: Node, operands: readonly string[]): string {
  const [first, second, third] = operands;
  switch (node.operation) {
    case 'copy':
      return first;
    case 'bytes':
      return `v128.const i8x16 ${(node.detail as Bytes).bytes.join(' ')}`;
    case 'scratch':
      return 'global.get $scratch';
    case 'any':
      return `${anyText(first)} i32.const 0 i32.ne`;
    case 'select':
      if (node.operands[0].type === 'uniform') return `${second} ${third} ${first} select`;
      if (node.operands[2].constant === 0) return `${second} ${first} v128.and`;
      if (node.operands[1].constant === 0) return `${third} ${first} v128.andnot`;
      return `${second} ${third} ${first} v128.bitselect`;
    case 'lane':
      return `${first} i32x4.extract_lane ${node.detail}`;
    case 'shuffle':
      return `${first} ${second} i8x16.shuffle ${(node.detail as Bytes).bytes.join(' ')}`;
    case 'load':
      return `${first} ${wasmType(node)}.load offset=${node.detail}`;
    case 'loadSplat':
      return `${first} v128.load32_splat offset=${node.detail}`;
    case 'gather':
      return operands.reduce(
        (earlier, address, lane) =>
          lane === 0
            ? `${address} v128.load32_zero offset=${node.detail}`
            : `${address} ${earlier} v128.load32_lane offset=${node.detail} ${lane}`,
        '',
      );
    default: {
      const instruction = PLAIN[node.operands[0].type][node.operation];
      if (!instruction) throw new Error(`The WebAssembly back end has no "${node.operation}".`);
      const count = node.detail === undefined ? '' : ` i32.const ${node.detail}`;
      return `${operands.join(' ')}${count} ${instruction}`;
    }
  }
}
