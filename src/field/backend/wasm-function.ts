/** The WebAssembly text for one procedure. */
import { InputError } from '../../support/input-error.js';
import type { Field } from '../algebra.js';
import type { Node } from '../graph.js';
import { anyOf, shuffle, type Uniform } from '../kernel/lanes.js';
import type { Procedure } from '../kernel/statements.js';
import { Schedule, type Variant } from './schedule.js';
import { allReadBy, BodyText, typeList } from './wasm-body.js';
import { cellsOf, type Tables } from './wasm-lookups.js';
import { wasmLowering } from './wasm-lowering.js';

/** The most that WebAssembly engines accept in one function. */
const MAXIMUM_LOCALS = 50_000;
/** Samples in different cells seldom all skip one term, and no processor can predict when. So short terms always run. */
declare const process: any;
const SHORTEST_SKIPPED = Number(process.env.G ?? 120);

/** What a function needs from the module around it. */
export interface Linker {
  readonly tables: Tables;
  nameOf(callee: Procedure | Variant): string;
}

function sharesCells(cells: readonly Field[]): Uniform {
  const matches = cells.map((cell) => cell.equals(shuffle(cell, cell, [1, 2, 3, 0])));
  return anyOf(matches.reduce((all, match) => all.and(match)).not()).not();
}

/**
 * A noise is written twice: for samples in one cell, which look up each entry once, and for any others. Both do the
 * same arithmetic on the same entries, so a sample's value does not depend on its neighbours.
 */
export function functionText(name: string, { parameters, body, results }: Procedure, linker: Linker): string {
  const locals = new Map<Node, number>(parameters.map((parameter, number) => [parameter, number]));
  const textFor = (given: readonly Node[], isShared: boolean): BodyText => {
    const lowering = wasmLowering(linker.tables, isShared);
    const schedule = new Schedule([...allReadBy(body), ...results], lowering, isShared ? 0 : SHORTEST_SKIPPED);
    schedule.provide(given);
    return new BodyText(schedule, locals, (callee) => linker.nameOf(callee));
  };
  const [text, cells] = [textFor(parameters, false), body.length === 0 ? cellsOf(results) : []];
  if (cells.length > 0) {
    text.compute([sharesCells(cells)]);
    const shared = textFor([...parameters, ...cells], true);
    shared.compute(results);
    text.lines.push('if', shared.lines.join('\n'), 'return end');
  }
  text.statements(body);
  text.compute(results);
  if (locals.size > MAXIMUM_LOCALS) {
    throw new InputError('an expression and its derivatives are too large to compile. Simplify the largest one.');
  }
  const type = `${typeList('param', parameters)} ${typeList('result', results)}`;
  return `(func ${name} ${type} ${typeList('local', [...locals.keys()].slice(parameters.length))}\n${text.lines.join('\n')})`;
}
