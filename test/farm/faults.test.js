import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { withoutPasswords } from '../../dist/cli/output.js';
import { createRenderer, loadScene } from '../../dist/index.js';
import { addressOf } from '../../dist/run/farm/address.js';
import { startCommand, until, workspaceWith } from '../helpers/commands.js';
import { redisTest, startRedis } from '../helpers/redis.js';

const FILES = {
  'scene.yaml': `version: 2
image: { width: 200, height: 150, samples: 16 }
objects: [{ shape: sphere, material: { color: 0.5 + 0.3 * noise(3 * p) } }]
`,
  'mesh.yaml': 'version: 2\nobjects: [{ shape: mesh, file: mesh.obj }]',
};
const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';
/** A job that outlasts any test. */
const ENDLESS = ['--width', '2000', '--samples', '1024'];
const [, STATED_RIGHTS] = /ACL SETUSER surflet on >\S+ (.*)/.exec(readFileSync('docs/long-jobs.md', 'utf8'));

const setUser = ({ client }, rules) => client.acl('SETUSER', 'ann', 'on', '>secret', ...rules.split(' '));
const asUser = ({ port }, db = 0) => `redis://ann:secret@127.0.0.1:${port}/${db}`;
const isBusy = async ({ client }) => (await client.keys('*:active')).length > 0;

function farmAt(url, files) {
  const workspace = workspaceWith({ ...FILES, ...files });
  return {
    ...workspace,
    worker: () => workspace.start('worker', '--threads', '1', '--redis', url),
    job: (...words) => workspace.start('render', 'scene.yaml', '-o', 'farm.pfm', '--redis', url, ...words),
    isAsLocal(...words) {
      workspace.run('render', 'scene.yaml', '-o', 'local.pfm', ...words);
      return workspace.read('farm.pfm').equals(workspace.read('local.pfm'));
    },
  };
}

async function expectEnd(command, statuses, message) {
  const status = await command.ended;
  expect(command.output).toMatch(new RegExp(`error: Redis at .*${message.source}`));
  expect(command.output).not.toMatch(/secret|\n\s+at /);
  expect([statuses].flat()).toContain(status);
}

redisTest.for([STATED_RIGHTS, '~* resetchannels +@all -@dangerous'])('the rights %s suffice', async (rights) => {
  const redis = await startRedis();
  await setUser(redis, rights);
  await redis.client.select(3);
  const farm = farmAt(asUser(redis, 3));
  const job = farm.job('--samples', '64');
  await job.says(new RegExp(`"surflet worker --redis redis://ann:PASSWORD@127.0.0.1:${redis.port}/3"`));
  // The blocks of a killed worker come back by a script that no other step runs.
  const killed = farm.worker();
  await until(() => isBusy(redis));
  await killed.stop('SIGKILL');
  const worker = farm.worker();
  expect([await job.ended, farm.isAsLocal('--samples', '64')]).toEqual([0, true]);
  await until(async () => (await redis.client.dbsize()) === 0);
  expect(await worker.stop('SIGTERM')).toBe(130);
  expect(job.output + worker.output).not.toMatch(/secret|NOPERM|error|Trying again/);
});

redisTest.for([
  ['denied scripts', { rights: '~* +@all -@scripting' }, /denied a command.*~surflet:\*/],
  ['denied keys', { rights: '~other:* +@all' }, /denied a command or a key/],
  ['a database out of range', { db: 99 }, /DB index.*Check the password, user and database/],
  ['a replica', { prepare: ({ client, otherPort }) => client.replicaof('127.0.0.1', otherPort) }, /replica.*primary/],
  ['no memory', { prepare: ({ client }) => client.config('SET', 'maxmemory', 1) }, /out of memory.*maxmemory/],
  ['a renamed command', { settings: ['--rename-command', 'EVAL', 'OTHER'] }, /lacks a command/],
  ['cluster mode', { isCluster: true, rights: '~* +@all' }, /cluster mode.*single server/],
  ['cluster mode and no INFO', { isCluster: true }, /cluster mode.*single server/],
  ['cluster mode and a database', { isCluster: true, db: 1 }, /cluster mode.*single server/],
])('a Redis with %s is refused at both ends', async ([, setting, message]) => {
  const { rights = STATED_RIGHTS, db, prepare, settings = [], isCluster } = setting;
  const redis = await startRedis({ isCluster, settingsFor: () => settings });
  await setUser(redis, rights);
  await prepare?.(redis);
  const farm = farmAt(asUser(redis, db));
  await Promise.all([farm.worker(), farm.job()].map((command) => expectEnd(command, 2, message)));
  expect(await redis.client.dbsize()).toBe(0);
});

