/** What stands for `memory.ts` in a browser, where its limits and remedies do not apply. */
export const createMemory = (maximum: number, shared: boolean): WebAssembly.Memory =>
  new WebAssembly.Memory({ initial: 1, maximum, shared });

export const growMemory = (memory: WebAssembly.Memory, pages: number): number => memory.grow(pages);
