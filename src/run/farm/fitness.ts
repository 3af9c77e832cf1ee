/** Whether a Redis can serve a farm. This is asked of each new connection, before any work depends on it. */
import type { Redis } from 'ioredis';
import { CLUSTER, type Diagnosis } from './faults.js';

/** BullMQ needs streams and blocking pops of sorted sets, which came with this version. */
const OLDEST_VERSION = 5;
/** Keys that never exist. They are in different hash slots, so a cluster refuses a script that names both. */
const PROBES = ['surflet:probe:1', 'surflet:probe:2'] as const;

export interface Fitness {
  readonly unfit?: Diagnosis;
  /** The policy by which the server drops keys when it is full, if it is known to have one. */
  readonly eviction?: string;
}

/** Rejects if Redis would refuse a write. It stores nothing, since XX sets only a key that exists. */
export async function probeWriting(redis: Redis): Promise<void> {
  await redis.set(PROBES[0], '', 'XX');
}

/** INFO is among the commands that Redis calls dangerous, so a farm does without it where it is denied. */
async function factsOf(redis: Redis): Promise<Record<string, string | undefined>> {
  const text = await redis.info().catch(() => '');
  return Object.fromEntries(text.split(/\r?\n/).map((line) => line.split(':')));
}

/** Rejects with Redis's own error if a trial of what a farm does is refused. */
export async function examine(redis: Redis, db: number): Promise<Fitness> {
  const facts = await factsOf(redis);
  const version = facts.redis_version ?? '';
  const mode = facts.redis_mode ?? facts.server_mode;
  if (Number.parseInt(version, 10) < OLDEST_VERSION)
    return { unfit: { fault: `has version ${version}`, remedy: `A farm needs ${OLDEST_VERSION}.0 or later.` } };
  if (mode === 'cluster') return { unfit: CLUSTER };
  if (mode === 'sentinel')
    return { unfit: { fault: 'is a sentinel', remedy: 'Give the address of the primary that it watches.' } };
  // ioredis carries on in database 0 when its own SELECT is refused.
  if (db !== 0) await redis.select(db);
  await redis.eval('return 0', PROBES.length, ...PROBES);
  await probeWriting(redis);
  const evicts = Number(facts.maxmemory) > 0 && facts.maxmemory_policy !== 'noeviction';
  return { eviction: evicts ? facts.maxmemory_policy : undefined };
}
