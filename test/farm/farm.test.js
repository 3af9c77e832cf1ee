import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { createRenderer, joinFarm, loadScene, render } from '../../dist/index.js';
import { encodeNpy } from '../../dist/noise/tables/npy.js';
import { addressOf } from '../../dist/run/farm/address.js';
import { sceneFromManifest } from '../../dist/scene/load.js';
import { startCommand, until, workspaceWith } from '../helpers/commands.js';
import { EVERY_MEDIUM } from '../helpers/media.js';
import { CUBE, objOf } from '../helpers/meshes.js';
import { seededRandom } from '../helpers/numbers.js';
import { redisTest, startRedis } from '../helpers/redis.js';
import { temporaryFolder } from '../helpers/scenes.js';

const random = seededRandom(1);
const FILES = {
  'scene.yaml': `image: { width: 300, height: 200, samples: 16 }
background: { image: sky.hdr }
objects:
  - { shape: mesh, file: cube.obj, rotate: [0, 20 + 90 * time, 0], material: { color: 0.5 + 0.3 * noise(3 * p) } }
`,
  // Far larger than all else that travels, so that sending it twice would show.
  'cube.obj': objOf(CUBE) + '# padding\n'.repeat(800_000),
  'sky.hdr': readFileSync('test/data/skies/packed.hdr'),
  'recipe.yaml': '{ preset: stabilized, table: table.npy }',
  'table.npy': encodeNpy({ shape: [4, 4, 4], values: new Float64Array(64).map(() => random(-0.5, 0.5)) }),
};
const RENDER = ['render', 'scene.yaml', '--noise', 'recipe.yaml'];

/** In an empty folder, so that it shares no file with the command. */
const startWorker = (words, { env, binary } = {}) =>
  startCommand(
    ['worker', '--threads', '1', ...words],
    { cwd: temporaryFolder(), env: { ...process.env, ...env } },
    binary,
  );

const isBusy = async ({ client }) => (await client.keys('*:active')).length > 0;
const isEmpty = async ({ client }) => (await client.dbsize()) === 0;

