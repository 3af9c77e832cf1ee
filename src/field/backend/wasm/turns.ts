/** Shares the turns of one kernel between this thread and any that come to help. */
import type { Work } from '../../../support/work.js';
import { type Entries, instantiate } from './instance.js';

/** `entry` is called once with each number below `count`. */
interface Turns {
  readonly entry: string;
  readonly count: number;
  /** The turns that have been taken, and those that are done. */
  readonly counters: Int32Array;
}

export interface TurnsTask extends Turns {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly scratch: number;
}

/** Has other threads run `takeTurns`. It gives `taskFor` the number of each, from 0. */
export type Helpers = (taskFor: (helper: number) => TurnsTask) => Promise<unknown>;

const [TAKEN, DONE] = [0, 1];
/** Work that ends sooner than this is not worth another thread. */
const ALONE_MILLISECONDS = 15;
const WAIT_MILLISECONDS = 1;

/** Says whether there was a turn to take. */
function takeTurn(entries: Entries, { entry, count, counters }: Turns): boolean {
  const turn = Atomics.add(counters, TAKEN, 1);
  if (turn >= count) return false;
  entries[entry](turn);
  Atomics.add(counters, DONE, 1);
  return true;
}

export function takeTurns(task: TurnsTask): void {
  const entries = instantiate(task.module, task.memory, task.scratch);
  while (takeTurn(entries, task));
}

/** A helper that starts late finds nothing left, so none is waited for unless it has a turn. */
export function* shareTurns(
  entries: Entries,
  { entry, count }: Omit<Turns, 'counters'>,
  callHelpers: (turns: Turns) => Promise<unknown> | undefined,
  onFraction?: (fraction: number) => void,
): Work<void> {
  const counters = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
  const turns = { entry, count, counters };
  const start = performance.now();
  let isAlone = true;
  let failure: unknown;
  while (takeTurn(entries, turns)) {
    if (isAlone && performance.now() - start > ALONE_MILLISECONDS) {
      isAlone = false;
      callHelpers(turns)?.catch((error) => {
        failure = error;
      });
    }
    yield onFraction?.(Atomics.load(counters, DONE) / count);
  }
  for (let done = Atomics.load(counters, DONE); done < count; done = Atomics.load(counters, DONE)) {
    if (failure) throw failure;
    Atomics.wait(counters, DONE, done, WAIT_MILLISECONDS);
    yield;
  }
}
