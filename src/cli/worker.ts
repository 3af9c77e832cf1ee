import { joinFarm } from '../run/jobs/join-farm.js';
import type { PoolOptions } from '../run/jobs/scheduling.js';
import { Interrupted } from '../support/supervision.js';
import { interruptibleFor, unguarded } from './interrupt.js';
import { messagesFor, type OutputFlags, printJson, reportFailure } from './output.js';

export async function workerCommand({ quiet, json, ...options }: OutputFlags & PoolOptions): Promise<void> {
  const result = await joinFarm({
    ...options,
    ...messagesFor({ quiet }),
    interruptible: interruptibleFor(true),
    unguarded,
  });
  if (json) printJson(result);
  reportFailure(new Interrupted('The worker has left the farm.'));
}
