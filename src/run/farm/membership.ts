/** A worker's part in one session: it takes blocks from the session's queue, and puts back their tiles. */
import { hostname } from 'node:os';
import { Worker } from 'bullmq';
import { explainMemory } from '../../support/memory.js';
import type { Logger } from '../../support/supervision.js';
import type { Threads } from '../schedule/threads.js';
import { BlockRenderer, SessionFault, type Unguarded } from './block-renderer.js';
import type { Connection } from './connection.js';
import { isDisconnection } from './faults.js';
import type { Link } from './link.js';
import { type Block, encodeResult, type Result } from './messages.js';
import { QUEUE, type Session } from './session.js';

/**
 * BullMQ's settings for stalled jobs. A dead worker's blocks are free again within about `lockDuration` plus
 * `stalledInterval`. A live worker can lose its lock too, while it loads a large mesh. That only has a block rendered
 * twice, so it must never count as a failure.
 */
const RETRYING = { lockDuration: 4000, stalledInterval: 1000, maxStalledCount: 1e9, runRetryDelay: 500 };
/** BullMQ's errors for a block that has gone to another worker, or whose session has ended. */
const BLOCK_GONE = /Missing (lock|key) for job|Lock mismatch|could not renew lock|is not in the \w+ state/i;

export interface Workplace extends Logger {
  readonly pool: Threads;
  readonly unguarded?: Unguarded;
}

export class Membership {
  private readonly ending = new AbortController();
  private readonly renderer: BlockRenderer;
  private consumer: Worker<Block> | undefined;
  /** The consumer's own connection, on which it waits for blocks. */
  private blocking: Connection | undefined;
  /** How that connection last broke, and the link's generation at the time. */
  private breakage: { readonly error: Error; readonly generation: number } | undefined;

  constructor(
    private readonly session: Session,
    private readonly link: Link,
    private readonly workplace: Workplace,
    private readonly onBlock: () => void,
  ) {
    this.renderer = new BlockRenderer(session, workplace.pool, this.ending.signal, workplace.unguarded);
  }

  /** Starts to take blocks, or starts again after an error. */
  consume(): void {
    const { link, session, breakage } = this;
    if (this.consumer || this.ending.signal.aborted) return;
    // The link stayed up, so it knows nothing of this.
    if (breakage?.generation === link.generation) link.reportTrouble(breakage.error);
    this.breakage = undefined;
    const consumer: Worker<Block> = new Worker<Block>(
      QUEUE,
      ({ data }) => this.process(data).catch((error: Error) => this.halt(consumer, error)),
      {
        connection: link.redis,
        prefix: session.prefix,
        // One more than the thread count, so that no thread waits for Redis.
        concurrency: this.workplace.pool.threads + 1,
        // BullMQ's check needs INFO, and the link has made its own.
        skipVersionCheck: true,
        ...RETRYING,
      },
    );
    consumer.on('error', (error) => BLOCK_GONE.test(error.message) || this.halt(consumer, error));
    this.consumer = consumer;
    this.blocking = link.redis.latestDuplicate;
  }

  /** Takes no more blocks, and waits for those in hand. It only pauses, because a close that waits cannot be cut short. */
  async finish(): Promise<void> {
    await this.consumer?.pause();
  }

  /** Drops the blocks in hand. */
  async stop(): Promise<void> {
    this.ending.abort();
    await this.closeConsumer();
  }

  private async closeConsumer(): Promise<void> {
    const { consumer, blocking } = this;
    this.consumer = undefined;
    this.blocking = undefined;
    await consumer?.close(true);
    blocking?.retire();
  }

  /**
   * BullMQ retries a failed command with no pause, which can starve the event loop. So its worker is closed at the
   * first error. The blocks that it held then stall, and go back to the queue.
   */
  private async halt(consumer: Worker<Block>, error: Error): Promise<void> {
    if (consumer !== this.consumer) return;
    if (isDisconnection(error)) this.breakage = { error, generation: this.link.generation };
    const closing = this.closeConsumer();
    this.link.report(error);
    await closing;
  }

  /** Rejects only with an error from Redis. */
  private async process(block: Block): Promise<void> {
    const result = await this.renderer.render(block).catch((error: Error): Result | undefined => {
      if (error instanceof SessionFault && error.cause) throw error.cause;
      if (this.ending.signal.aborted || error instanceof SessionFault) return undefined;
      const { message } = explainMemory(error) as Error;
      this.workplace.warn(`a block failed: ${message}`);
      return { ticket: block.ticket, failure: `on ${hostname()}, ${message}`, tiles: Buffer.alloc(0) };
    });
    if (!result) return;
    await this.session.putResult(encodeResult(result));
    this.onBlock();
  }
}
