/** Sends a render's blocks to workers through BullMQ, and gathers their tiles. */
import { randomUUID } from 'node:crypto';
import { Queue } from 'bullmq';
import { hashOf } from '../files/hash.js';
import { RELEASE } from '../files/installation.js';
import type { SceneBundle } from '../scene/bundle.js';
import type { Framebuffer } from '../schedule/framebuffer.js';
import { type ImageRequest, Outage, type Scheduler, type Watch } from '../schedule/scheduler.js';
import { pause, unlessAborted } from '../support/abort.js';
import { type Progress, progressSince } from '../support/progress.js';
import type { Address } from './address.js';
import { Ledger } from './ledger.js';
import { Link, type Tell } from './link.js';
import { type Block, decodeResult, type Result } from './messages.js';
import { Roster } from './roster.js';
import { QUEUE, Session } from './session.js';

/** A poll waits for a fraction of the estimated time left: seldom while there is much to do, and often near the end. */
const POLL = { fraction: 0.2, firstMilliseconds: 30, leastMilliseconds: 8, mostMilliseconds: 250 };
const CHECK_MILLISECONDS = 500;
const RENEWAL_MILLISECONDS = 2000;
const COMMAND_MILLISECONDS = 30_000;
const CLOSING_MILLISECONDS = 2000;
/** How long Redis may be unreachable: before the first connection, and after it. */
const OUTAGE_SECONDS = { first: 15, later: 600 };
/**
 * The most blocks in flight. The queue holds only this much of a job, so that Redis's memory does not grow with the
 * job.
 */
const BLOCKS_IN_FLIGHT = { least: 64, perThread: 8 };
const RESULTS_PER_POLL = 256;

/** An error that a retry would not mend. */
class PermanentError extends Error {}

/** A session in Redis with its queue, and the `generation` of the connection that opened it. */
interface OpenSession {
  readonly session: Session;
  readonly queue: Queue<Block>;
  readonly generation: number;
  readonly sentFiles: Set<string>;
  isLost: boolean;
}

export class Farm implements Scheduler {
  private readonly link: Link;
  private readonly roster: Roster;
  private readonly renewal = setInterval(() => this.renew().catch(() => {}), RENEWAL_MILLISECONDS);
  private current: OpenSession | undefined;
  /** The latest exchange with Redis, which an abort does not wait for. */
  private exchange: Promise<unknown> = Promise.resolve();
  private images = 0;
  private lastCheck = 0;
  private emptyChecks = 0;

  constructor(
    address: Address,
    note: Tell,
    private readonly warn: Tell,
  ) {
    this.link = new Link(address, warn, {
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      commandTimeout: COMMAND_MILLISECONDS,
    });
    this.roster = new Roster(address.shown, note, warn);
  }

  get threads(): number {
    return this.roster.mostThreads;
  }

  async fill(
    { scene, frame, layers }: ImageRequest,
    framebuffer: Framebuffer,
    { signal, onStart }: Watch,
  ): Promise<number> {
    const bundle = scene.bundle();
    const { filter: _, ...settings } = frame;
    const order = { plan: bundle.hash, clock: scene.clock, frame: settings, layers: [...layers] };
    const ledger = new Ledger(`${this.images++}`, order, framebuffer);
    await unlessAborted(this.exchange, signal);
    onStart();
    const progressAt = progressSince(performance.now(), framebuffer.fraction);
    let lastFault = '';
    while (framebuffer.fraction < 1) {
      this.checkLink();
      const exchange = this.link.isUp ? this.exchangeFor(ledger, bundle) : Promise.resolve([]);
      this.exchange = exchange.catch(() => {});
      const results = await unlessAborted(exchange, signal).catch((error: Error) => {
        if (signal?.aborted || error instanceof PermanentError) throw error;
        if (/^(OOM|NOPERM|READONLY|MISCONF)/.test(error.message))
          throw new Error(`Redis refused the job: ${error.message}`);
        if (this.link.isUp && error.message !== lastFault) this.warn(`Redis failed (${error.message}). Trying again.`);
        lastFault = error.message;
        if (this.current) this.current.isLost = true;
        return [];
      });
      for (const result of results) ledger.accept(result);
      if (framebuffer.fraction < 1 && results.length < BLOCKS_IN_FLIGHT.least / 2)
        await pause(pollAfter(progressAt(framebuffer.fraction)), signal);
    }
    return ledger.nonFiniteVertices;
  }

