import { addressOf } from '../farm/address.js';
import { Threads } from '../schedule/threads.js';
import { takeOptions } from '../support/options.js';
import { type Stoppable, stoppably, tellersOf } from '../support/supervision.js';
import { POOL_OPTIONS, type PoolOptions } from './scheduling.js';

/**
 * Works for the farm at `redis`, or at `SURFLET_REDIS_URL`, until `signal` is aborted. It then finishes the blocks in
 * hand, and gives the number that it rendered.
 * @throws InputError for a malformed address.
 */
export async function joinFarm(given: PoolOptions & Stoppable = {}): Promise<{ blocks: number }> {
  const options = takeOptions('joinFarm', given, [...POOL_OPTIONS, 'signal', 'onNote', 'onWarning'], ['interruptible']);
  const address = addressOf(typeof options.redis === 'string' ? options.redis : undefined);
  const pool = new Threads(options.threads);
  try {
    const { serve } = await import('../farm/serve.js');
    return { blocks: await stoppably(options, (signal) => serve(address, { pool, signal, ...tellersOf(options) })) };
  } finally {
    await pool.close();
  }
}
