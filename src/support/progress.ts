export interface Progress {
  /** From 0 to 1. */
  readonly fraction: number;
  /** An estimate, once there is something to go by. */
  readonly secondsLeft: number | undefined;
  /** In a render on this machine that samples a surface, the cells that it has kept so far. */
  readonly sampledCells?: number;
}

/** @internal What one part of a job knows of its own progress. */
export type Advance = Omit<Progress, 'secondsLeft'>;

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
