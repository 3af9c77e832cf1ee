/** The WebAssembly code for one procedure. */
import { InputError } from '../../../support/input-error.js';
import type { Field } from '../../algebra.js';
import type { Node } from '../../graph.js';
import { anyOf, shuffle, type Uniform } from '../../kernel/lanes.js';
import type { Procedure } from '../../kernel/syntax.js';
import { Schedule } from '../schedule.js';
import type { FunctionCode } from './assemble.js';
import { allReadBy, BodyText, type Linker } from './body.js';
import { wasmType } from './instructions.js';
import { reuseLocals } from './locals.js';
import { cellsOf, type Tables } from './lookups.js';
import { wasmLowering } from './lowering.js';

/** The most values in one function, which bounds the time that V8 takes to compile it. */
const MOST_VALUES = 50_000;

export interface Setting {
  readonly tables: Tables;
  /** Set if samples in different cells may be anywhere, so that no processor could predict which terms they skip. */
  readonly isScattered: boolean;
}

function sharesCells(cells: readonly Field[]): Uniform {
  const matches = cells.map((cell) => cell.equals(shuffle(cell, cell, [1, 2, 3, 0])));
  return anyOf(matches.reduce((all, match) => all.and(match)).not()).not();
}

/** As bytes, the text takes a small part of the memory of its words, and lies outside the heap. */
const functionOf = (name: string, type: number, locals: FunctionCode['locals'], text: Uint8Array): FunctionCode => ({
  name,
  type,
  locals,
  get words() {
    return new TextDecoder().decode(text).split(' ');
  },
});

/**
 * A noise is written twice: for samples in one cell, which look up each entry once, and for any others. Both do the
 * same arithmetic on the same entries, so a sample's value does not depend on its neighbours.
 */
export function functionCode(
  { name, parameters, body, results }: Procedure,
  linker: Linker,
  { tables, isScattered }: Setting,
): FunctionCode {
  const locals = new Map<Node, number>(parameters.map((parameter, number) => [parameter, number]));
  const textFor = (given: readonly Node[], isShared: boolean): BodyText => {
    const lowering = wasmLowering(tables, isShared);
    const schedule = new Schedule([...allReadBy(body), ...results], lowering, isScattered && !isShared);
    schedule.provide(given);
    return new BodyText(schedule, locals, linker);
  };
  const text = textFor(parameters, false);
  const cells = body.length === 0 ? cellsOf(results) : [];
  if (cells.length > 0) {
    text.compute([sharesCells(cells)]);
    const shared = textFor([...parameters, ...cells], true);
    shared.compute(results);
    text.lines.push('if', shared.lines.join(' '), 'return end');
  }
  text.statements(body);
  text.compute(results);
  if (locals.size > MOST_VALUES) {
    throw new InputError('an expression and its derivatives are too large to compile. Simplify the largest one.');
  }
  const words = text.lines.join(' ').match(/[^ ()]+/g) ?? [];
  const kept = reuseLocals(words, [...locals.keys()].map(wasmType), parameters.length);
  return functionOf(name, linker.typeOf(parameters, results), kept, new TextEncoder().encode(words.join(' ')));
}
