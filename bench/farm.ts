/** A farm on this machine against local threads, and what it asks of Redis. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { Redis } from 'ioredis';
import { type Contest, OUTPUT, type Reading, ratio } from './contest.js';
import { missingRedis, renderPeerScene, SCENES, surflet, THREADS } from './processes.js';

/** Those of `blob`: 960 × 540 pixels at 32 samples, in tiles of 16 × 16. */
const TILES = Math.ceil(960 / 16) * Math.ceil(540 / 16);

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Redis's own counts since it started. Commands include those that BullMQ's scripts call. */
async function usageOf(redis: Redis): Promise<{ bytes: number; commands: number; seconds: number }> {
  const report = await redis.info();
  const total = (...keys: string[]): number =>
    keys.reduce((sum, key) => sum + Number(new RegExp(`^${key}:([\\d.]+)`, 'm').exec(report)?.[1]), 0);
  return {
    bytes: total('total_net_input_bytes', 'total_net_output_bytes'),
    commands: total('total_commands_processed'),
    seconds: total('used_cpu_sys', 'used_cpu_user'),
  };
}

/** The workers are already waiting, as on a real farm. They keep nothing of one job for the next but their warm code. */
async function renderOnFarm(): Promise<Reading> {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], { stdio: 'ignore' });
  const children: ChildProcess[] = [server];
  const redis = new Redis(url).on('error', () => {});
  try {
    await redis.ping();
    for (let i = 0; i < THREADS; i++) {
      const worker = spawn(process.execPath, ['bin/surflet.js', 'worker', '--redis', url, '--threads', '1']);
      children.push(worker);
      await once(worker.stderr, 'data');
    }
    const render = (): number =>
      surflet('render', `${SCENES}/blob.yaml`, '--redis', url, '-o', `${OUTPUT}/blob-farm.png`).seconds;
    const before = await usageOf(redis);
    const seconds = render();
    const after = await usageOf(redis);
    return {
      seconds,
      nextSeconds: render(),
      bytesPerTile: (after.bytes - before.bytes) / TILES,
      commandsPerTile: (after.commands - before.commands) / TILES,
      redisSeconds: after.seconds - before.seconds,
    };
  } finally {
    redis.disconnect();
    await Promise.all(children.map((child) => child.kill('SIGKILL') && once(child, 'exit')));
  }
}

export const FARM: Contest = {
  name: 'farm',
  missing: missingRedis,
  sides: { local: () => renderPeerScene('blob', 'blob-surflet.png'), farm: renderOnFarm },
  figures: [
    ratio('time on two one-thread workers over two threads', 'seconds', { atMost: 1.15 }),
    {
      label: 'the same for their next job',
      unit: '×',
      of: (local, farm) => farm.nextSeconds / local.seconds,
      atMost: 1.15,
    },
    { label: 'through Redis for each tile', unit: ' bytes', of: (_, farm) => farm.bytesPerTile },
    { label: 'for each tile', unit: ' commands', of: (_, farm) => farm.commandsPerTile },
    {
      label: 'for each worker thread',
      unit: ' MB/s',
      of: (_, farm) => (farm.bytesPerTile * TILES) / (1e6 * THREADS * farm.seconds),
    },
    {
      label: "that would fill Redis's one core",
      unit: ' worker threads',
      of: (_, farm) => (THREADS * farm.seconds) / farm.redisSeconds,
    },
  ],
};
