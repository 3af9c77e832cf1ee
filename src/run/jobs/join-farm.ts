import { takeOptions } from '../../support/options.js';
import { loggerOf, type Stoppable, stoppably } from '../../support/supervision.js';
import { addressOf } from '../farm/address.js';
import type { Unguarded } from '../farm/block-renderer.js';
import { Threads } from '../schedule/threads.js';
import { POOL_OPTIONS, type PoolOptions } from './scheduling.js';

interface WorkerOptions extends PoolOptions, Stoppable {
  /** @internal */
  readonly unguarded?: Unguarded;
}

/**
 * Works for the farm at `redis`, or at `SURFLET_REDIS_URL`, until `signal` is aborted. It then finishes the blocks in
 * hand, and gives the number that it rendered.
 * @throws InputError for a malformed address, or a Redis that cannot serve a farm. A later fault that lasts rejects too.
 */
export async function joinFarm(given: WorkerOptions = {}): Promise<{ blocks: number }> {
  const options = takeOptions(
    'joinFarm',
    given,
    [...POOL_OPTIONS, 'signal', 'onNote', 'onWarning'],
    ['interruptible', 'unguarded'],
  );
  const address = addressOf(typeof options.redis === 'string' ? options.redis : undefined);
  const pool = new Threads(options.threads);
  try {
    const { serve } = await import('../farm/serve.js');
    const workplace = { pool, unguarded: options.unguarded, ...loggerOf(options) };
    return { blocks: await stoppably(options, (signal) => serve(address, workplace, signal)) };
  } finally {
    await pool.close();
  }
}
