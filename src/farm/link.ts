/** A connection to Redis that reconnects by itself, and tells the user when it is lost or restored. */
import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import { InputError } from '../support/input-error.js';
import type { Address } from './address.js';

const RETRY_MILLISECONDS = 300;
const CONNECT_MILLISECONDS = 5000;
const REFUSALS = /^(WRONGPASS|NOAUTH|NOPERM|DENIED|ERR (invalid password|DB index))/;
const CERTIFICATE_FAULTS = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;

export type Tell = (message: string) => void;

export class Link {
  readonly redis: Redis;
  /** The error to report once a retry cannot help, as with a wrong password. */
  refusal: InputError | undefined;
  /** How many times the connection has been made. Redis may have lost anything between two connections. */
  generation = 0;
  private downSince: number | undefined = performance.now();
  private hasComplained = false;

  constructor(
    readonly address: Address,
    private readonly tell: Tell,
    options: RedisOptions,
  ) {
    const { host, port, db, username, password, isSecure } = address;
    this.redis = new Redis({
      ...{ host, port, db, username, password },
      tls: isSecure ? { servername: isIP(host) ? undefined : host } : undefined,
      retryStrategy: () => RETRY_MILLISECONDS,
      connectTimeout: CONNECT_MILLISECONDS,
      keepAlive: CONNECT_MILLISECONDS,
      disconnectTimeout: 0,
      ...options,
    });
    this.redis.on('error', (error) => this.onError(error));
    this.redis.on('close', () => this.onClose());
    this.redis.on('ready', () => {
      if (this.hasComplained) tell(`Redis at ${address.shown} is reachable now.`);
      this.downSince = undefined;
      this.hasComplained = false;
      this.generation++;
    });
  }

  get isUp(): boolean {
    return this.redis.status === 'ready';
  }

  get secondsDown(): number {
    return this.downSince === undefined ? 0 : (performance.now() - this.downSince) / 1000;
  }

  close(): void {
    this.hasComplained = true;
    this.redis.disconnect();
  }

  private onError({ message, code = '' }: NodeJS.ErrnoException): void {
    const { shown } = this.address;
    if (REFUSALS.test(message)) {
      this.refusal = new InputError(
        `Redis at ${shown} refused the connection (${message.replace(/\.$/, '')}). Check the password, user and database in its address.`,
      );
    } else if (CERTIFICATE_FAULTS.test(code)) {
      this.refusal = new InputError(
        `the certificate of Redis at ${shown} is not trusted (${message}). Name its authority's in NODE_EXTRA_CA_CERTS.`,
      );
    } else this.complain(`cannot be reached (${code || message})`);
  }

  private onClose(): void {
    this.downSince ??= performance.now();
    if (!this.refusal) this.complain('closed the connection');
  }

  private complain(fault: string): void {
    if (!this.hasComplained) this.tell(`Redis at ${this.address.shown} ${fault}. Trying again.`);
    this.hasComplained = true;
  }
}
