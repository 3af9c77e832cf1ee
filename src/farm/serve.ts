/** A worker: it joins each session that appears, and leaves when that ends. With none, it keeps nothing in Redis. */
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { Worker } from 'bullmq';
import { RELEASE } from '../files/installation.js';
import type { Threads } from '../schedule/threads.js';
import { pause, unlessAborted } from '../support/abort.js';
import type { Address } from './address.js';
import { Link, type Tell } from './link.js';
import { type Block, encodeResult, type Presence, type Result } from './messages.js';
import { CHANGES, QUEUE, Session } from './session.js';
import { SessionGone, Workshop } from './workshop.js';

const BEAT_MILLISECONDS = 1000;
const LEAVING_MILLISECONDS = 2000;
/**
 * A dead worker's blocks are free again within about these two together. A live one can lose its lock too, while it
 * loads a large mesh. That only has a block done twice, so it must never count as a failure.
 */
const RETRYING = { lockDuration: 4000, stalledInterval: 1000, maxStalledCount: 1e9 };

interface ServeOptions {
  readonly pool: Threads;
  readonly signal: AbortSignal;
  readonly note: Tell;
  readonly warn: Tell;
}

interface Engagement {
  readonly session: Session;
  readonly threads: number;
  /** Waits for the blocks in hand only if `isGentle`. */
  stop(isGentle: boolean): Promise<void>;
}

class Hand {
  blocks = 0;
  private readonly id = randomUUID();
  private beat = 0;
  private readonly engagements = new Map<string, Engagement>();

  constructor(
    private readonly link: Link,
    private readonly options: ServeOptions,
  ) {}

  async look(): Promise<void> {
    const sessions = await Session.all(this.link.redis);
    for (const [id, { session, stop }] of this.engagements) {
      if (sessions.has(id)) continue;
      this.engagements.delete(id);
      await stop(false);
      await session.sweep();
      this.options.note('A job has ended.');
    }
    for (const [id, release] of sessions) {
      const engagement = this.engagements.get(id) ?? this.engage(new Session(this.link.redis, id), release);
      this.engagements.set(id, engagement);
      await this.announce(engagement.session, engagement.threads);
    }
  }

  async leave(isGentle: boolean): Promise<void> {
    const leaving = [...this.engagements.values()].map(async ({ session, stop }) => {
      await stop(isGentle);
      if (isGentle) await this.announce(session, 0);
    });
    await Promise.all(leaving);
  }

  private announce(session: Session, threads: number): Promise<void> {
    const presence: Presence = { name: hostname(), release: RELEASE.version, threads, beat: this.beat++ };
    return session.putPresence(this.id, JSON.stringify(presence));
  }

  private engage(session: Session, release: string): Engagement {
    const { pool, note, warn } = this.options;
    if (release !== RELEASE.version) {
      warn(
        `declined a job from version ${release} of Surflet, because this is ${RELEASE.version}. Install the same on both.`,
      );
      return { session, threads: 0, stop: async () => {} };
    }
    note('Joined a job.');
    const ending = new AbortController();
    const workshop = new Workshop(session, pool, ending.signal);
    const process = async ({ data }: { data: Block }): Promise<void> => {
      const result = await workshop.render(data).catch((error: Error): Result => {
        if (ending.signal.aborted || error instanceof SessionGone) throw error;
        warn(`a block failed: ${error.message}`);
        return { ticket: data.ticket, failure: `on ${hostname()}, ${error.message}`, tiles: Buffer.alloc(0) };
      });
      await session.putResult(encodeResult(result));
      this.blocks++;
    };
    // One more than the threads, so that none waits for Redis.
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
      stop(isGentle) {
        if (!isGentle) ending.abort();
        return worker.close(!isGentle);
      },
    };
  }
}

/** Serves until the signal is aborted, and gives the number of blocks that it rendered. */
export async function serve(address: Address, options: ServeOptions): Promise<number> {
  const { signal, note, warn, pool } = options;
  const link = new Link(address, warn, { maxRetriesPerRequest: null });
  const hand = new Hand(link, options);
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
      // A fault here is the connection's, which the link reports.
      if (link.isUp) await unlessAborted(hand.look(), signal).catch(() => {});
      await Promise.race([woken, pause(BEAT_MILLISECONDS, signal).catch(() => {})]);
    }
    await unlessAborted(hand.leave(link.isUp), AbortSignal.timeout(LEAVING_MILLISECONDS)).catch(() => {});
    return hand.blocks;
  } finally {
    listener.disconnect();
    link.close();
  }
}