redisTest('an animation has the floats of a local one, sends each file once, and leaves nothing', async () => {
  const [redis, { run, start, read }] = [await startRedis({ password: 'p@ss/w#rd' }), workspaceWith(FILES)];
  const workers = [startWorker(['--redis', redis.url]), startWorker([], { env: { SURFLET_REDIS_URL: redis.url } })];
  await Promise.all(workers.map((worker) => worker.says(/Ready/)));
  const words = [...RENDER, '--frames', '3', '--aov', 'depth', '--crop', '20,10,250,150'];
  const command = start(...words, '-o', 'farm.pfm', '--redis', redis.url, '--json');
  expect([await command.ended, run(...words, '-o', 'local.pfm').status]).toEqual([0, 0]);
  for (const name of ['0000', '0002', '0002.depth'])
    expect(read(`farm-${name}.pfm`).equals(read(`local-${name}.pfm`))).toBe(true);
  expect(read('farm-0000.pfm').equals(read('farm-0002.pfm'))).toBe(false);
  await until(() => isEmpty(redis));
  const traffic = await redis.client.info('stats');
  const copies = (way) =>
    Math.floor(Number(new RegExp(`total_net_${way}_bytes:(\\d+)`).exec(traffic)[1]) / FILES['cube.obj'].length);
  expect([copies('input'), copies('output') <= 2]).toEqual([1, true]);
  expect(await Promise.all(workers.map((worker) => worker.stop('SIGINT')))).toEqual([130, 130]);
  expect([command, ...workers].map(({ output }) => output).join()).not.toMatch(/w#rd|warning|error/);
});

redisTest('a denoised, adaptive crop has the floats of a local one', async () => {
  const [redis, { run, start, read }] = [await startRedis(), workspaceWith(FILES)];
  await startWorker(['--redis', redis.url]).says(/Ready/);
  const words = [...RENDER, '--denoise', '--samples', '40', '--set', 'image.tolerance=0.03', '--crop', '120,70,60,50'];
  expect([
    await start(...words, '-o', 'farm.pfm', '--redis', redis.url).ended,
    run(...words, '-o', 'local.pfm').status,
  ]).toEqual([0, 0]);
  expect(read('farm.pfm').equals(read('local.pfm'))).toBe(true);
});

redisTest('sampled surfaces have the floats of a local render', async () => {
  const scene = `image: { width: 240, height: 160, samples: 8 }
objects: [{ shape: sphere, displace: "0.2 * fbm(2 * p, 5)" }, { shape: plane, translate: [0, -1.3, 0], displace: "0.2 * fbm(p, 4)" }]`;
  const [redis, { run, start, read }] = [await startRedis(), workspaceWith({ 'scene.yaml': scene })];
  await Promise.all([0, 1].map(() => startWorker(['--redis', redis.url]).says(/Ready/)));
  expect(await start('render', 'scene.yaml', '-o', 'farm.pfm', '--redis', redis.url).ended).toBe(0);
  expect(run('render', 'scene.yaml', '-o', 'local.pfm').stderr).toMatch(/100%, [\d,]+ cells sampled/);
  expect(read('farm.pfm').equals(read('local.pfm'))).toBe(true);
});

redisTest('mean normals have the floats of a local render', async () => {
  const [redis, { run, start, read }] = [await startRedis(), workspaceWith({ ...FILES, 'cube.obj': objOf(CUBE) })];
  const worker = startWorker(['--redis', redis.url]);
  const words = ['render', 'scene.yaml', '--set', 'version=2', '--samples', '2'];
  expect(await start(...words, '-o', 'farm.pfm', '--redis', redis.url).ended).toBe(0);
  run(...words, '-o', 'local.pfm');
  expect(read('farm.pfm').equals(read('local.pfm'))).toBe(true);
  await worker.stop('SIGINT');
});

redisTest('a render survives no worker, a killed worker and a restart of Redis, with the same floats', async () => {
  const [redis, { run, start, read }] = [await startRedis(), workspaceWith(FILES)];
  const words = [...RENDER, '--samples', '64'];
  run(...words, '-o', 'local.pfm');
  for (const mishap of ['worker', 'redis']) {
    const command = start(...words, '-o', `${mishap}.pfm`, '--redis', redis.url);
    if (mishap === 'worker') await command.says(/no worker is answering/);
    let worker = startWorker(['--redis', redis.url]);
    await until(() => isBusy(redis));
    if (mishap === 'worker') {
      await worker.stop('SIGKILL');
      worker = startWorker(['--redis', redis.url]);
    } else {
      await redis.kill();
      await command.says(/Redis at .* Trying again/);
      await redis.start();
    }
    expect([await command.ended, read(`${mishap}.pfm`).equals(read('local.pfm'))]).toEqual([0, true]);
    await until(() => isEmpty(redis));
    await worker.stop('SIGKILL');
  }
});

redisTest('a worker of another version declines, and a cancelled job leaves nothing', async () => {
  const [redis, { start }, other] = [await startRedis(), workspaceWith(FILES), temporaryFolder()];
  for (const folder of ['bin', 'dist']) cpSync(folder, join(other, folder), { recursive: true });
  symlinkSync(resolve('node_modules'), join(other, 'node_modules'), 'junction');
  writeFileSync(
    join(other, 'package.json'),
    JSON.stringify({ type: 'module', version: '99.0.0', description: 'Surflet' }),
  );
  const worker = startWorker(['--redis', redis.url], { binary: join(other, 'bin/surflet.js') });
  const command = start(...RENDER, '--redis', redis.url);
  await Promise.all([
    worker.says(/declined a job from version .* this is 99.0.0/),
    command.says(/declined the job: it has version 99.0.0/),
  ]);
  expect([await isBusy(redis), await isEmpty(redis)]).toEqual([false, false]);
  expect([await command.stop('SIGINT'), await isEmpty(redis)]).toEqual([130, true]);
});

redisTest(
  'a comparison runs over TLS, and a wrong password or certificate is refused without the password',
  async () => {
    const { folder, run, read } = workspaceWith();
    const [key, certificate] = ['key.pem', 'certificate.pem'].map((name) => join(folder, name));
    const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', certificate, ...subject],
      { stdio: 'ignore' },
    );
    const settingsFor = (port) => [
      '--tls-port',
      port,
      '--tls-cert-file',
      certificate,
      '--tls-key-file',
      key,
      '--tls-auth-clients',
      'no',
    ];
    const redis = await startRedis({ password: 'secret', settingsFor });
    const [url, env] = [`rediss://:secret@127.0.0.1:${redis.otherPort}`, { NODE_EXTRA_CA_CERTS: certificate }];
    const words = ['compare', '--noise', 'improved', '--width', '48'];
    startWorker(['--redis', url], { env });
    const command = startCommand([...words, '-o', 'farm', '--redis', url], {
      cwd: folder,
      env: { ...process.env, ...env },
    });
    expect([run(...words, '-o', 'local').status, await command.ended]).toEqual([0, 0]);
    const [picture] = readdirSync(join(folder, 'local/cells'));
    expect(read(`farm/cells/${picture}`).equals(read(`local/cells/${picture}`))).toBe(true);

    for (const [wrong, message] of [
      [['render', resolve('scenes/starter.yaml'), '--redis', url], /certificate/],
      [['worker', '--redis', `redis://:secret2@127.0.0.1:${redis.port}`], /refused the connection/],
      [['worker', `--reddis=${url}`], /unknown option/],
    ]) {
      const { status, stdout, stderr } = run(...wrong, '--json');
      expect([status, stderr, `${stdout}${stderr}`.includes('secret')]).toEqual([
        2,
        expect.stringMatching(message),
        false,
      ]);
    }
  },
);