  async close(): Promise<void> {
    clearInterval(this.renewal);
    const closing = this.exchange.then(() => this.closeSession());
    // Keys that cannot be removed now are swept once the session's lease expires.
    await unlessAborted(closing, AbortSignal.timeout(CLOSING_MILLISECONDS)).catch(() => {});
    this.link.close();
  }

  private checkLink(): void {
    const { refusal, secondsDown, generation, address } = this.link;
    if (refusal) throw new Outage(refusal);
    const limit = generation === 0 ? OUTAGE_SECONDS.first : OUTAGE_SECONDS.later;
    if (secondsDown > limit)
      throw new Outage(
        new Error(
          `Redis at ${address.shown} could not be reached for ${limit} s. Check that it runs, and its address.`,
        ),
      );
  }

  private async renew(): Promise<void> {
    const { current } = this;
    if (current && !(await current.session.renew())) current.isLost = true;
  }

  private async closeSession(): Promise<void> {
    await this.current?.queue.close();
    await this.current?.session.end();
    this.current = undefined;
  }

  /**
   * Returns the open session. After any disconnection, what Redis holds cannot be trusted, so a new session starts with
   * the blocks that are still to do.
   */
  private async ensureSession(ledger: Ledger): Promise<OpenSession> {
    const { redis, generation } = this.link;
    if (this.current && !this.current.isLost && this.current.generation === generation) return this.current;
    ledger.recall();
    await this.closeSession();
    await Session.all(redis);
    const session = new Session(redis, randomUUID());
    await session.open(RELEASE.version);
    const queue = new Queue<Block>(QUEUE, {
      connection: redis,
      prefix: session.prefix,
      streams: { events: { maxLen: BLOCKS_IN_FLIGHT.least } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    queue.on('error', () => {});
    this.current = { session, queue, generation, sentFiles: new Set(), isLost: false };
    return this.current;
  }

  private async sendFiles({ session, sentFiles }: OpenSession, { hash, text, files }: SceneBundle): Promise<void> {
    for (const { hash: expected, read } of [...files.values(), { hash, read: () => Buffer.from(text) }]) {
      if (sentFiles.has(expected)) continue;
      await session.putFile(expected, readUnchanged(read, expected));
      sentFiles.add(expected);
    }
  }

  private async exchangeFor(ledger: Ledger, bundle: SceneBundle): Promise<Result[]> {
    const current = await this.ensureSession(ledger);
    const { session, queue } = current;
    await this.sendFiles(current, bundle);
    const blocks = ledger.take(Math.max(BLOCKS_IN_FLIGHT.least, BLOCKS_IN_FLIGHT.perThread * this.roster.threads));
    if (blocks.length > 0) await queue.addBulk(blocks.map((data) => ({ name: 'block', data })));
    const results = (await session.takeResults(RESULTS_PER_POLL)).map(decodeResult);
    if (results.length > 0) this.emptyChecks = 0;
    if (performance.now() - this.lastCheck > CHECK_MILLISECONDS || (results.length > 0 && this.threads === 0)) {
      this.lastCheck = performance.now();
      this.roster.update(await session.presences());
      // BullMQ retries the blocks of a worker that dies. Two checks in a row that find an empty queue reveal blocks
      // that were lost in another way.
      this.emptyChecks = (await queue.getJobCountByTypes('waiting', 'active')) === 0 ? this.emptyChecks + 1 : 0;
      if (this.emptyChecks > 1) ledger.recall();
    }
    return results;
  }
}

function pollAfter({ secondsLeft }: Progress): number {
  if (secondsLeft === undefined) return POLL.firstMilliseconds;
  return Math.min(POLL.mostMilliseconds, Math.max(POLL.leastMilliseconds, 1000 * POLL.fraction * secondsLeft));
}

function readUnchanged(read: () => Buffer, hash: string): Buffer {
  try {
    const bytes = read();
    if (hashOf(bytes) === hash) return bytes;
  } catch {
    // A file that is gone has changed too.
  }
  throw new PermanentError('one of the files of the scene has changed since it was read. Render it again.');
}
