import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test, vi } from 'vitest';
import { progressDisplay } from '../../dist/cli/progress.js';
import { writeImage } from '../../dist/index.js';
import { BINARY, workspaceWith } from '../helpers/commands.js';
import { times, worstGap } from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

/** Red is x and green is y, from −1 to 1 across the image. */
const GRADIENT = `image: { width: 4, height: 2, samples: 1, exposure: 1, dither: false }
camera: { type: orthographic, position: [0, 0, 1], height: 1 }
background: 0
objects:
  - { shape: plane, rotate: [90, 0, 0], material: { emission: [p.x, -2 * p.z, 0.1] } }
`;

const workspace = (files = { 'scene.yaml': GRADIENT }) => workspaceWith(files);

describe('render', () => {
  test('writes sRGB with exposure to renders/, and reports as JSON', async () => {
    const { run, read } = workspace();
    const { status, stdout, stderr } = run('render', 'scene.yaml', '--json', '--threads', '3');
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      output: join('renders', 'scene.png'),
      width: 4,
      height: 2,
      samples: 1,
      threads: 3,
      seconds: expect.any(Number),
      nonFiniteSamples: 0,
      unresolvedRays: 0,
    });
    expect(stderr).toMatch(/scene.yaml: 100%\n/);
    expect(stderr).not.toContain('\r');
    expect([...(await sharp(read('renders/scene.png')).raw().toBuffer()).subarray(6, 15)]).toEqual([
      188, 255, 124, 255, 255, 124, 0, 0, 124,
    ]);
  });

  test('writes untouched floats to PFM, from the bottom row up', () => {
    const { run, read } = workspace();
    expect(
      run(
        'render',
        'scene.yaml',
        '-o',
        'a/b/out.PFM',
        '--quiet',
        '--crop',
        '1,0,2,2',
        '--set',
        'objects.0.material.emission.2=3 * 4',
      ),
    ).toMatchObject({ status: 0, stdout: '', stderr: '' });
    const [file, header] = [read('a/b/out.PFM'), 'PF\n2 2\n-1.0\n'];
    expect(file.toString('latin1', 0, header.length)).toBe(header);
    expect(times((file.length - header.length) / 4, (i) => file.readFloatLE(header.length + 4 * i))).toEqual([
      -0.25, -0.5, 12, 0.25, -0.5, 12, -0.25, 0.5, 12, 0.25, 0.5, 12,
    ]);
  });

  test('goes on past a bad scene in a folder, and says so in its status', () => {
    const { run, folder } = workspace({ 'a.yaml': 'objects: 1', 'b.yaml': GRADIENT });
    const { status, stdout } = run('render', '.', '-o', 'out', '--json');
    expect([status, readdirSync(join(folder, 'out'))]).toEqual([2, ['.surflet', 'b.png']]);
    expect(JSON.parse(stdout).renders).toMatchObject([{ error: { line: 1 } }, { width: 4 }]);
  });

  test('warns of samples that are not finite', () => {
    const { status, stderr } = workspace().run(
      'render',
      'scene.yaml',
      '-q',
      '--set',
      'objects.0.material.emission=sqrt(p.x)',
    );
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .*NaN.* 4 samples/)]);
  });

  // Each would take hours if the render came first.
  const long = ['render', 'scene.yaml', '--width', '16384', '--samples', '65536'];
  test.each([
    [[...long, '-o', 'scene.yaml/out.png'], /out.png: cannot be written/],
    [[...long, '-o', 'folder.png'], /folder.png: cannot be written: it is a folder/],
    [[...long, '-o', 'out.pgn'], /".pgn".*".png"/],
    [[...long, '-o', 'out.webp'], /at most 16383/],
    [[...long, '--noise', 'improve'], /"improve".*"improved"/],
    [[...long, '--set', 'image'], /needs a path and a value/],
    [['render', 'missing.yaml'], /missing.yaml: cannot be read/],
    [['render', 'scene.yaml', '--samples', 'many'], /whole number/],
    [['render', 'scene.yaml', '--width', '0'], /at least 1/],
    [['render', 'scene.yaml', '--crop', '1,2,3'], /x, y, width and height/],
    [['render', 'scene.yaml', '--sample', '4'], /--samples/],
    [['render', 'scene.yaml', 'other/Scene.json'], /would be written here/],
    [['render', 'scene.yaml', 'other.yaml', '-o', 'one.png'], /Give a folder/],
    [['rendr'], /render/],
  ])('%j is refused with status 2 and no stack trace', (words, message) => {
    const { run, folder } = workspace();
    mkdirSync(join(folder, 'folder.png'));
    const { status, stderr, stdout } = run(...words, '--json');
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(JSON.parse(stdout)).toHaveProperty('error.message');
    expect(readdirSync(folder).sort()).toEqual(['folder.png', 'scene.yaml']);
  });

  test.skipIf(process.platform === 'win32')('stops on Ctrl-C and leaves the earlier output', async () => {
    const { folder, read } = workspace({ 'scene.yaml': GRADIENT, 'out.png': 'earlier' });
    const child = spawn(process.execPath, [BINARY, ...long, '-o', 'out.png'], { cwd: folder });
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([130, null]);
    const names = readdirSync(folder).filter((name) => name !== 'out.png.checkpoint');
    expect([read('out.png').toString(), names.sort()]).toEqual(['earlier', ['out.png', 'scene.yaml']]);
  });
});

