import { expect, test } from 'vitest';
import watr from 'watr/compile';
import { assemble } from '../../dist/field/backend/wasm/assemble.js';
import { instantiate } from '../../dist/field/backend/wasm/instance.js';
import { compileWasm, moduleCode } from '../../dist/field/backend/wasm/module.js';
import { PLAIN_OPCODES, VECTOR_OPCODES } from '../../dist/field/backend/wasm/opcodes.js';
import { moduleText } from '../../dist/field/backend/wasm/text.js';
import { uniform } from '../../dist/field/kernel/lanes.js';
import { Program } from '../../dist/field/kernel/program.js';
import { Signature } from '../../dist/field/kernel/signature.js';
import { store } from '../../dist/field/kernel/statements.js';
import { createInstances } from '../../dist/scene/objects/instances.js';
import { finish } from '../../dist/support/work.js';
import { sceneOf } from '../helpers/scenes.js';

/** Ours ends with a section of names, which watr does not write. */
function expectAgreement(code) {
  const [ours, theirs] = [assemble(code), watr(moduleText(code))].map((bytes) => Buffer.from(bytes));
  expect(ours.subarray(0, theirs.length).equals(theirs)).toBe(true);
  expect(ours.subarray(theirs.length).toString('latin1')).toMatch(/^\0.{2,4}name/s);
}

test('a stack trace, and so a profile, has the names of the generated functions', () => {
  const [program, signature] = [new Program({ shared: false }), new Signature({ address: 'uniform' }, {})];
  const writer = () =>
    signature.define('write', ({ address }) => {
      store(address, address);
      return {};
    });
  const entry = signature.define('caller', ({ address }) => {
    signature.call(writer(), { address: uniform(0) });
    return signature.call(writer(), { address });
  });
  const { caller } = instantiate(compileWasm(program, [entry]), program.arena.memory, 0);
  let trace;
  try {
    caller(2 ** 30);
  } catch (error) {
    trace = error.stack;
  }
  expect(trace).toMatch(/at write2 .*\n.*at caller /);
});

test.each([true, false])("a scene's shapes assemble to the bytes that watr gives (shared: %s)", (shared) => {
  const objects = [
    { shape: 'icosphere', subdivisions: 0 },
    { shape: 'torus', displace: '0.1 * noise(p)' },
    { shape: 'box' },
  ];
  const [{ model }, program] = [sceneOf({ noise: 'xor', objects }), new Program({ shared })];
  finish(createInstances(program, model.objects, model.inputs, {}));
  expectAgreement(moduleCode(program, program.table.slice(0, 1)));
});

test('every instruction has the code that watr gives it', () => {
  const immediatesOf = (name) => {
    if (['block', 'loop'].includes(name)) return 'end';
    if (name === 'if') return 'else return end';
    if (name === 'call_indirect') return 'type 0';
    if (name === 'i32.const') return '-2147483648 i32.const 64 i32.const -65';
    if (name === 'v128.const') return 'i32x4 -1 2 300 4';
    if (name === 'i8x16.shuffle') return '31 '.repeat(16);
    return `${/load|store|atomic/.test(name) ? 'offset=300' : ''} ${/_lane|^br|^call|local|global/.test(name) ? 0 : ''}`;
  };
  const names = Object.keys({ ...PLAIN_OPCODES, ...VECTOR_OPCODES }).filter((name) => !['else', 'end'].includes(name));
  expectAgreement({
    types: [{ parameters: ['i32'], results: [] }],
    functions: [
      {
        name: 'all',
        type: 0,
        locals: [],
        words: names.flatMap((name) => `${name} ${immediatesOf(name)}`.match(/\S+/g)),
      },
    ],
    exports: [['all', 0]],
    table: [0],
    memory: { maximumPages: 1, shared: false },
  });
});
