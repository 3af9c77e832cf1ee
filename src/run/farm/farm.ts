/** Sends a render's blocks to workers through BullMQ, and gathers their tiles. */
import { randomUUID } from 'node:crypto';
import { Queue } from 'bullmq';
import { hashOf } from '../../io/hash.js';
import { RELEASE } from '../../io/installation.js';
import type { SceneBundle } from '../../scene/bundle.js';
import { pause, unlessAborted } from '../../support/abort.js';
import { type Progress, progressSince } from '../../support/progress.js';
import type { Logger } from '../../support/supervision.js';
import type { Framebuffer } from '../schedule/framebuffer.js';
import { type ImageRequest, Outage, type Scheduler, type Watch } from '../schedule/scheduler.js';
import type { Address } from './address.js';
import { type Diagnosis, diagnose, isFull } from './faults.js';
import { probeWriting } from './fitness.js';
import { Ledger } from './ledger.js';
import { ANSWER_MILLISECONDS, Link } from './link.js';
import { type Block, decodeResult, type Result } from './messages.js';
import { Roster } from './roster.js';
import { QUEUE, Session } from './session.js';

/** A poll waits for a fraction of the estimated time left: seldom while there is much to do, and often near the end. */
const POLL = { fraction: 0.2, firstMilliseconds: 30, leastMilliseconds: 8, mostMilliseconds: 250 };
const CHECK_MILLISECONDS = 500;
const RENEWAL_MILLISECONDS = 2000;
const CLOSING_MILLISECONDS = 2000;
/** How long to wait for a Redis that has never answered. */
const FIRST_WAIT_SECONDS = 15;
/** How many sessions in a row Redis may lose, with no result between them and no break in the connection. */
const MOST_LOSSES = 3;
const LOSING_KEYS: Diagnosis = {
  fault: 'keeps losing the keys of the job',
  remedy: 'Set its maxmemory-policy to noeviction, and give it enough memory for the files of the scene.',
};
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
  /** Why the session can no longer be trusted: a command failed, or Redis dropped some of its keys. */
  loss?: 'error' | 'keys';
}

export class Farm implements Scheduler {
  private readonly link: Link;
  private readonly roster: Roster;
  private readonly renewal = setInterval(() => this.renew(), RENEWAL_MILLISECONDS);
  private current: OpenSession | undefined;
  /** The latest exchange with Redis, which an abort does not wait for. */
  private exchange: Promise<unknown> = Promise.resolve();
  private images = 0;
  private lastCheck = 0;
  private emptyChecks = 0;
  private losses = 0;

  constructor(address: Address, logger: Logger) {
    const options = { enableOfflineQueue: false, maxRetriesPerRequest: 0, commandTimeout: ANSWER_MILLISECONDS };
    this.link = new Link(address, logger.warn, options, FIRST_WAIT_SECONDS);
    this.roster = new Roster(address.template, logger);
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
    const order = { plan: hashOf(bundle.text), clock: scene.clock, frame: settings, layers: [...layers] };
    const ledger = new Ledger(`${this.images++}`, order, framebuffer);
    await unlessAborted(this.exchange, signal);
    onStart();
    const progressAt = progressSince(performance.now(), framebuffer.fraction);
    while (framebuffer.fraction < 1) {
      this.checkLink();
      const exchange = this.link.isUp ? this.exchangeFor(ledger, bundle) : Promise.resolve([]);
      this.exchange = exchange.catch(() => {});
      const results = await unlessAborted(exchange, signal).catch((error: Error) => {
        if (signal?.aborted || error instanceof PermanentError) throw error;
        if (this.current) this.current.loss = 'error';
        // This job may be what fills Redis. Ending it at once spares the workers, and lets a batch go on.
        if (isFull(error)) throw this.link.errorFor(diagnose(error), error);
        this.link.report(error);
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
    const failure = this.link.takeFailure();
    if (failure) throw new Outage(failure);
  }

  private async renew(): Promise<void> {
    const { current, link } = this;
    try {
      if (current && link.isUp && !(await current.session.renew())) current.loss ??= 'keys';
    } catch (error) {
      link.report(error as Error);
    }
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
    if (this.current?.generation === generation) {
      if (!this.current.loss) return this.current;
      if (this.current.loss === 'keys' && ++this.losses === MOST_LOSSES) {
        this.losses = 0;
        throw new PermanentError(this.link.errorFor(LOSING_KEYS).message);
      }
    }
    this.emptyChecks = 0;
    ledger.recall();
    await this.closeSession();
    await Session.all(redis);
    const session = new Session(redis, randomUUID());
    await session.open(RELEASE.version);
    const queue = new Queue<Block>(QUEUE, {
      connection: redis,
      prefix: session.prefix,
      // BullMQ's check needs INFO, and the link has made its own.
      skipVersionCheck: true,
      streams: { events: { maxLen: BLOCKS_IN_FLIGHT.least } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    queue.on('error', (error) => this.link.report(error));
    this.current = { session, queue, generation, sentFiles: new Set() };
    return this.current;
  }

  private async sendFiles(
    { session, sentFiles }: OpenSession,
    { text, files }: SceneBundle,
    plan: string,
  ): Promise<void> {
    for (const { hash: expected, read } of [...files.values(), { hash: plan, read: () => Buffer.from(text) }]) {
      if (sentFiles.has(expected)) continue;
      await session.putFile(expected, readUnchanged(read, expected));
      sentFiles.add(expected);
    }
  }

  private async exchangeFor(ledger: Ledger, bundle: SceneBundle): Promise<Result[]> {
    const current = await this.ensureSession(ledger);
    const { session, queue } = current;
    await this.sendFiles(current, bundle, ledger.order.plan);
    const blocks = ledger.take(Math.max(BLOCKS_IN_FLIGHT.least, BLOCKS_IN_FLIGHT.perThread * this.roster.threads));
    if (blocks.length > 0) await queue.addBulk(blocks.map((data) => ({ name: 'block', data })));
    const results = (await session.takeResults(RESULTS_PER_POLL)).map(decodeResult);
    if (results.length > 0) {
      this.emptyChecks = 0;
      this.losses = 0;
    }
    if (performance.now() - this.lastCheck > CHECK_MILLISECONDS || (results.length > 0 && this.threads === 0)) {
      this.lastCheck = performance.now();
      // With a full queue nothing else is written, and a Redis that refuses the workers' writes would go unnoticed.
      await probeWriting(this.link.redis);
      this.roster.update(await session.presences());
      // BullMQ retries the blocks of a worker that dies. Two checks in a row that find an empty queue reveal blocks
      // that were lost in another way, or whose files were.
      this.emptyChecks = (await queue.getJobCountByTypes('waiting', 'active')) === 0 ? this.emptyChecks + 1 : 0;
      if (this.emptyChecks > 1) current.loss ??= 'keys';
    }
    this.link.reportSuccess();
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
