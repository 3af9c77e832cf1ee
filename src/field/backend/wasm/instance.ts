import type { HostCall } from '../../host.js';

/** The exported procedures of a module, which take and return uniforms. */
export type Entries = Readonly<Record<string, (...values: number[]) => number>>;

/** The JavaScript functions that each module of this thread imports. */
export const hostsOf: WeakMap<WebAssembly.Module, readonly HostCall[] | undefined> = new WeakMap();

/** Each thread has an instance of its own, with `scratch` as the address of its working memory. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory, scratch: number): Entries {
  const host: WebAssembly.ModuleImports = { memory, scratch };
  for (const { key, evaluate } of hostsOf.get(module) ?? []) host[key] = evaluate;
  return new WebAssembly.Instance(module, { host }).exports as Entries;
}
