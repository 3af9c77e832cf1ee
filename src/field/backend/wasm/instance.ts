/** The exported procedures of a module, which take and return uniforms. */
export type Entries = Readonly<Record<string, (...values: number[]) => number>>;

/** Each thread has an instance of its own, with `scratch` as the address of its working memory. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory, scratch: number): Entries {
  return new WebAssembly.Instance(module, { host: { memory, scratch } }).exports as Entries;
}
