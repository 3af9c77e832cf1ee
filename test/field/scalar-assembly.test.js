import { expect, test } from 'vitest';
import { compile } from 'watr';
import { assemble } from '../../dist/field/backend/wasm/assemble.js';
import { SCALAR_OPCODES } from '../../dist/field/backend/wasm/opcodes.js';

const IMMEDIATES = { 'f64.const': ' -0.1', 'f64.load': ' offset=300', 'f64.store': ' offset=8' };

test('scalar instructions and imported functions assemble to the bytes that watr gives', () => {
  const body = Object.keys(SCALAR_OPCODES)
    .map((name) => name + (IMMEDIATES[name] ?? ''))
    .join(' ');
  const ours = Buffer.from(
    assemble({
      types: [
        { parameters: ['f64'], results: ['f64'] },
        { parameters: [], results: ['f64', 'f64'] },
      ],
      imports: ['sine'],
      functions: [{ name: 'all', type: 1, locals: ['f64', 'i32'], words: `${body} call 0`.split(' ') }],
      exports: [['all', 1]],
      table: [1],
      memory: { maximumPages: 4, shared: false },
    }),
  );
  const theirs = Buffer.from(
    compile(`(module
      (type (func (param f64) (result f64))) (type (func (result f64 f64)))
      (import "host" "memory" (memory 1 4))
      (import "host" "scratch" (global i32))
      (import "host" "sine" (func (type 0)))
      (table 2 2 funcref) (global (mut v128) (v128.const i32x4 0 0 0 0))
      (export "all" (func 1)) (elem (i32.const 1) 1)
      (func (type 1) (local f64 i32) ${body} call 0))`),
  );
  expect(ours.subarray(0, theirs.length).toString('hex')).toBe(theirs.toString('hex'));
  // The name section follows. The function's index comes after the import's.
  expect([...ours.subarray(-5)]).toEqual([1, 3, ...Buffer.from('all')]);
});
