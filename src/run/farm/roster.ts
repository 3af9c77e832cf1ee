/** Tracks the workers of a session by their heartbeats, and tells the user whenever they change. */
import { RELEASE } from '../../io/installation.js';
import type { Logger } from '../../support/supervision.js';
import type { Presence } from './messages.js';

/**
 * Machines' clocks differ, so a worker counts as gone when its heartbeat has not changed for this long by the local
 * clock.
 */
const SILENCE_MILLISECONDS = 6000;
const FIRST_WAIT_MILLISECONDS = 1500;

export class Roster {
  /** The most threads that have worked at once. */
  mostThreads = 0;
  threads = 0;
  private readonly heard = new Map<string, { beat: number; time: number }>();
  private readonly start = performance.now();
  private hasSaidNone = false;

  constructor(
    private readonly place: string,
    private readonly logger: Logger,
  ) {}

  update(presences: Readonly<Record<string, string>>): void {
    const now = performance.now();
    const live = Object.entries(presences).flatMap(([id, text]) => {
      const { name, release, threads, beat }: Presence = JSON.parse(text);
      const earlier = this.heard.get(id);
      if (!earlier && release !== RELEASE.version) {
        this.logger.warn(
          `the worker on ${name} declined the job: it has version ${release} of Surflet, and this is ${RELEASE.version}. Install the same on both.`,
        );
      }
      const time = earlier?.beat === beat ? earlier.time : now;
      this.heard.set(id, { beat, time });
      return threads > 0 && now - time < SILENCE_MILLISECONDS ? [threads] : [];
    });
    const threads = live.reduce((total, own) => total + own, 0);
    if (threads > 0 && threads !== this.threads) this.logger.note(`workers: ${live.length}, with threads: ${threads}.`);
    if (threads === 0 && !this.hasSaidNone && now - this.start > FIRST_WAIT_MILLISECONDS) {
      this.logger.warn(
        `no worker is answering, so the job waits. Start one with "surflet worker --redis ${this.place}".`,
      );
      this.hasSaidNone = true;
    }
    this.hasSaidNone &&= threads === 0;
    this.threads = threads;
    this.mostThreads = Math.max(this.mostThreads, threads);
  }
}
