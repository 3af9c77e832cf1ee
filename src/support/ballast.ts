/** Enough to make V8 collect at once. */
const MOST_BYTES = 64 * 2 ** 20;

const ballasts = new WeakMap<object, ArrayBuffer>();

/**
 * V8 does not count shared memory when it decides to collect, so a thread that allocates little would keep that of every
 * frame. This ties to `owner` a buffer that it does count. Being never touched, that takes no real memory.
 */
export function weigh(owner: object, bytes: number): void {
  ballasts.set(owner, new ArrayBuffer(Math.min(bytes, MOST_BYTES)));
}
