/** Every command, and the library, against files that are the user's. */
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { analyze, bake, diff, encodeImage, loadScene, render, renderToFiles, writeImage } from '../../dist/index.js';
import { encodeNpy } from '../../dist/noise/tables/npy.js';
import { BINARY, workspaceWith } from '../helpers/commands.js';
import { times } from '../helpers/numbers.js';
import { snapshotOf } from '../helpers/snapshot.js';

const posixTest = test.skipIf(process.platform === 'win32');

const SKY = await encodeImage({ width: 16, height: 8, pixels: new Float32Array(384).fill(0.5) }, 'png');
const TABLE = encodeNpy({ shape: [8, 8], values: Float64Array.from(times(64, (i) => Math.sin(i * i))) });
const sceneWith = (more = '') => `image: { width: 4, height: 4, samples: 1 }\nobjects: [{ shape: box }]\n${more}`;
const skyScene = (sky) => sceneWith(`background: { image: ${sky} }`);
const MATERIALS = 'materials: { glow: { color: 0.5, emission: 0.5 }, dull: { color: 0.3 } }';
const FILES = {
  'plain.yaml': sceneWith(MATERIALS),
  'sky.yaml': skyScene('sky.png'),
  'sky.png': SKY,
  'other.png': SKY,
  'including.yaml': sceneWith('include: [names.txt]'),
  'names.txt': MATERIALS,
  'recipe.yaml': 'preset: stabilized\ntable: table.bin',
  'table.bin': TABLE,
  'noise.mjs': 'export default (x, y, z) => Math.sin(x + y * z);',
  'model.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3',
};
const COMPARE = 'compare --noise xor --width 8 --samples 1';
const BAKE = 'bake plain.yaml --size 16 --triangles 12 --maps';

function workspace(files) {
  const space = workspaceWith({ ...FILES, ...files });
  const at = (name) => join(space.folder, name);
  const run = (command) => space.run(...command.split(' '));
  return {
    ...space,
    at,
    succeed: (command) => expect(run(command)).toMatchObject({ status: 0 }),
    link(name, target) {
      mkdirSync(dirname(at(name)), { recursive: true });
      symlinkSync(at(target), at(name));
    },
    refuse(command, file, reason) {
      const before = snapshotOf(space.folder);
      const { status, stderr } = run(command);
      expect([status, stderr]).toEqual([2, expect.stringContaining(`${join(file)}: ${reason}`)]);
      // A command reports its progress as soon as the work starts.
      expect(stderr).not.toMatch(/\n\s+at |%/);
      expect(snapshotOf(space.folder)).toEqual(before);
    },
  };
}

const IS_READ = 'the job reads this file';
const IS_THEIRS = 'this would be replaced';

// A third entry is the input to which the output is a link.
posixTest.each([
  ['render sky.yaml -o sky.png', 'sky.png'],
  ['render sky.yaml -o .', 'sky.png'],
  ['render sky.yaml', 'renders/sky.png', 'sky.png'],
  ['render sky.yaml -o a.png --aov depth', 'a.depth.png', 'sky.png'],
  ['render sky.yaml -o a#.png --frames 3', 'a2.png', 'sky.png'],
  ['render sky.yaml -o a.webp --frames 2', 'a.webp', 'sky.yaml'],
  ['render plain.yaml sky.yaml', 'renders/plain.png', 'sky.png'],
  ['render plain.yaml sky.yaml', 'renders/plain.png.checkpoint', 'sky.png'],
  ['texture recipe.yaml -o a.png', 'a.png', 'table.bin'],
  ['texture sky.yaml --material oak -o a.png', 'a.normal.png', 'sky.yaml'],
  ['texture plain.yaml --material dull --noise recipe.yaml -o a.png', 'a.color.png', 'recipe.yaml'],
  ['export including.yaml --material glow -o names.txt', 'names.txt'],
  ['export recipe.yaml -o a.glsl', 'a.glsl', 'table.bin'],
  ['export recipe.yaml -e noise(p.xy) -o a.glsl', 'a.glsl', 'recipe.yaml'],
  ['bake model.obj -o model.obj', 'model.obj'],
  ['bake sky.yaml --maps -o a.glb', 'a.orm.png', 'sky.png'],
  ['analyze sky.png --spectrum sky.png', 'sky.png'],
  ['analyze xor --on sky.yaml -o sky.png', 'sky.png'],
  ['analyze sky.yaml --material oak -o sky.png', 'sky.png'],
  ['analyze noise.mjs -o a.png', 'a.png', 'noise.mjs'],
  ['analyze recipe.yaml -o a.png', 'a.png', 'table.bin'],
  [`${COMPARE} sky.yaml`, 'renders/comparison/cells/001-sky-xor.png', 'sky.png'],
  ['compare --noise noise.mjs', 'renders/comparison/report.html', 'noise.mjs'],
  ['compare --noise recipe.yaml', 'renders/comparison/comparison.checkpoint', 'table.bin'],
  ['diff sky.png other.png -o a.png', 'a.png', 'other.png'],
])('%s does not replace its input, %s', (command, output, input) => {
  const { link, refuse } = workspace();
  if (input) link(output, input);
  refuse(command, output, IS_READ);
});