test.each([
  ['redis://farm', { host: 'farm', port: 6379, db: 0, isSecure: false, password: undefined }],
  [' REDISS://me:a%40b@[::1]:7/3 ', { host: '::1', port: 7, db: 3, isSecure: true, username: 'me', password: 'a@b' }],
  ['redis://:100%@:/x@farm:1', { shown: 'redis://farm:1', username: undefined, password: '100%@:/x' }],
])('the address %s is understood', (url, expected) => expect(addressOf(url)).toMatchObject(expected));

test.each([
  { objects: [{ shape: 'mesh', file: 'PATH' }] },
  { objects: [], background: { image: 'PATH' } },
  { objects: [], noise: { preset: 'stabilized', table: 'PATH' } },
])('a worker does not read the path in %j', async (scene) => {
  const path = join(workspaceWith(FILES).folder, 'cube.obj');
  const data = JSON.parse(JSON.stringify(scene).replace('"PATH"', JSON.stringify(path)));
  await expect(sceneFromManifest({ data, files: {} }, new Map(), new Map())).rejects.toThrow(
    /did not come with the scene/,
  );
});

redisTest('a program can be a worker and a client, with a scene that is only data', async () => {
  const redis = await startRedis();
  const leave = new AbortController();
  const working = joinFarm({ redis: redis.url, threads: 1, signal: leave.signal });
  const farm = createRenderer({ redis: redis.url });
  const objects = [2.5, 3.5].map((size) => ({
    shape: 'torus',
    tube: 1 / size,
    material: { color: `abs(noise(${size} * p))` },
  }));
  const scene = await loadScene({ version: 2, image: { width: 40, samples: 4 }, objects });
  try {
    for (const seed of [1, 2])
      expect((await farm.render(scene, { seed })).pixels).toEqual((await render(scene, { seed })).pixels);
    await expect(farm.render(scene, { stats: true })).rejects.toThrow(/a farm keeps no stats/);
  } finally {
    await farm.close();
    leave.abort();
  }
  expect((await working).blocks).toBe(2);
});

redisTest("the manual's program for the farm runs, and ends by itself", async () => {
  const redis = await startRedis();
  const program = readFileSync('docs/library.md', 'utf8')
    .split(/```(?:js)?/)
    .find((part) => part.includes('joinFarm({'));
  const options = { encoding: 'utf8', timeout: 60_000, env: { ...process.env, SURFLET_REDIS_URL: redis.url } };
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', program], options)).toBe(
    '1 blocks made 64 × 36 pixels\n',
  );
});

redisTest('media have the floats of a local render', async () => {
  const [redis, { run, start, read }] = [await startRedis(), workspaceWith({ 'media.yaml': EVERY_MEDIUM })];
  await startWorker(['--redis', redis.url]).says(/Ready/);
  const words = ['render', 'media.yaml', '--width', '150'];
  expect([
    await start(...words, '-o', 'farm.pfm', '--redis', redis.url).ended,
    run(...words, '-o', 'local.pfm').status,
  ]).toEqual([0, 0]);
  expect(read('farm.pfm').equals(read('local.pfm'))).toBe(true);
});
