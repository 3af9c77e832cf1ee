/**
 * Living under a limit on virtual memory, as `ulimit -v` sets. Importing this fits WebAssembly's memories to the limit.
 * V8 aborts the whole process if a new thread cannot reserve its own, so the room for threads is checked beforehand.
 */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { ResourceLimits } from 'node:worker_threads';
import { lazy } from '../support/lazy.js';
import { hasGuardRegions, MemoryError, reservation, reservingError } from '../support/memory.js';
import { counted } from '../support/names.js';
import { readSystemFile } from './system-file.js';

const MEGABYTE = 2 ** 20;
const PAGE_BYTES = 2 ** 16;
/** A thread's room for compiled JavaScript, of which it has little. V8 would reserve 512 MB. */
const CODE_MEGABYTES = 32;
/** What a thread reserves in all: its code, its heap, its stack and its arena of the C allocator. */
const THREAD_MEGABYTES = 160;
/** What is kept free for Node's own threads and for an image encoder, which abort too if they find no room. */
const SPARE_MEGABYTES = 512;
/** A memory reserves all that it may grow to, and those of earlier frames linger until each thread has collected. */
const MEMORIES_PER_LIMIT = 16;

const LIMIT_BYTES = Number(/^Max address space +(\d+)/m.exec(readSystemFile('/proc/self/limits'))?.[1] ?? Infinity);

export const IS_LIMITED: boolean = LIMIT_BYTES < Infinity;
export const THREAD_LIMITS: ResourceLimits | undefined = IS_LIMITED ? { codeRangeSizeMb: CODE_MEGABYTES } : undefined;

// With guard regions a memory reserves the same whatever its size, so a smaller one would gain nothing.
if (!hasGuardRegions()) reservation.mostPages = Math.floor(LIMIT_BYTES / MEMORIES_PER_LIMIT / PAGE_BYTES);

function freeMegabytes(): number {
  const usedBytes = 1024 * Number(/^VmSize:\s+(\d+)/m.exec(readSystemFile('/proc/self/status'))?.[1] ?? 0);
  return (LIMIT_BYTES - usedBytes) / MEGABYTE - SPARE_MEGABYTES;
}

const fittingThreads = (): number => (IS_LIMITED ? Math.floor(freeMegabytes() / THREAD_MEGABYTES) : Infinity);

/** The most threads to start unasked. They take half of the room, and leave the rest to scenes. */
export const affordableThreads = (): number => Math.max(1, Math.floor(fittingThreads() / 2));

export function checkRoomForThreads(threads: number): void {
  const fitting = fittingThreads();
  if (fitting >= threads) return;
  const remedies = fitting > 0 ? ['use fewer threads'] : [];
  throw new MemoryError(`virtual memory could not be reserved for ${counted(threads, 'thread')}`, remedies);
}

/** Throws if a scene's memory has left no room to spare. */
export function checkRoomToSpare(): void {
  if (IS_LIMITED && freeMegabytes() < 0) throw reservingError();
}

const collector = lazy((): (() => void) => {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc');
});

/** Frees the memories of this thread's earlier scenes. V8 would wait until the room ran out, and might then abort. */
export function freeRoom(): void {
  if (IS_LIMITED && freeMegabytes() < LIMIT_BYTES / MEGABYTE / 2) collector()();
}
