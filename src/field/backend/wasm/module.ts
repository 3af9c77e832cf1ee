/** The SIMD back end: a program as one WebAssembly module, in which each vector holds four samples. */
import type { Node } from '../../graph.js';
import type { HostCall } from '../../host.js';
import type { Program } from '../../kernel/program.js';
import type { Procedure } from '../../kernel/syntax.js';
import { Names } from '../names.js';
import type { Variant } from '../schedule.js';
import { assemble, type FunctionCode, type FunctionType, type ModuleCode } from './assemble.js';
import type { Linker } from './body.js';
import { functionCode, type Setting } from './function.js';
import { withImports } from './imports.js';
import { hostsOf } from './instance.js';
import { wasmType } from './instructions.js';
import { Tables } from './lookups.js';

class ModuleLinker implements Linker {
  readonly types: FunctionType[] = [];
  readonly functions: FunctionCode[] = [];
  readonly hosts: HostCall[] = [];
  readonly counterOffset: number | undefined;
  private readonly setting: Setting;
  private readonly functionIndices = new Map<Procedure | string, number>();
  private readonly names = new Names();
  private readonly typeIndices = new Map<string, number>();

  constructor(program: Program) {
    this.setting = { tables: new Tables(program.arena), isScattered: program.isScattered };
    this.counterOffset = program.counterOffset;
  }

  indexOf(callee: Procedure | Variant): number {
    const key = 'key' in callee ? callee.key : callee;
    if (!this.functionIndices.has(key)) {
      const procedure = { body: [], ...callee, name: this.names.claim(callee.name) };
      this.functionIndices.set(key, this.functions.push(functionCode(procedure, this, this.setting)) - 1);
    }
    return this.functionIndices.get(key) as number;
  }

  importOf(host: HostCall): number {
    return this.hosts.includes(host) ? this.hosts.indexOf(host) : this.hosts.push(host) - 1;
  }

  typeOf(parameters: readonly Node[], results: readonly Node[]): number {
    const type = { parameters: parameters.map(wasmType), results: results.map(wasmType) };
    const key = `${type.parameters} ${type.results}`;
    if (!this.typeIndices.has(key)) this.typeIndices.set(key, this.types.push(type) - 1);
    return this.typeIndices.get(key) as number;
  }
}

/** The code of `entries`, each exported by its name, and of all that they or the program's table can call. */
export function moduleCode(program: Program, entries: readonly Procedure[]): ModuleCode {
  const linker = new ModuleLinker(program);
  const exports = entries.map((entry) => [entry.name, linker.indexOf(entry)] as const);
  const table = program.table.map((procedure) => linker.indexOf(procedure));
  const { types, functions, hosts } = linker;
  return withImports({ types, functions, exports, table, memory: program.arena }, hosts);
}

/** Pass `bytes` if the code has been assembled already. */
export function compileCode(code: ModuleCode, bytes = assemble(code)): WebAssembly.Module {
  const module = new WebAssembly.Module(bytes);
  hostsOf.set(module, code.hosts);
  return module;
}

export const compileWasm = (program: Program, entries: readonly Procedure[]): WebAssembly.Module =>
  compileCode(moduleCode(program, entries));
