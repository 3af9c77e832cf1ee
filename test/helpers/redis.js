import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Redis } from 'ioredis';
import { onTestFinished, test } from 'vitest';
import { until } from './commands.js';
import { temporaryFolder } from './scenes.js';

const isSkipped = Boolean(spawnSync('redis-server', ['--version']).error) && !process.env.REQUIRE_REDIS;
if (isSkipped) process.stderr.write('Skipping the farm tests: install redis-server.\n');

export const redisTest = test.skipIf(isSkipped);

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A server of the test's own, which keeps nothing on disk. `settingsFor` may use a second free port. */
export async function startRedis({ password, isCluster, settingsFor = () => [] } = {}) {
  const [port, otherPort, folder] = [await freePort(), await freePort(), temporaryFolder()];
  const settings = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dir', folder, ...settingsFor(otherPort)];
  // A cluster's bus would take the port 10,000 above, which may not be free. Redis 7 can be given another.
  if (isCluster) settings.push('--cluster-enabled', 'yes', '--cluster-port', otherPort);
  const client = new Redis({ host: '127.0.0.1', port, password, retryStrategy: () => 20, maxRetriesPerRequest: null });
  client.on('error', () => {});
  let child;
  const server = {
    port,
    otherPort,
    client,
    url: `redis://${password ? `:${password}@` : ''}127.0.0.1:${port}`,
    async start(...further) {
      child = spawn(
        'redis-server',
        [...settings, ...(password ? ['--requirepass', password] : []), ...further].map(String),
        {
          stdio: 'ignore',
        },
      );
      await until(() => client.status === 'ready');
    },
    freeze: () => child.kill('SIGSTOP'),
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
      await until(() => client.status !== 'ready');
    },
  };
  onTestFinished(async () => {
    client.disconnect();
    await server.kill();
  });
  await server.start();
  return server;
}
