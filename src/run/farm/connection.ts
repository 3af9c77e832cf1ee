import { Redis, type RedisOptions } from 'ioredis';

/**
 * A client that can be closed for good. BullMQ duplicates a client for its blocking commands, and may reconnect that one
 * after it has been closed, which would keep the process alive.
 */
export class Connection extends Redis {
  /** The only way to reach the duplicate that BullMQ has just made. */
  latestDuplicate: Connection | undefined;
  /** Declared only, because the base class connects before any field is set. */
  declare private isRetired?: boolean;

  constructor(options: RedisOptions) {
    super({ ...options, replyMapping: 'legacy' });
  }

  override connect(): Promise<void> {
    return this.isRetired ? Promise.reject(new Error('Connection is closed.')) : super.connect();
  }

  override duplicate = ((changes?: Partial<RedisOptions>): Redis => {
    this.latestDuplicate = new Connection({ ...this.options, ...changes });
    return this.latestDuplicate;
  }) as Redis['duplicate'];

  retire(): void {
    this.isRetired = true;
    // ioredis prints an error that has no listener.
    this.on('error', () => {});
    this.disconnect();
  }
}
