/** A long computation that yields now and then, so that it can be interrupted. */
export type Work<T> = Generator<void, T, void>;

const SLICE_MILLISECONDS = 50;

/** Runs `work` to its end, letting timers and signal handlers in between slices. */
export async function perform<T>(work: Work<T>, signal?: AbortSignal): Promise<T> {
  for (let sliceStart = performance.now(); ; ) {
    signal?.throwIfAborted();
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() - sliceStart < SLICE_MILLISECONDS) continue;
    await new Promise((resume) => setTimeout(resume));
    sliceStart = performance.now();
  }
}