test.each([
  ['render plain.yaml -o out', 'out/plain.png'],
  ['render plain.yaml sky.yaml -o out', 'out/sky.png'],
  ['render plain.yaml -o a.exr --aov depth', 'a.depth.exr'],
  ['render plain.yaml -o a.jpg --frames 2', 'a-0001.jpg'],
  ['render plain.yaml -o a.webp --frames 2 --aov normal', 'a.normal.webp'],
  ['texture oak --size 8 -o a.png', 'a.height.png'],
  ['export granite', 'granite.glsl'],
  ['export wavelet -o a.glsl', 'a.table.bin'],
  [`${BAKE} --material glow -o a.glb`, 'a.emission.png'],
  [`${COMPARE} -o out`, 'out/report.html'],
  ['stabilize --size 8x8 --rounds 1', 'table.npy'],
])('%s replaces its own %s, but not once the user has changed it', (command, output) => {
  const { at, succeed, refuse } = workspace();
  succeed(command);
  succeed(command);
  appendFileSync(at(output), 'mine');
  refuse(command, output, IS_THEIRS);
});

test.each([
  ['render plain.yaml -o a.png', 'a.png.checkpoint'],
  ['render plain.yaml -o a.png --resume', 'a.png.checkpoint'],
  [`${COMPARE} -o out`, 'out/comparison.checkpoint'],
  [`${COMPARE} plain.yaml -o out`, 'out/cells/001-plain-xor.png'],
])("%s does not replace the user's %s", (command, output) => {
  workspace({ [output]: 'mine' }).refuse(command, output, IS_THEIRS);
});

posixTest("a link in renders does not make the user's file Surflet's", () => {
  const { link, refuse } = workspace();
  link('renders/xor.png', 'other.png');
  refuse('texture xor', 'renders/xor.png', IS_THEIRS);
});

test.each([
  ['render plain.yaml -o a.png', 'a.png'],
  ['render plain.yaml', 'renders/plain.png'],
  ['export granite -o granite.glsl', 'granite.glsl'],
])('%s replaces any %s, and leaves nothing else', (command, output) => {
  const { folder, succeed } = workspace({ [output]: 'mine' });
  const before = snapshotOf(folder);
  succeed(command);
  expect(snapshotOf(folder)).toEqual({ ...before, [output]: expect.not.stringMatching(/^mine$/) });
});

test.each([
  ['texture plain.yaml --size 8 -o a.png --material', 'glow', 'dull', 'a.emission.png'],
  ['texture plain.yaml --size 8 -o renders/a.png --material', 'glow', 'dull', 'renders/a.emission.png'],
  [`${BAKE} -o a.glb --material`, 'glow', 'dull', 'a.emission.png'],
  ['render plain.yaml -o a.png --aov', 'depth', 'normal', 'a.depth.png'],
  ['export -o a.glsl', 'wavelet', 'xor', 'a.table.bin'],
  ['compare plain.yaml --width 8 --noise', 'improved', 'xor', 'renders/comparison/cells/001-plain-improved.png'],
])('%s %s and then %s leaves no %s', (command, first, second, leftover) => {
  const { at, succeed } = workspace();
  succeed(`${command} ${first}`);
  expect(existsSync(at(leftover))).toBe(true);
  succeed(`${command} ${second}`);
  expect(existsSync(at(leftover))).toBe(false);
});

