export interface Progress {
  /** From 0 to 1. */
  readonly fraction: number;
  /** An estimate, once there is something to go by. */
  readonly secondsLeft: number | undefined;
}

/** Progress reports for work that began at `start`, on the clock of `performance.now()`, with `initial` already done. */
export const progressSince =
  (start: number, initial = 0) =>
  (fraction: number): Progress => {
    const seconds = (performance.now() - start) / 1000;
    return {
      fraction,
      secondsLeft: fraction > initial ? (seconds * (1 - fraction)) / (fraction - initial) : undefined,
    };
  };
