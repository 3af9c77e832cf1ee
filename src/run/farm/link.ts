/**
 * A connection to Redis that reconnects by itself, and tells the user when it is lost or restored. Every error from
 * Redis is reported to it, and it decides which to ride out and which must end the work.
 */
import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { InputError } from '../../support/input-error.js';
import type { Address } from './address.js';
import { Connection } from './connection.js';
import { type Diagnosis, diagnose, isDisconnection, isLoading, isReplica, wordsOf } from './faults.js';
import { examine } from './fitness.js';

const RETRY_MILLISECONDS = 300;
const CONNECT_MILLISECONDS = 5000;
/** A server that owes an answer for this long counts as gone. */
export const ANSWER_MILLISECONDS = 30_000;
/** How long Redis may be unreachable. */
const OUTAGE_SECONDS = 600;
/** Errors that keep coming for `lasting` end the work. They have passed once Redis has worked for `calm` without one. */
const TROUBLE_MILLISECONDS = { lasting: 10_000, calm: 6000 };

export class Link {
  readonly redis: Connection;
  /** How many times the connection has been made. Redis may have lost anything between two connections. */
  generation = 0;
  /** Called each time that the link comes up. */
  onUp = (): void => {};
  private failure: Error | undefined;
  private downSince: number | undefined = performance.now();
  private trouble: { readonly first: number; latest: number } | undefined;
  private retry: NodeJS.Timeout | undefined;
  private hasComplained = false;
  private hasWarnedOfEviction = false;

  /** `firstWaitSeconds` is how long to wait for a Redis that has never answered. */
  constructor(
    readonly address: Address,
    private readonly tell: (message: string) => void,
    options: RedisOptions,
    private readonly firstWaitSeconds: number = OUTAGE_SECONDS,
  ) {
    const { host, port, db, username, password, isSecure } = address;
    this.redis = new Connection({
      ...{ host, port, db, username, password },
      tls: isSecure ? { servername: isIP(host) ? undefined : host } : undefined,
      retryStrategy: () => RETRY_MILLISECONDS,
      connectTimeout: CONNECT_MILLISECONDS,
      keepAlive: CONNECT_MILLISECONDS,
      socketTimeout: ANSWER_MILLISECONDS,
      disconnectTimeout: 0,
      // The check needs INFO, and `admit` does its job.
      enableReadyCheck: false,
      ...options,
    });
    this.redis.on('error', (error) => this.onError(error));
    this.redis.on('close', () => this.onClose());
    this.redis.on('ready', () => this.admit());
  }

  /** Whether Redis is connected, and has been found fit for a farm. */
  get isUp(): boolean {
    return this.redis.status === 'ready' && this.downSince === undefined;
  }

  /** The error that must end the work, if there is one. Later work on a link that is up gets a fresh try. */
  takeFailure(): Error | undefined {
    const { failure, downSince } = this;
    if (failure && this.isUp) {
      this.failure = undefined;
      this.trouble = undefined;
    }
    const limit = this.generation === 0 ? this.firstWaitSeconds : OUTAGE_SECONDS;
    if (failure || downSince === undefined || performance.now() - downSince < 1000 * limit) return failure;
    const remedy = 'Check that it runs, its address, and whether it needs rediss:// for TLS.';
    return new Error(`Redis at ${this.address.shown} could not be reached for ${limit} s. ${remedy}`);
  }

  /** Takes the error of any command. One that only says that the connection broke is left to the link's own events. */
  report(error: Error): void {
    if (isDisconnection(error) && !diagnose(error).isFinal) return;
    if (!isLoading(error)) this.reportTrouble(error);
    // After a failover, the same address leads to the new primary.
    if ((isReplica(error) || (isLoading(error) && this.isUp)) && this.redis.status === 'ready')
      this.redis.disconnect(true);
  }

  /** Takes an error that must not go on for long. Before the link has ever been up, there is no work to wait for. */
  reportTrouble(error: Error): void {
    const now = performance.now();
    const diagnosis = diagnose(error);
    const isNew = !this.trouble;
    this.trouble ??= { first: now, latest: now };
    this.trouble.latest = now;
    if (diagnosis.isFinal || this.generation === 0 || now - this.trouble.first > TROUBLE_MILLISECONDS.lasting)
      this.failure ??= this.errorFor(diagnosis, error);
    else if (isNew) this.tell(`Redis at ${this.address.shown} ${diagnosis.fault} (${wordsOf(error)}). Trying again.`);
  }

  reportSuccess(): void {
    if (this.trouble && performance.now() - this.trouble.latest > TROUBLE_MILLISECONDS.calm) this.trouble = undefined;
  }

  errorFor({ fault, remedy, isFinal }: Diagnosis, cause?: Error): Error {
    const message = `Redis at ${this.address.shown} ${fault}${cause ? ` (${wordsOf(cause)})` : ''}. ${remedy}`;
    return isFinal || this.generation === 0 ? new InputError(message) : new Error(message);
  }

  close(): void {
    this.hasComplained = true;
    clearTimeout(this.retry);
    this.redis.retire();
  }

  /** Brings the link up once the server on a new connection proves fit. */
  private async admit(): Promise<void> {
    const { redis, address } = this;
    try {
      const { unfit, eviction } = await examine(redis, address.db);
      if (unfit) this.failure = this.errorFor({ ...unfit, isFinal: true });
      else this.comeUp(eviction);
    } catch (error) {
      if (isLoading(error as Error)) this.complain('is loading its data');
      this.report(error as Error);
      clearTimeout(this.retry);
      if (redis.status === 'ready') this.retry = setTimeout(() => this.admit(), RETRY_MILLISECONDS).unref();
    }
  }

  private comeUp(eviction: string | undefined): void {
    const { shown } = this.address;
    // An examination that a disconnection held up can end beside that of the new connection.
    if (this.isUp) return;
    if (this.hasComplained) this.tell(`Redis at ${shown} is reachable now.`);
    if (eviction && !this.hasWarnedOfEviction) {
      this.tell(
        `Redis at ${shown} has the eviction policy ${eviction}, so it loses work when it is full. Set its maxmemory-policy to noeviction.`,
      );
      this.hasWarnedOfEviction = true;
    }
    this.failure = undefined;
    this.trouble = undefined;
    this.downSince = undefined;
    this.hasComplained = false;
    this.generation++;
    this.onUp();
  }

  private onError(error: NodeJS.ErrnoException): void {
    this.report(error);
    if (isDisconnection(error) && !this.failure) this.complain(`cannot be reached (${error.code || wordsOf(error)})`);
  }

  private onClose(): void {
    clearTimeout(this.retry);
    this.downSince ??= performance.now();
    if (!this.failure && !this.trouble) this.complain('closed the connection');
  }

  private complain(fault: string): void {
    if (!this.hasComplained) this.tell(`Redis at ${this.address.shown} ${fault}. Trying again.`);
    this.hasComplained = true;
  }
}
