/**
 * What one run of a command keeps in Redis. All of it is under one prefix, and lives by a lease that the command
 * renews. When the lease expires, whoever notices first removes the other keys.
 */
import type { Redis } from 'ioredis';
import { hashOf } from '../../io/hash.js';
import { isDenial } from './faults.js';

const SESSIONS = 'surflet:sessions';
/** A pub/sub channel. A message on it says only that the set of sessions has changed. */
export const CHANGES = 'surflet:changes';
export const QUEUE = 'blocks';

const LEASE_MILLISECONDS = 20_000;
/** Files are stored in parts of this size, so that no one command holds Redis up for long. */
const PART_BYTES = 2 ** 22;

/**
 * A Lua script that writes only while the lease exists, so that a late write cannot bring back a session that has
 * ended.
 */
const IF_LEASED = `if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
redis.call(ARGV[1], KEYS[2], unpack(ARGV, 2)) return 1`;

export class Session {
  readonly prefix: string;

  constructor(
    private readonly redis: Redis,
    readonly id: string,
  ) {
    this.prefix = `surflet:${id}`;
  }

  /** The id of each live session, with the release that it needs. Expired sessions are removed. */
  static async all(redis: Redis): Promise<Map<string, string>> {
    const live = new Map<string, string>();
    for (const id of await redis.smembers(SESSIONS)) {
      const session = new Session(redis, id);
      const release = await redis.get(session.key('lease'));
      if (release === null) await session.sweep();
      else live.set(id, release);
    }
    return live;
  }

  async open(release: string): Promise<void> {
    await this.redis.set(this.key('lease'), release, 'PX', LEASE_MILLISECONDS);
    await this.redis.sadd(SESSIONS, this.id);
    await this.announceChange();
  }

  /** Renews the lease, and returns false if it has already expired, or if workers can no longer find it. */
  async renew(): Promise<boolean> {
    const [leased] = await Promise.all(
      ['lease', 'files'].map((name) => this.redis.pexpire(this.key(name), LEASE_MILLISECONDS)),
    );
    return leased === 1 && (await this.redis.sismember(SESSIONS, this.id)) === 1;
  }

  async end(): Promise<void> {
    await this.redis.del(this.key('lease'));
    await this.announceChange();
    await this.sweep();
  }

  async sweep(): Promise<void> {
    for await (const keys of this.redis.scanStream({ match: `${this.prefix}:*`, count: 1000 })) {
      if (keys.length > 0) await this.redis.unlink(...keys);
    }
    await this.redis.srem(SESSIONS, this.id);
  }

  async putFile(hash: string, bytes: Buffer): Promise<void> {
    const parts = Math.ceil(bytes.length / PART_BYTES);
    for (let part = 0; part < parts; part++) {
      await this.redis.hset(
        this.key('files'),
        `${hash} ${part}`,
        bytes.subarray(part * PART_BYTES, (part + 1) * PART_BYTES),
      );
    }
    await this.redis.hset(this.key('files'), hash, parts);
  }

  /** The file with this hash, or undefined if Redis no longer has all of it. */
  async getFile(hash: string): Promise<Buffer | undefined> {
    const count = Number(await this.redis.hget(this.key('files'), hash));
    const parts: Buffer[] = [];
    for (let part = 0; part < count; part++)
      parts.push((await this.redis.hgetBuffer(this.key('files'), `${hash} ${part}`)) ?? Buffer.alloc(0));
    const bytes = Buffer.concat(parts);
    return hashOf(bytes) === hash ? bytes : undefined;
  }

  async putResult(result: Buffer): Promise<void> {
    await this.redis.eval(IF_LEASED, 2, this.key('lease'), this.key('results'), 'RPUSH', result);
  }

  /** Removes and returns up to `most` results. Only the session's owner calls this, so no result can be taken twice. */
  async takeResults(most: number): Promise<Buffer[]> {
    const results = await this.redis.lrangeBuffer(this.key('results'), 0, most - 1);
    if (results.length > 0) await this.redis.ltrim(this.key('results'), results.length, -1);
    return results;
  }

  async putPresence(worker: string, presence: string): Promise<void> {
    await this.redis.eval(IF_LEASED, 2, this.key('lease'), this.key('workers'), 'HSET', worker, presence);
  }

  presences(): Promise<Record<string, string>> {
    return this.redis.hgetall(this.key('workers'));
  }

  /** Workers also look at each heartbeat, so a user who may not use the channel does without it. */
  private async announceChange(): Promise<void> {
    await this.redis.publish(CHANGES, '').catch((error: Error) => {
      if (!isDenial(error)) throw error;
    });
  }

  private key(name: string): string {
    return `${this.prefix}:${name}`;
  }
}
