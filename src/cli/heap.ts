import { setFlagsFromString } from 'node:v8';

/** A changed flag makes Node compile its own modules afresh, so a job that ends sooner than this is spared it. */
const AFTER_MILLISECONDS = 600;

/** Compiling a large scene makes much garbage, and by default V8 lets the heap grow to four times what is alive. */
export function limitHeapGrowth(): void {
  setTimeout(() => setFlagsFromString('--heap-growing-percent=80'), AFTER_MILLISECONDS).unref();
}
