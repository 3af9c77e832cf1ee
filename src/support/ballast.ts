const MEGABYTE = 2 ** 20;
const MOST_UNCOUNTED = 12 * MEGABYTE;
/** About what a scene's machine code takes, which is not counted either. */
const CODE_BYTES = 4 * MEGABYTE;
/** Enough to start a collection, and so large that it is mapped and not cleared. Untouched, it takes no real memory. */
const BALLAST_BYTES = 128 * MEGABYTE;

/** One for each thread, as is the heap whose collections it paces. */
const held = { uncounted: 0, ballast: new ArrayBuffer(0) };

/**
 * V8 does not count shared memory when it decides to collect, so a thread that allocates little would keep that of every
 * frame. This counts it, and now and then makes a buffer that V8 does count.
 */
export function countShared(bytes: number): void {
  held.uncounted += bytes;
  if (held.uncounted < MOST_UNCOUNTED) return;
  held.uncounted = 0;
  held.ballast = new ArrayBuffer(BALLAST_BYTES);
}

export const countScene = (memory: WebAssembly.Memory): void => countShared(memory.buffer.byteLength + CODE_BYTES);
