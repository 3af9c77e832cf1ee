/** The SIMD back end: a program as one WebAssembly module, in which each vector holds four samples. */
import assemble from 'watr/compile';
import type { Program } from '../kernel/program.js';
import type { Procedure } from '../kernel/statements.js';
import type { Variant } from './schedule.js';
import { functionText, type Linker } from './wasm-function.js';
import { Tables } from './wasm-lookups.js';

class ModuleText implements Linker {
  readonly tables: Tables;
  readonly functions: string[] = [];
  private readonly names = new Map<Procedure | string, string>();

  constructor(program: Program) {
    this.tables = new Tables(program.arena);
  }

  nameOf(callee: Procedure | Variant): string {
    const key = 'key' in callee ? callee.key : callee;
    let name = this.names.get(key);
    if (!name) {
      const procedure = 'key' in callee ? { ...callee, name: 'field', body: [] } : callee;
      name = `$${procedure.name}${this.names.size}`;
      this.names.set(key, name);
      this.functions.push(functionText(name, procedure, this));
    }
    return name;
  }
}

/** Compiles `entries`, each exported by its name, and all that they or the program's table can call. */
export function compileWasm(program: Program, entries: readonly Procedure[]): WebAssembly.Module {
  const text = new ModuleText(program);
  const exported = entries.map((entry) => `(export "${entry.name}" (func ${text.nameOf(entry)}))`);
  const table = program.table.map((procedure) => text.nameOf(procedure));
  const { maximumPages, shared } = program.arena;
  const source = [
    `(module (import "host" "memory" (memory 1 ${maximumPages} ${shared ? 'shared' : ''}))`,
    '(import "host" "scratch" (global $scratch i32))',
    '(global $anchor (mut v128) (v128.const i64x2 0 0))',
    `(table ${table.length + 1} ${table.length + 1} funcref) (elem (i32.const 1) func ${table.join(' ')})`,
    ...text.functions,
    ...exported,
    ')',
  ];
  return new WebAssembly.Module(assemble(source.join('\n')) as Uint8Array<ArrayBuffer>);
}
