/**
 * Takes WebAssembly's memories, and names the remedy when memory cannot be had. The usual cause is a limit on virtual
 * memory, because Node reserves far more address space than it uses. A browser has no such limit, and gets
 * `memory-browser.ts` instead.
 */

/** V8's words for a WebAssembly memory that it could not reserve. Codecs pass them on inside errors of their own. */
const RESERVING = /could not allocate memory|Cannot allocate Wasm memory|could not be reserved for WebAssembly/i;
/** The words of V8, the system's loader and libvips for any other memory. */
const ALLOCATING =
  /Array buffer allocation failed|Failed to allocate memory|Unable to grow instance memory|Memory\.grow\(\): Maximum memory size|failed to map segment|cannot map zero-fill pages|Error creating thread|out of memory --/i;

export class MemoryError extends Error {
  constructor(fault: string, otherRemedies: readonly string[], cause?: unknown) {
    super(`${fault}. ${['Raise the limit of "ulimit -v", if there is one', ...otherRemedies].join(', or ')}.`, {
      cause,
    });
  }
}

/** Without its trap handler, V8 checks each address in code, and needs no guard region of 10 GB around a memory. */
const WITHOUT_GUARDS = '--disable-wasm-trap-handler';

export function hasGuardRegions(): boolean {
  const node = (globalThis as { process?: { execArgv: string[]; env: { NODE_OPTIONS?: string } } }).process;
  return !`${node?.execArgv} ${node?.env.NODE_OPTIONS}`.includes(WITHOUT_GUARDS);
}

export function reservingError(cause?: unknown): MemoryError {
  const remedies = hasGuardRegions() ? [`set NODE_OPTIONS=${WITHOUT_GUARDS}, with which Node needs far less`] : [];
  return new MemoryError('virtual memory could not be reserved for WebAssembly', remedies, cause);
}

/** A `MemoryError` if `error` is a failure to get memory, and otherwise `error` itself. */
export function explainMemory(error: unknown): unknown {
  if (error instanceof MemoryError || !(error instanceof Error)) return error;
  if (RESERVING.test(error.message)) return reservingError(error);
  if (ALLOCATING.test(error.message))
    return new MemoryError('there is not enough memory', ['make the image or the scene smaller'], error);
  return error;
}

/** The most pages that one WebAssembly memory may reserve, which a limit on virtual memory lowers. */
export const reservation = { mostPages: Infinity };

export function createMemory(maximumPages: number, shared: boolean): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: Math.min(maximumPages, reservation.mostPages), shared });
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
