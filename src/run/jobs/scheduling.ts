/** Where work is traced: on this machine's threads, or on a farm. */
import { InputError } from '../../support/input-error.js';
import { explainMemory } from '../../support/memory.js';
import { optionName } from '../../support/option-names.js';
import { loggerOf, type Messages, type Stoppable, stoppably } from '../../support/supervision.js';
import { addressOf } from '../farm/address.js';
import { Outage, type Scheduler } from '../schedule/scheduler.js';
import { Threads } from '../schedule/threads.js';

export interface PoolOptions extends Messages {
  /** Default: one for each core, within any CPU quota. It has no effect on the image. */
  readonly threads?: number;
  /** Sends the work to a farm at this `redis://` address. `true` takes it from `SURFLET_REDIS_URL`. */
  readonly redis?: string | boolean;
}

/** @internal */
export const POOL_OPTIONS = ['threads', 'redis'] as const;

const usesFarm = ({ redis }: PoolOptions): boolean => redis !== undefined && redis !== false;

/** @internal Bad options are refused at once. The farm's code loads only if it is used. */
export function openScheduler(options: PoolOptions): Promise<Scheduler> {
  const { redis, threads } = options;
  if (!usesFarm(options)) return Promise.resolve(new Threads(threads));
  const address = addressOf(typeof redis === 'string' ? redis : undefined);
  if (threads !== undefined)
    throw new InputError(
      `with ${optionName('redis')} the workers do the tracing. Leave out ${optionName('threads')}, and start each with "surflet worker --threads <count>".`,
    );
  return import('../farm/farm.js').then(({ Farm }) => new Farm(address, loggerOf(options)));
}

/** @internal An `Outage` only tells a batch not to go on, so callers get its cause. */
export const causeOf = (error: unknown): unknown => (error instanceof Outage ? error.cause : explainMemory(error));

/** @internal Runs `action` with a scheduler that is closed afterwards. */
export function withScheduler<T>(
  options: PoolOptions & Stoppable,
  action: (scheduler: Scheduler) => Promise<T>,
): Promise<T> {
  const run = async (): Promise<T> => {
    const scheduler = await openScheduler(options);
    try {
      return await action(scheduler);
    } catch (error) {
      throw causeOf(error);
    } finally {
      await scheduler.close();
    }
  };
  // A farm must be tidied however the work is stopped, and whenever.
  return usesFarm(options) ? stoppably(options, run) : run();
}
