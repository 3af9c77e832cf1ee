/**
 * Takes WebAssembly's memories, and names the remedy when memory cannot be had. The usual cause is a limit on virtual
 * memory, because Node reserves far more address space than it uses.
 */

/** V8's words for a WebAssembly memory that it could not reserve. Codecs pass them on inside errors of their own. */
const RESERVING = /could not allocate memory|Cannot allocate Wasm memory/i;
/** The words of V8, the system's loader and libvips for any other memory. */
const ALLOCATING =
  /Array buffer allocation failed|Failed to allocate memory|Unable to grow instance memory|Memory\.grow\(\): Maximum memory size|failed to map segment|cannot map zero-fill pages|Error creating thread|out of memory --/i;

/** Without its trap handler, V8 checks each address in code, and needs no guard region of 10 GB around a memory. */
export const reservingError = (cause?: unknown): Error =>
  new Error(
    'virtual memory could not be reserved. Raise the limit of "ulimit -v", if there is one. A still image needs less with fewer threads, and with NODE_OPTIONS=--disable-wasm-trap-handler.',
    { cause },
  );

/** An error that names the remedy if `error` is a failure to get memory, and otherwise `error` itself. */
export function explainMemory(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  if (RESERVING.test(error.message)) return reservingError(error);
  if (!ALLOCATING.test(error.message)) return error;
  const remedy = 'Raise the limit of "ulimit -v", if there is one, or make the image or the scene smaller.';
  return new Error(`there is not enough memory. ${remedy}`, { cause: error });
}

export function createMemory(maximumPages: number, shared: boolean): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: maximumPages, shared });
  } catch (error) {
    throw explainMemory(error);
  }
}

export function growMemory(memory: WebAssembly.Memory, pages: number): void {
  try {
    memory.grow(pages);
  } catch (error) {
    throw explainMemory(error);
  }
}
