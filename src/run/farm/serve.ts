/**
 * A worker: it joins each session that appears, and leaves when that ends. Between sessions, it keeps nothing in Redis.
 */
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Redis } from 'ioredis';
import { RELEASE } from '../../io/installation.js';
import { unlessAborted } from '../../support/abort.js';
import type { Address } from './address.js';
import { probeWriting } from './fitness.js';
import { Link } from './link.js';
import { Membership, type Workplace } from './membership.js';
import type { Presence } from './messages.js';
import { CHANGES, Session } from './session.js';

const HEARTBEAT_MILLISECONDS = 1000;
const LEAVING_MILLISECONDS = 2000;

/** A session that the worker knows of. It has no membership in one that it declined. */
interface Known {
  readonly session: Session;
  readonly membership?: Membership;
}

class FarmWorker {
  blocks = 0;
  private readonly id = randomUUID();
  private beat = 0;
  private readonly known = new Map<string, Known>();
  private isLeaving = false;

  constructor(
    private readonly link: Link,
    private readonly workplace: Workplace,
  ) {}

  /** Leaves the sessions that have ended, joins any new ones, and sends each a heartbeat. */
  async syncSessions(): Promise<void> {
    const sessions = await Session.all(this.link.redis);
    for (const [id, { session, membership }] of this.known) {
      if (sessions.has(id)) continue;
      this.known.delete(id);
      await membership?.stop();
      await session.sweep();
      this.workplace.note('A job has ended.');
    }
    // With no session there is no heartbeat, so this is how an idle worker learns that it could not work.
    if (sessions.size === 0) await probeWriting(this.link.redis);
    for (const [id, release] of sessions) {
      if (this.isLeaving) return;
      const known = this.known.get(id) ?? this.join(new Session(this.link.redis, id), release);
      this.known.set(id, known);
      known.membership?.consume();
      await this.announce(known.session, known.membership ? this.workplace.pool.threads : 0);
    }
  }

  /** Finishes the blocks in hand, and tells each session that the worker has left. */
  async leave(): Promise<void> {
    this.isLeaving = true;
    const leaving = [...this.known.values()].map(async ({ session, membership }) => {
      await membership?.finish();
      await this.announce(session, 0);
    });
    await Promise.all(leaving);
  }

  /** Drops all work at once. It waits for nothing, since Redis may never answer. */
  stop(): void {
    this.isLeaving = true;
    for (const { membership } of this.known.values()) void membership?.stop();
  }

  private announce(session: Session, threads: number): Promise<void> {
    const presence: Presence = { name: hostname(), release: RELEASE.version, threads, beat: this.beat++ };
    return session.putPresence(this.id, JSON.stringify(presence));
  }

  private join(session: Session, release: string): Known {
    const { note, warn } = this.workplace;
    if (release !== RELEASE.version) {
      warn(
        `declined a job from version ${release} of Surflet, because this is ${RELEASE.version}. Install the same on both.`,
      );
      return { session };
    }
    note('Joined a job.');
    return { session, membership: new Membership(session, this.link, this.workplace, () => this.blocks++) };
  }
}

/** Listens for changes of the sessions. That only saves waiting for the next heartbeat, so its errors do not matter. */
function listenForChanges(redis: Redis, onChange: () => void): Redis {
  const listener = redis.duplicate({ autoResubscribe: false });
  listener.on('ready', () => listener.subscribe(CHANGES).catch(() => {}));
  listener.on('message', onChange);
  listener.on('error', () => {});
  return listener;
}

/**
 * Serves until the signal is aborted, and gives the number of blocks that it rendered. It rejects if Redis has a fault
 * that lasts.
 */
export async function serve(address: Address, workplace: Workplace, signal: AbortSignal): Promise<number> {
  const { note, warn, pool } = workplace;
  const link = new Link(address, warn, { maxRetriesPerRequest: null });
  const worker = new FarmWorker(link, workplace);
  let wake = (): void => {};
  let listener: Redis | undefined;
  link.onUp = () => {
    if (!listener) note(`Ready for work from ${address.shown}, with threads: ${pool.threads}.`);
    listener ??= listenForChanges(link.redis, () => wake());
    wake();
  };
  const heartbeat = setInterval(() => wake(), HEARTBEAT_MILLISECONDS);
  let syncing: Promise<void> | undefined;
  const sync = async (): Promise<void> => {
    await worker.syncSessions().then(
      () => link.reportSuccess(),
      (error: Error) => link.report(error),
    );
    syncing = undefined;
  };
  try {
    while (!signal.aborted) {
      const failure = link.takeFailure();
      if (failure) throw failure;
      const woken = new Promise<void>((resolve) => {
        wake = resolve;
      });
      if (link.isUp) syncing ??= sync();
      // A command waits for as long as Redis is away, and the link must be checked meanwhile.
      const synced = syncing && unlessAborted(syncing, AbortSignal.timeout(HEARTBEAT_MILLISECONDS)).catch(() => {});
      await unlessAborted(Promise.all([synced, woken]), signal).catch(() => {});
    }
    if (link.isUp) await unlessAborted(worker.leave(), AbortSignal.timeout(LEAVING_MILLISECONDS)).catch(() => {});
    return worker.blocks;
  } finally {
    clearInterval(heartbeat);
    worker.stop();
    listener?.disconnect();
    link.close();
  }
}
