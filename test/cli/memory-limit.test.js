import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { BINARY, workspaceWith } from '../helpers/commands.js';

const linuxTest = test.skipIf(process.platform !== 'linux');
const SCENE = `version: 2
image: { width: 16, samples: 1 }
objects: [{ shape: torus, rotate: [90 * time, 0, 0], material: { color: abs(noise(p)) } }]`;
const REMEDY = /virtual memory could not be reserved.*ulimit -v.*NODE_OPTIONS=([\w-]+)/;

function limitedTo(gigabytes) {
  const workspace = workspaceWith({ 'scene.yaml': SCENE });
  const node = (words, NODE_OPTIONS = '') =>
    spawnSync('sh', ['-c', `ulimit -v ${gigabytes * 2 ** 20} && exec "$@"`, 'sh', process.execPath, ...words], {
      cwd: workspace.folder,
      encoding: 'utf8',
      env: { ...process.env, NODE_OPTIONS },
    });
  return { ...workspace, node };
}

linuxTest.each([
  [8, 'render scene.yaml -o a.png'],
  [16, 'render scene.yaml -o a.exr'],
  [8, 'debug scene.yaml --pixel 1,1'],
  [8, 'texture simplex --size 64 --cells 4'],
  [8, 'analyze simplex --size 64 --cells 16'],
])('under %d GB, "%s" names a remedy that works', (gigabytes, command) => {
  const { node } = limitedTo(gigabytes);
  const words = [BINARY, ...command.split(' '), ...(command.startsWith('render') ? ['--threads', '2'] : [])];
  const { status, stderr } = node(words);
  expect([status, stderr]).toEqual([1, expect.stringMatching(REMEDY)]);
  expect(stderr).not.toMatch(/\n\s+at /);
  const remedied = node(words, REMEDY.exec(stderr)[1]);
  expect(remedied.status, remedied.stderr).toBe(0);
});

linuxTest.each([1, 2, 4, 12, 32])('under %d GB, an animation gets the one error', (gigabytes) => {
  const words = 'render scene.yaml -o a.webp --frames 60 --threads 2 --quiet'.split(' ');
  const { status, stderr } = limitedTo(gigabytes).node([BINARY, ...words]);
  expect([status, stderr.trim().split('\n').at(-1)]).toEqual([1, expect.stringMatching(REMEDY)]);
});

linuxTest('threads that do not fit are refused before they abort the process, and fewer work', () => {
  const { node } = limitedTo(8);
  const renderOn = (threads) =>
    node([BINARY, 'render', 'scene.yaml', '--threads', threads], '--disable-wasm-trap-handler');
  expect(renderOn('64')).toMatchObject({ status: 1, stderr: expect.stringMatching(/ulimit -v.*fewer threads/) });
  expect(renderOn('2').status).toBe(0);
});

linuxTest('the library throws errors with the remedy, and leaves the program running', () => {
  const program = `import * as surflet from ${JSON.stringify(resolve('dist/index.js'))};
    const image = { width: 1, height: 1, pixels: new Float32Array(3) };
    for (const action of [
      async () => surflet.render(await surflet.loadScene('scene.yaml'), { threads: 2 }),
      () => surflet.texture('simplex', { size: 16, cells: 1 }),
      () => surflet.encodeImage(image, 'exr'),
    ]) console.log(await action().then(() => 'done', (error) => error.message));`;
  const { node } = limitedTo(8);
  const linesWith = (options) => node(['--input-type=module', '-e', program], options).stdout.trim().split('\n');
  expect(linesWith()).toEqual([expect.stringMatching(REMEDY), expect.stringMatching(REMEDY), 'done']);
  expect(linesWith('--disable-wasm-trap-handler')).toEqual(Array(3).fill('done'));
});
