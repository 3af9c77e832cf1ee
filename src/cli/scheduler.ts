import { addressOf } from '../farm/address.js';
import { Outage, type Scheduler } from '../schedule/scheduler.js';
import { Threads } from '../schedule/threads.js';
import { InputError } from '../support/input-error.js';
import { interruptible } from './interrupt.js';
import { type OutputFlags, tellersFor } from './output.js';

export interface SchedulerFlags {
  readonly threads?: number;
  /** True takes the address from the environment. */
  readonly redis?: string | true;
}

/** Time to take leave of a Redis that may be far away. */
export const FARM_GRACE_MILLISECONDS = 3000;

async function using<T>(scheduler: Scheduler, action: (scheduler: Scheduler) => Promise<T>): Promise<T> {
  try {
    return await action(scheduler);
  } catch (error) {
    throw error instanceof Outage ? error.cause : error;
  } finally {
    await scheduler.close();
  }
}

/** Runs `action` with threads or a farm. A farm must be tidied after Ctrl-C, whenever that comes. */
export async function withScheduler<T>(
  flags: OutputFlags & SchedulerFlags,
  action: (scheduler: Scheduler) => Promise<T>,
): Promise<T> {
  const { redis, threads } = flags;
  if (redis === undefined) return using(new Threads(threads), action);
  const address = addressOf(redis === true ? undefined : redis);
  if (threads !== undefined)
    throw new InputError('with --redis the workers do the tracing. Give --threads to each "surflet worker".');
  const { Farm } = await import('../farm/farm.js');
  const { note, warn } = tellersFor(flags);
  return interruptible(() => using(new Farm(address, note, warn), action), FARM_GRACE_MILLISECONDS);
}