redisTest('a Redis that is too old is refused at both ends', async () => {
  const redis = await startRedis();
  // A relay that changes the version in the answer to INFO.
  const relay = createServer((client) => {
    const server = connect(redis.port, '127.0.0.1');
    client.pipe(server);
    server.on('data', (bytes) => client.write(`${bytes}`.replace(/redis_version:\d/, 'redis_version:4')));
    for (const socket of [client, server]) socket.on('error', () => {});
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void relay.close());
  await once(relay, 'listening');
  const farm = farmAt(`redis://127.0.0.1:${relay.address().port}`);
  await Promise.all([farm.worker(), farm.job()].map((command) => expectEnd(command, 2, /version 4.*5.0 or later/)));
});

redisTest.for([
  ['a right is taken away', (redis) => setUser(redis, '-@scripting'), 2, /denied a command/],
  [
    'the password changes',
    async ({ client }) => {
      await client.acl('SETUSER', 'ann', 'resetpass', '>other');
      await client.client('KILL', 'USER', 'ann');
    },
    2,
    /refused the connection/,
  ],
  ['Redis becomes a replica', ({ client, otherPort }) => client.replicaof('127.0.0.1', otherPort), 1, /replica/],
  ['Redis fills up', ({ client }) => client.config('SET', 'maxmemory', 1), 1, /out of memory/],
  ['an unforeseen error lasts', ({ client }) => client.config('SET', 'min-replicas-to-write', 1), 1, /NOREPLICAS/],
])('both ends stop if %s midway', async ([, mishap, status, message]) => {
  const redis = await startRedis();
  await setUser(redis, STATED_RIGHTS);
  const farm = farmAt(asUser(redis));
  const commands = [farm.worker(), farm.job(...ENDLESS)];
  await until(() => isBusy(redis));
  await mishap(redis);
  await Promise.all(commands.map((command) => expectEnd(command, status, message)));
});

redisTest.for(['-bzpopmin', '-hget', '-rpoplpush', '-xadd'])(
  'a worker with %s stops, and the job goes on with another',
  async (denial) => {
    const redis = await startRedis();
    await setUser(redis, `${STATED_RIGHTS} ${denial}`);
    const farm = farmAt(redis.url);
    // BullMQ blocks only on an empty queue, so the job has several frames.
    const job = farm.job('--width', '40', '--frames', denial === '-bzpopmin' ? '100' : '1');
    await expectEnd(farmAt(asUser(redis)).worker(), 2, /denied a command/);
    farm.worker();
    expect(await job.ended).toBe(0);
  },
);

redisTest('a worker stops if the password has changed when a job comes', async () => {
  const redis = await startRedis();
  await setUser(redis, STATED_RIGHTS);
  const worker = farmAt(asUser(redis)).worker();
  await worker.says(/Ready/);
  await redis.client.acl('SETUSER', 'ann', 'resetpass', '>other');
  farmAt(redis.url).job();
  await expectEnd(worker, 2, /refused the connection/);
});

redisTest('a failover and a restart that loads its data slowly are ridden out, with no right to INFO', async () => {
  const user = ['--user', 'ann', 'on', '>secret', ...STATED_RIGHTS.split(' ')];
  const redis = await startRedis({ settingsFor: () => user });
  const farm = farmAt(asUser(redis));
  const words = ['--samples', '1024'];
  const commands = [farm.worker(), farm.job(...words)];
  await until(() => isBusy(redis));
  await redis.client.replicaof('127.0.0.1', redis.otherPort);
  await Promise.all(commands.map((command) => command.says(/read-only replica.*Trying again/)));
  await redis.client.replicaof('NO', 'ONE');
  await redis.client.eval("for i = 1, 2000 do redis.call('SET', i, string.rep(i, 20)) end", 0);
  await redis.client.save();
  await redis.kill();
  await redis.start('--key-load-delay', 1000, '--loading-process-events-interval-bytes', 1024);
  expect([await commands[1].ended, farm.isAsLocal(...words)]).toEqual([0, true]);
  expect(await commands[0].stop('SIGTERM')).toBe(130);
});

redisTest('an eviction policy is warned of, and ends a job whose keys it drops', async () => {
  const redis = await startRedis({ settingsFor: () => ['--maxmemory', '16mb', '--maxmemory-policy', 'allkeys-lru'] });
  const farm = farmAt(redis.url, { 'mesh.obj': TRIANGLE + '# padding\n'.repeat(3_000_000) });
  const worker = farm.worker();
  await expectEnd(farm.start('render', 'mesh.yaml', '--redis', redis.url), 1, /(noeviction|out of memory)/);
  const small = farm.job();
  expect([await small.ended, farm.isAsLocal()]).toEqual([0, true]);
  for (const { output } of [worker, small]) expect(output).toMatch(/warning: .*allkeys-lru.*noeviction/);
});

redisTest('a job ends if its files keep vanishing', async () => {
  const redis = await startRedis();
  const farm = farmAt(redis.url);
  farm.worker();
  const job = farm.job(...ENDLESS);
  const dropFiles = "for _, key in ipairs(redis.call('KEYS', '*:files')) do redis.call('DEL', key) end";
  const dropping = setInterval(() => redis.client.eval(dropFiles, 0).catch(() => {}), 1);
  onTestFinished(() => clearInterval(dropping));
  await expectEnd(job, 1, /keeps losing the keys.*noeviction/);
});

redisTest('a kept renderer works again once its rights are mended', async () => {
  const redis = await startRedis();
  await setUser(redis, `${STATED_RIGHTS} -hset`);
  farmAt(redis.url).worker();
  const renderer = createRenderer({ redis: asUser(redis) });
  onTestFinished(() => renderer.close());
  const scene = await loadScene({ objects: [], image: { width: 8 } });
  await expect(renderer.render(scene)).rejects.toThrow(/denied a command/);
  await setUser(redis, '+hset');
  expect((await renderer.render(scene)).width).toBe(8);
});

redisTest.for(['works', 'is gone', 'is frozen'])('SIGTERM ends a busy worker while Redis %s', async (state) => {
  const redis = await startRedis();
  const farm = farmAt(redis.url);
  const worker = farm.worker();
  // A program must end by itself, with no help from the command line's last resort.
  const program = `import { joinFarm } from ${JSON.stringify(resolve('dist/index.js'))};
    const leave = new AbortController();
    process.on('SIGTERM', () => leave.abort());
    await joinFarm({ redis: '${redis.url}', threads: 1, signal: leave.signal, onNote: console.log });`;
  const library = startCommand(['-e', program], {}, '--input-type=module');
  farm.job(...ENDLESS);
  await Promise.all([worker, library].map((command) => command.says(/Joined/)));
  await until(() => isBusy(redis));
  if (state === 'is gone') await redis.kill();
  if (state === 'is frozen') redis.freeze();
  expect(await Promise.all([worker.stop('SIGTERM'), library.stop('SIGTERM')])).toEqual([130, 0]);
});

test('a signal ends the process in the middle of unguarded work', async () => {
  const program = `import { writeSync } from 'node:fs';
    import { interruptible, unguarded } from ${JSON.stringify(resolve('dist/cli/interrupt.js'))};
    await interruptible(() => unguarded(async () => { writeSync(1, 'busy'); for (;;); }));`;
  const command = startCommand(['-e', program], {}, '--input-type=module');
  await command.says(/busy/);
  expect(await command.stop('SIGTERM')).toBe('SIGTERM');
});

test.each([
  ['redis://farm/0', 'redis://farm:6379'],
  ['rediss://a%40b:p@ss@[::1]:7/3', 'rediss://a%40b:PASSWORD@[::1]:7/3'],
  ['redis://secret@farm/12', 'redis://:PASSWORD@farm:6379/12'],
  ['redis://ann:@farm', 'redis://ann:@farm:6379'],
])('the hint for %s is %s, and leads to the same place', (url, hint) => {
  const address = addressOf(url);
  expect(withoutPasswords(address.template)).toBe(hint);
  expect(addressOf(hint.replace('PASSWORD', address.password))).toEqual(address);
});
