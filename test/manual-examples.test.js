import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { workspaceWith } from './helpers/commands.js';
import { commands, examples, programs } from './helpers/manual.js';
import { temporaryFolder } from './helpers/scenes.js';

/** Each test runs a dozen or more processes. */
const LONG = { timeout: 300_000 };

test('the example commands run', LONG, () => {
  const named = examples('yaml').flatMap((text) => (text.startsWith('# ') ? [[text.match(/\S+\.yaml/)[0], text]] : []));
  const { folder, run } = workspaceWith(Object.fromEntries(named));
  cpSync('scenes', join(folder, 'scenes'), { recursive: true });
  for (const name of ['before.png', 'after.png']) cpSync('renders/presets/xor.png', join(folder, name));
  // Servers and comparisons have tests of their own, and here only their flags are checked.
  const isQuick = (words) => !words.some((word) => /^(explore|worker|compare|--redis|--require)$/.test(word));
  const small = (words) => [
    '--width',
    '24',
    '--samples',
    '1',
    ...(words.includes('--frames') ? ['--frames', '2'] : []),
  ];
  for (const words of commands.filter(isQuick)) {
    const { status, stderr } = run(...words, '--quiet', ...(words[0] === 'render' ? small(words) : []));
    expect({ words, status, stderr }).toEqual({ words, status: 0, stderr: '' });
  }
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['pebbles.glsl', 'turntable.webp', 'table.npy', 'out']));
});

test('the example programs run, and raise no warning', LONG, () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/surflet'), 'junction');
  cpSync('scenes', join(folder, 'scenes'), { recursive: true });
  // The farm's example runs with the farm's tests, which have a Redis.
  const options = { cwd: folder, encoding: 'utf8', env: { ...process.env, SURFLET_REDIS_URL: '' } };
  for (const program of programs) {
    const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program], options);
    expect({ program, status, stderr }).toEqual({ program, status: 0, stderr: '' });
  }
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['starter.png', 'table.npy', 'spin.webp', 'comparison']));
});

test('the example programs compile under strict TypeScript, and mistakes do not', LONG, () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/surflet'), 'junction');
  symlinkSync(resolve('node_modules/@types'), join(folder, 'node_modules/@types'), 'junction');
  const mistakes = `import { createNoise, encodeImage, type SceneDescription, texture } from 'surflet';
    import { createNoise as inBrowser } from 'surflet/noise';
    const [image, given] = [await texture('xor'), process.argv[2]];
    [createNoise(given), createNoise('Simplex'), inBrowser(), encodeImage(image, given), encodeImage(image, 'image/png')];
    ${[
      "createNoise('simplx')",
      "inBrowser('simplx')",
      "inBrowser().fractal({ kind: 'rigid' })",
      "encodeImage(image, 'pgn')",
      'const scene: SceneDescription = { version: 3, objects: [] }',
    ]
      .map((line) => `// @ts-expect-error\n${line};`)
      .join('\n')}`;
  const files = [mistakes, ...programs.filter((program) => program.includes("from 'surflet"))].map((program, i) => {
    writeFileSync(join(folder, `${i}.mts`), program);
    return `${i}.mts`;
  });
  const flags = '--strict --noEmit --module nodenext --target es2023 --types node'.split(' ');
  const compiler = resolve('node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [compiler, ...flags, ...files], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
