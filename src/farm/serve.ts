/**
 * A worker: it joins each session that appears, and leaves when that ends. Between sessions, it keeps nothing in Redis.
 */
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { Worker } from 'bullmq';
import { RELEASE } from '../files/installation.js';
import type { Threads } from '../schedule/threads.js';
import { pause, unlessAborted } from '../support/abort.js';
import type { Address } from './address.js';
import { BlockRenderer, SessionGone } from './block-renderer.js';
import { Link, type Tell } from './link.js';
import { type Block, encodeResult, type Presence, type Result } from './messages.js';
import { CHANGES, QUEUE, Session } from './session.js';

const HEARTBEAT_MILLISECONDS = 1000;
const LEAVING_MILLISECONDS = 2000;
/**
 * BullMQ's settings for stalled jobs. A dead worker's blocks are free again within about `lockDuration` plus
 * `stalledInterval`. A live worker can lose its lock too, while it loads a large mesh. That only has a block rendered
 * twice, so it must never count as a failure.
 */
const RETRYING = { lockDuration: 4000, stalledInterval: 1000, maxStalledCount: 1e9 };

interface ServeOptions {
  readonly pool: Threads;
  readonly signal: AbortSignal;
  readonly note: Tell;
  readonly warn: Tell;
}

/** A worker's part in one session. */
interface Membership {
  readonly session: Session;
  readonly threads: number;
  /** Stops taking blocks. It waits for those in progress only if `isGraceful`. */
  stop(isGraceful: boolean): Promise<void>;
}

class FarmWorker {
  blocks = 0;
  private readonly id = randomUUID();
  private beat = 0;
  private readonly memberships = new Map<string, Membership>();

  constructor(
    private readonly link: Link,
    private readonly options: ServeOptions,
  ) {}

  /** Leaves the sessions that have ended, joins any new ones, and sends each a heartbeat. */
  async syncSessions(): Promise<void> {
    const sessions = await Session.all(this.link.redis);
    for (const [id, { session, stop }] of this.memberships) {
      if (sessions.has(id)) continue;
      this.memberships.delete(id);
      await stop(false);
      await session.sweep();
      this.options.note('A job has ended.');
    }
    for (const [id, release] of sessions) {
      const membership = this.memberships.get(id) ?? this.join(new Session(this.link.redis, id), release);
      this.memberships.set(id, membership);
      await this.announce(membership.session, membership.threads);
    }
  }

  async leave(isGraceful: boolean): Promise<void> {
    const leaving = [...this.memberships.values()].map(async ({ session, stop }) => {
      await stop(isGraceful);
      if (isGraceful) await this.announce(session, 0);
    });
    await Promise.all(leaving);
  }

  private announce(session: Session, threads: number): Promise<void> {
    const presence: Presence = { name: hostname(), release: RELEASE.version, threads, beat: this.beat++ };
    return session.putPresence(this.id, JSON.stringify(presence));
  }

  private join(session: Session, release: string): Membership {
    const { pool, note, warn } = this.options;
    if (release !== RELEASE.version) {
      warn(
        `declined a job from version ${release} of Surflet, because this is ${RELEASE.version}. Install the same on both.`,
      );
      return { session, threads: 0, stop: async () => {} };
    }
    note('Joined a job.');
    const ending = new AbortController();
    const renderer = new BlockRenderer(session, pool, ending.signal);
    const process = async ({ data }: { data: Block }): Promise<void> => {
      const result = await renderer.render(data).catch((error: Error): Result => {
        if (ending.signal.aborted || error instanceof SessionGone) throw error;
        warn(`a block failed: ${error.message}`);
        return { ticket: data.ticket, failure: `on ${hostname()}, ${error.message}`, tiles: Buffer.alloc(0) };
      });
      await session.putResult(encodeResult(result));
      this.blocks++;
    };
    // The concurrency is one more than the thread count, so that no thread waits for Redis.
    const worker = new Worker<Block>(QUEUE, process, {
      connection: this.link.redis,
      prefix: session.prefix,
      concurrency: pool.threads + 1,
      ...RETRYING,
    });
    worker.on('error', () => {});
    return {
      session,
      threads: pool.threads,
      stop(isGraceful) {
        if (!isGraceful) ending.abort();
        return worker.close(!isGraceful);
      },
    };
  }
}

/** Serves until the signal is aborted, and gives the number of blocks that it rendered. */
export async function serve(address: Address, options: ServeOptions): Promise<number> {
  const { signal, note, warn, pool } = options;
  const link = new Link(address, warn, { maxRetriesPerRequest: null });
  const worker = new FarmWorker(link, options);
  const listener = link.redis.duplicate();
  let wake = (): void => {};
  for (const event of ['message', 'error']) listener.on(event, () => wake());
  listener.subscribe(CHANGES).catch(() => {});
  link.redis.on('ready', () => wake());
  link.redis.once('ready', () => note(`Ready for work from ${address.shown}, with threads: ${pool.threads}.`));
  try {
    while (!signal.aborted) {
      if (link.refusal) throw link.refusal;
      const woken = new Promise<void>((resolve) => {
        wake = resolve;
      });
      // An error here comes from the connection, and the link reports it.
      if (link.isUp) await unlessAborted(worker.syncSessions(), signal).catch(() => {});
      await Promise.race([woken, pause(HEARTBEAT_MILLISECONDS, signal).catch(() => {})]);
    }
    await unlessAborted(worker.leave(link.isUp), AbortSignal.timeout(LEAVING_MILLISECONDS)).catch(() => {});
    return worker.blocks;
  } finally {
    listener.disconnect();
    link.close();
  }
}
