/** V8 aborts the whole process if a new thread cannot reserve its address space, so `ulimit -v` is checked beforehand. */
import { reservingError } from '../support/memory.js';
import { readSystemFile } from './system-file.js';

const GIGABYTE = 2 ** 30;
/** What a thread reserves: its code, its heap, its stack and its arena of the C allocator. */
const THREAD_BYTES = 0.75 * GIGABYTE;
/** For Node itself, an image encoder's threads and the smallest reservation of a scene. */
const BASE_BYTES = 4 * GIGABYTE;

export function checkRoomForThreads(threads: number): void {
  const limit = Number(/^Max address space +(\d+)/m.exec(readSystemFile('/proc/self/limits'))?.[1] ?? Infinity);
  if (limit < BASE_BYTES + threads * THREAD_BYTES) throw reservingError();
}