test("a batch does not remove a leftover that is another scene's sky", () => {
  const { at, succeed } = workspace({ 'sky.yaml': skyScene('out/plain.albedo.png') });
  succeed('render plain.yaml -o out --aov albedo --width 16 --height 8');
  succeed('render plain.yaml sky.yaml -o out');
  expect(existsSync(at('out/plain.albedo.png'))).toBe(true);
});

posixTest("a disk that fills between a material's maps leaves the earlier ones", () => {
  const { folder, succeed } = workspace();
  succeed('texture oak --size 8 -o a.png');
  const before = snapshotOf(folder);
  // A flat colour fits within the limit, and the normals of a bump do not.
  writeFileSync(join(folder, 'plain.yaml'), sceneWith('materials: { rough: { color: 0.5, bump: noise(30 * p) } }'));
  const words = 'texture plain.yaml --material rough --size 128 -o a.png'.split(' ');
  const { status, stderr } = spawnSync(
    'sh',
    ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, BINARY, ...words],
    {
      cwd: folder,
      encoding: 'utf8',
    },
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining('a.normal.png could not be written')]);
  expect(snapshotOf(folder)).toEqual({ ...before, 'plain.yaml': expect.any(String) });
});

test("watching refuses the scene whose output is another's sky, and renders the other", async () => {
  const { at, read, start } = workspace({ 'renders/plain.png': SKY, 'sky.yaml': skyScene('renders/plain.png') });
  const command = start('render', 'plain.yaml', 'sky.yaml', '--watch');
  await command.says(/Watching/);
  expect(command.output).toContain(`plain.png: ${IS_READ}`);
  expect([read('renders/plain.png').equals(SKY), existsSync(at('renders/sky.png'))]).toEqual([true, true]);
});

test('frames that only a checkpoint knows of are resumed, and count as written by Surflet from then on', async () => {
  const { at } = workspace();
  const options = { frames: 3, output: at('out/#.png'), threads: 1, onWarning() {} };
  const stop = new AbortController();
  const onProgress = () => existsSync(at('out/0.png')) && stop.abort();
  await expect(renderToFiles(at('plain.yaml'), { ...options, signal: stop.signal, onProgress })).rejects.toThrow(
    /abort/,
  );
  rmSync(at('out/.surflet'), { recursive: true });
  await renderToFiles(at('plain.yaml'), { ...options, resume: true });
  await renderToFiles(at('plain.yaml'), options);
  expect(readdirSync(at('out'))).toEqual(['.surflet', '0.png', '1.png', '2.png']);
});

test('a file that the user makes while the render runs is not replaced', async () => {
  const { at, read } = workspace();
  const onProgress = () => writeFileSync(at('plain.png'), 'mine');
  await expect(renderToFiles(at('plain.yaml'), { output: at('./'), threads: 1, onProgress })).rejects.toThrow(
    IS_THEIRS,
  );
  expect(`${read('plain.png')}`).toBe('mine');
});

test.each([
  ['renderToFiles', (scene, output) => renderToFiles(scene, { output })],
  ['writeImage', async (scene, output) => writeImage(await render(scene), output)],
  [
    'writeImage of an aov',
    async (scene, output) => writeImage((await render(scene, { aov: ['depth'] })).aovs.depth, output),
  ],
  ['diff', async (scene, output) => diff(await render(scene), await render(scene), { output })],
  ['analyze', (scene, output) => analyze('xor', { on: scene, output })],
  ['bake', (scene, sky) => bake(scene, { maps: true, output: sky.replace('color.png', 'glb') })],
])('%s does not replace the sky of a scene that was loaded earlier', async (_, call) => {
  const { folder, at } = workspace({ 'a.color.png': SKY, 'sky.yaml': skyScene('a.color.png') });
  const before = snapshotOf(folder);
  const error = await call(await loadScene(at('sky.yaml')), at('a.color.png')).catch((error) => error);
  expect(error).toMatchObject({
    name: 'InputError',
    file: at('a.color.png'),
    message: expect.stringContaining(IS_READ),
  });
  expect(snapshotOf(folder)).toEqual(before);
});

test('init does not overwrite a file by way of a folder that is missing', () => {
  workspace().refuse('init missing/../plain.yaml', 'plain.yaml', 'already exists');
});