test('check describes the objects, and says where a solid twin is used', () => {
  const { run } = workspace({
    'scene.yaml':
      'noise: projected-even\nobjects:\n  - { shape: icosphere, subdivisions: 5, radius: 2, scale: 9, displace: 1 }\n  - { shape: box, displace: 0.1 * noise(p) }',
  });
  expect(JSON.parse(run('check', 'scene.yaml', '--json').stdout).objects).toEqual([
    { shape: 'icosphere', triangles: 20_480, area: expect.closeTo(16 * Math.PI, 1), size: [36, 36, 36] },
    { shape: 'box', size: [2, 2, 2] },
  ]);
  expect(run('check', 'scene.yaml').stdout).toMatch(/objects\[1\].*solid twin/);
});

test.each([
  [[], 'scene.yaml'],
  [['new/first.json'], 'new/first.json'],
])('init %j writes a scene that renders, and never overwrites', (words, file) => {
  const { run, read, folder } = workspace({});
  expect([run('init', ...words).status, run('render', file, '--width', '16').status]).toEqual([0, 0]);
  writeFileSync(join(folder, file), 'mine');
  expect([run('init', ...words).status, read(file).toString()]).toEqual([2, 'mine']);
});

test('list names the presets, shapes and functions', () => {
  const { run } = workspace({});
  const { presets, shapes, functions } = JSON.parse(run('list', '--json').stdout);
  const names = [...presets, ...shapes, ...functions].map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(['projected-even', 'superquadric', 'turbulence', 'spline']));
  const { stdout } = run('list');
  expect(names.filter((name) => !stdout.includes(name))).toEqual([]);
});

test('a terminal gets one bar that is redrawn with the time left', () => {
  const written = [];
  vi.stubEnv('TERM', 'xterm');
  const display = progressDisplay('a.yaml', { isTTY: true, columns: 80, write: (text) => written.push(text) });
  vi.unstubAllEnvs();
  display.update({ fraction: 0.5, secondsLeft: 75 });
  expect(written).toEqual([expect.stringMatching(/^\r.*█{12}░{12} 50%, 1 min 15 s left {2}a.yaml$/)]);
});

describe('writeImage', () => {
  const ramp = {
    width: 4096,
    height: 8,
    pixels: Float32Array.from({ length: 3 * 4096 * 8 }, (_, i) => (Math.floor(i / 3) % 4096) / 4095),
  };
  const levels = ramp.pixels.map((value) =>
    Math.round(255 * (value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055)),
  );

  test.each([
    ['png', 'png', 0],
    ['jpg', 'jpeg', 3],
    ['webp', 'webp', 4],
  ])('encodes .%s as sRGB', async (extension, format, tolerance) => {
    const file = join(temporaryFolder(), `ramp.${extension}`);
    await writeImage(ramp, file);
    expect((await sharp(file).metadata()).format).toBe(format);
    expect(worstGap(levels, await sharp(file).raw().toBuffer())).toBeLessThanOrEqual(tolerance);
  });

  test('leaves the earlier file and nothing else when it is aborted', async () => {
    const { folder, read } = workspace({ 'out.pfm': 'earlier' });
    await expect(writeImage(ramp, join(folder, 'out.pfm'), { signal: AbortSignal.abort() })).rejects.toThrow(/abort/);
    expect([read('out.pfm').toString(), readdirSync(folder)]).toEqual(['earlier', ['out.pfm']]);
  });
});
