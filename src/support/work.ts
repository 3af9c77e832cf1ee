/** A long computation that yields now and then, so that it can be interrupted. */
export type Work<T> = Generator<void, T, void>;

const SLICE_MILLISECONDS = 50;

const ITEMS_PER_STEP = 1 << 14;

/** Calls `visit` with each number below `count`. The inner loop is a plain function, which V8 optimises better. */
export function* inSteps(count: number, visit: (index: number) => void, perStep = ITEMS_PER_STEP): Work<void> {
  const step = (start: number): void => {
    const end = Math.min(count, start + perStep);
    for (let index = start; index < end; index++) visit(index);
  };
  for (let start = 0; start < count; start += perStep) yield step(start);
}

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

/** Runs `work` to its end without a pause. */
export function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
