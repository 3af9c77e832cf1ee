import { addressOf } from '../farm/address.js';
import { serve } from '../farm/serve.js';
import { Threads } from '../schedule/threads.js';
import { interruptible } from './interrupt.js';
import { type OutputFlags, printJson, reportFailure, tellersFor } from './output.js';
import { FARM_GRACE_MILLISECONDS, type SchedulerFlags } from './scheduler.js';

export async function workerCommand(flags: OutputFlags & SchedulerFlags): Promise<void> {
  const address = addressOf(flags.redis === true ? undefined : flags.redis);
  const pool = new Threads(flags.threads);
  try {
    await interruptible(async (signal) => {
      const blocks = await serve(address, { pool, signal, ...tellersFor(flags) });
      if (flags.json) printJson({ blocks });
      signal.reason.message = 'The worker has left the farm.';
      reportFailure(signal.reason);
    }, FARM_GRACE_MILLISECONDS);
  } finally {
    await pool.close();
  }
}
