/**
 * Memory for the tables and results of float64 modules. Each WebAssembly memory reserves gigabytes of address space, so
 * a page can hold only so many, and modules share them. A memory is collected once its last module is.
 */
const PAGE_BYTES = 65_536;
/** Room for the tables of a few hundred noises. A module that needs more gets a memory of its own size. */
const USUAL_PAGES = 64;
/** The most that a module's import of its memory can allow. */
export const MAXIMUM_PAGES = 65_536;

let memory: WebAssembly.Memory | undefined;
let used = 0;

/** Reserves `bytes`, which must be a multiple of 8. A memory never grows, so views of it stay valid. */
export function reserve(bytes: number): { memory: WebAssembly.Memory; address: number } {
  if (!memory || used + bytes > memory.buffer.byteLength) {
    const pages = Math.max(USUAL_PAGES, Math.ceil(bytes / PAGE_BYTES));
    memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    used = 0;
  }
  used += bytes;
  return { memory, address: used - bytes };
}
