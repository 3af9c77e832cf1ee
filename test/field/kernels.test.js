import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Field, float, input, integer } from '../../dist/field/algebra.js';
import { anyOf, uniform } from '../../dist/field/kernel/lanes.js';
import { either, Signature } from '../../dist/field/kernel/signature.js';
import { bind, exitUnless, load, loop, variable, when } from '../../dist/field/kernel/statements.js';

test("the guide's examples run, and their assertions hold", () => {
  const blocks = [...readFileSync('docs/kernels.md', 'utf8').matchAll(/```js\r?\n(.*?)```/gs)].map(([, code]) => code);
  expect(blocks.length).toBeGreaterThan(8);
  const run = (code) => execFileSync(process.execPath, ['--input-type=module', '-e', code], { stdio: 'pipe' });
  run(blocks.join('\n'));
  expect(() => run(blocks.join('\n').replace('[8, 8, 6, 8]', '[8, 8, 8, 8]'))).toThrow(/AssertionError/);
});

const UNARY = new Signature({ x: 'float' }, { y: 'float' });
const define = (body) => UNARY.define('kernel', ({ x }) => ({ y: body(x) }));
const negate = define((x) => x.negate());

/** Gives what `make` made inside the block that `enter` opens. */
function leak(enter, make) {
  let made;
  enter(() => {
    made = make();
  });
  return made;
}

const BLOCKS = {
  'a branch': [(x) => (body) => when(x.lessThan(1), body), /inside `when`/],
  'the other side of a branch': [(x) => (body) => when(x.lessThan(1), () => {}, body), /inside `when`/],
  'a loop': [() => loop, /inside a loop/],
};
const READS = {
  "a variable's value": (_, cell) => cell.get(),
  'arithmetic on it': (x, cell) => cell.get().sin().plus(x),
  'a load': () => load(Field, uniform(64)),
  "a call's result": (x) => UNARY.call(negate, { x }).y,
  'the result of either': (x) => either(anyOf(x.lessThan(2)), ...[x, x.sin()].map((y) => () => ({ y }))).y,
};

for (const [block, [enterWith, message]] of Object.entries(BLOCKS)) {
  test.each(Object.entries(READS))(`%s cannot leave ${block}, except in a variable`, (_, read) => {
    const escaping = (x) => {
      const cell = variable(x);
      return leak(enterWith(x), () => read(x, cell)).times(2);
    };
    const carried = (x) => {
      const cell = variable(x);
      enterWith(x)(() => cell.set(read(x, cell)));
      return cell.get();
    };
    expect(() => define(escaping)).toThrow(message);
    expect(define(carried).results).toHaveLength(1);
  });
}

test('plain arithmetic may leave a block, since it is the same anywhere', () => {
  const sine = (x) =>
    leak(BLOCKS['a branch'][0](x), () => {
      variable(x.sin());
      return x.sin();
    });
  expect(define(sine).results[0].operation).toBe('sine');
});

const position = input();
const inBranch = (x, make) => leak(BLOCKS['a branch'][0](x), make);

test.each([
  ['reading a variable of a closed block', (x) => inBranch(x, () => variable(x)).get(), /inside `when`/],
  ['writing one', (x) => inBranch(x, () => variable(x)).set(x), /inside `when`/],
  ['a value of another procedure', (x) => define((own) => own.plus(x)), /one procedure is used in another/],
  ['a JavaScript sum', (x) => x + 1, /JavaScript operators/],
  ['a JavaScript comparison', (x) => x < 1, /JavaScript operators/],
  ['a boolean as a condition', () => when(true, () => {}), /mask or a uniform/],
  ['a field as a condition', (x) => loop(() => exitUnless(x)), /mask or a uniform/],
  ['an exit with no loop', (x) => exitUnless(x.lessThan(1)), /outside any loop/],
  ['a write of the wrong type', (x) => variable(x).set(integer(1)), /float is given a value of type integer/],
  ['a missing input', () => UNARY.call(negate, {}), /needs a float for "x"/],
  ['a missing output', () => undefined, /needs a float for "y"/],
  ['binding what is no input', (x) => bind([x.sin()], [x]), /Only an input/],
  ['binding twice', (x) => [x, x.sin()].map((value) => bind([position], [value])), /bound twice/],
])('%s is refused', (_, body, message) => {
  expect(() => define(body)).toThrow(message);
});

test('a statement needs a procedure', () => {
  expect(() => variable(float(0))).toThrow(/outside any procedure/);
});
