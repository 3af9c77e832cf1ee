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

/** A poll waits for a share of the time left: seldom while there is much to do, and often near the end. */
const POLL = { share: 0.2, firstMilliseconds: 30, leastMilliseconds: 8, mostMilliseconds: 250 };
const CHECK_MILLISECONDS = 500;
const RENEWAL_MILLISECONDS = 2000;
const COMMAND_MILLISECONDS = 30_000;
const CLOSING_MILLISECONDS = 2000;
/** How long Redis may be away: before it was ever reached, and after. */
const PATIENCE_SECONDS = { first: 15, later: 600 };
/** The queue holds only this much of a job, so that Redis's memory does not grow with it. */
const BLOCKS_OUT = { least: 64, perThread: 8 };
const RESULTS_PER_POLL = 256;

/** A fault that trying again would not mend. */
class Lasting extends Error {}

interface Lodging {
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
  private lodging: Lodging | undefined;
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
        if (signal?.aborted || error instanceof Lasting) throw error;
        if (/^(OOM|NOPERM|READONLY|MISCONF)/.test(error.message))
          throw new Error(`Redis refused the job: ${error.message}`);
        if (this.link.isUp && error.message !== lastFault) this.warn(`Redis failed (${error.message}). Trying again.`);
        lastFault = error.message;
        if (this.lodging) this.lodging.isLost = true;
        return [];
      });
      for (const result of results) ledger.accept(result);
      if (framebuffer.fraction < 1 && results.length < BLOCKS_OUT.least / 2)
        await pause(pollAfter(progressAt(framebuffer.fraction)), signal);
    }
    return ledger.nonFiniteVertices;
  }

  async close(): Promise<void> {
    clearInterval(this.renewal);
    const leaving = this.exchange.then(() => this.leave());
    // What cannot be removed now goes when its lease ends.
    await unlessAborted(leaving, AbortSignal.timeout(CLOSING_MILLISECONDS)).catch(() => {});
    this.link.close();
  }

  private checkLink(): void {
    const { refusal, secondsDown, generation, address } = this.link;
    if (refusal) throw new Outage(refusal);
    const patience = generation === 0 ? PATIENCE_SECONDS.first : PATIENCE_SECONDS.later;
    if (secondsDown > patience)
      throw new Outage(
        new Error(
          `Redis at ${address.shown} could not be reached for ${patience} s. Check that it runs, and its address.`,
        ),
      );
  }

  private async renew(): Promise<void> {
    const { lodging } = this;
    if (lodging && !(await lodging.session.renew())) lodging.isLost = true;
  }

  private async leave(): Promise<void> {
    await this.lodging?.queue.close();
    await this.lodging?.session.end();
    this.lodging = undefined;
  }

  /** After any break, what Redis holds cannot be trusted. So the session starts afresh, from what is still to do. */
  private async lodge(ledger: Ledger): Promise<Lodging> {
    const { redis, generation } = this.link;
    if (this.lodging && !this.lodging.isLost && this.lodging.generation === generation) return this.lodging;
    ledger.recall();
    await this.leave();
    await Session.all(redis);
    const session = new Session(redis, randomUUID());
    await session.open(RELEASE.version);
    const queue = new Queue<Block>(QUEUE, {
      connection: redis,
      prefix: session.prefix,
      streams: { events: { maxLen: BLOCKS_OUT.least } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    queue.on('error', () => {});
    this.lodging = { session, queue, generation, sentFiles: new Set(), isLost: false };
    return this.lodging;
  }

  private async sendFiles({ session, sentFiles }: Lodging, { hash, text, files }: SceneBundle): Promise<void> {
    for (const { hash: expected, read } of [...files.values(), { hash, read: () => Buffer.from(text) }]) {
      if (sentFiles.has(expected)) continue;
      await session.putFile(expected, unchanged(read, expected));
      sentFiles.add(expected);
    }
  }

  private async exchangeFor(ledger: Ledger, bundle: SceneBundle): Promise<Result[]> {
    const lodging = await this.lodge(ledger);
    const { session, queue } = lodging;
    await this.sendFiles(lodging, bundle);
    const blocks = ledger.take(Math.max(BLOCKS_OUT.least, BLOCKS_OUT.perThread * this.roster.threads));
    if (blocks.length > 0) await queue.addBulk(blocks.map((data) => ({ name: 'block', data })));
    const results = (await session.takeResults(RESULTS_PER_POLL)).map(decodeResult);
    if (results.length > 0) this.emptyChecks = 0;
    if (performance.now() - this.lastCheck > CHECK_MILLISECONDS || (results.length > 0 && this.threads === 0)) {
      this.lastCheck = performance.now();
      this.roster.update(await session.presences());
      // BullMQ retries the blocks of a worker that dies. This finds any that went astray in another way.
      this.emptyChecks = (await queue.getJobCountByTypes('waiting', 'active')) === 0 ? this.emptyChecks + 1 : 0;
      if (this.emptyChecks > 1) ledger.recall();
    }
    return results;
  }
}

function pollAfter({ secondsLeft }: Progress): number {
  if (secondsLeft === undefined) return POLL.firstMilliseconds;
  return Math.min(POLL.mostMilliseconds, Math.max(POLL.leastMilliseconds, 1000 * POLL.share * secondsLeft));
}

function unchanged(read: () => Buffer, hash: string): Buffer {
  try {
    const bytes = read();
    if (hashOf(bytes) === hash) return bytes;
  } catch {
    // A file that is gone has changed too.
  }
  throw new Lasting('one of the files of the scene has changed since it was read. Render it again.');
}
