import { existsSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { cameraFor } from '../../dist/scene/camera/view.js';
import { rowsOfPfm, until, workspaceWith } from '../helpers/commands.js';
import { CUBE, objOf } from '../helpers/meshes.js';
import { times, worstGap } from '../helpers/numbers.js';
import { sceneOf } from '../helpers/scenes.js';

const skyOf = (color, more = '') =>
  `image: { width: 6, height: 4, samples: 1${more} }\nbackground: ${color}\nobjects: []\n`;
const sizeOf = (file) => (existsSync(file) ? statSync(file).size : 0);
const unixTest = test.skipIf(process.platform === 'win32');

describe('an animation', () => {
  test('has numbered frames at their times and phases, and a still image can be any of them', () => {
    const { run, read } = workspaceWith({ 'a.yaml': skyOf('[time, phase, 1]') });
    const { files } = JSON.parse(
      run('render', 'a.yaml', '--frames', '4', '--fps', '8', '--time', '2', '-o', 'f.pfm', '--json').stdout,
    );
    expect(files.map((file) => [file, rowsOfPfm(read(file))[0][0]])).toEqual(
      times(4, (i) => [`f-000${i}.pfm`, [2 + i / 8, i / 4, 1]]),
    );
  });

  test.each(['webp', 'gif'])(
    'as one .%s has each frame, its alpha and the right length, and loops',
    async (extension) => {
      const ball =
        "objects: [{ shape: sphere, scale: 0.4, translate: [2 * phase - 0.67, 0, 0], material: { emission: 'vec3(phase, 0.2, 0.2)' } }]";
      const { run, read, folder } = workspaceWith({
        'a.yaml': `image: { width: 48, height: 16, transparent: true }\ncamera: { type: orthographic, position: [0, 0, 3], height: 0.67 }\n${ball}`,
      });
      run('render', 'a.yaml', '--frames', '3', '--fps', '30', '-o', `a.${extension}`);
      const picture = sharp(read(`a.${extension}`), { pages: -1 });
      const [{ delay, loop }, levels] = [await picture.metadata(), await picture.raw().toBuffer()];
      const at = (frame, ball) => levels.subarray(4 * (48 * (16 * frame + 8) + 16 * ball + 8));
      expect([delay.length, delay[0] + delay[1] + delay[2], loop, readdirSync(folder).length]).toEqual([3, 100, 0, 2]);
      expect(times(3, (frame) => times(3, (ball) => at(frame, ball)[3]))).toEqual([
        [255, 0, 0],
        [0, 255, 0],
        [0, 0, 255],
      ]);
      expect(
        worstGap(
          [0, 156, 213],
          times(3, (frame) => at(frame, frame)[0]),
        ),
      ).toBeLessThan(12);
    },
  );

  const moving = {
    noise: { preset: 'improved', period: 2 },
    let: { turn: 'tau * phase' },
    camera: { position: 'vec3(sin(turn), 0, cos(turn)) * 5', fov: '30 + time' },
    lights: [{ type: 'point', position: [0, 'time', 0] }],
    objects: [{ shape: 'box', translate: ['noise(vec3(2 * phase, 0.3, 0.6))', 0, 0] }],
  };

  test('moves the camera, lights and objects, and a periodic noise comes back to its start', () => {
    const modelAt = (index) => sceneOf(moving).at({ index, frames: 48 }).model;
    const { camera, lights } = modelAt(12);
    expect([worstGap(camera.position, [5, 0, 0]) < 1e-12, camera.fov, lights[0].place]).toEqual([
      true,
      30.5,
      [0, 0.5, 0],
    ]);
    const [first, middle, wrapped] = [0, 17, 48].map((index) => modelAt(index).objects[0].transform.origin[0]);
    expect([wrapped, Math.abs(middle - first) > 0.01]).toEqual([expect.closeTo(first, 12), true]);
  });

  test('with no camera is framed once, for all of its motion', () => {
    const scene = sceneOf({ objects: [{ shape: 'sphere', translate: ['8 * phase', 0, 0] }] });
    const places = [0, 3]
      .map((index) => scene.at({ index, frames: 4 }).model)
      .map(({ camera, extents }) => cameraFor(camera, extents, 1).position);
    expect([places[0], places[0][0]]).toEqual([places[1], 3]);
  });

  test.each([
    [{ rotate: [0, 'p.x', 0] }, /scene.yaml:1:\d+: objects\[0\].rotate: "p" has no value here/],
    [{ translate: 'time' }, /objects\[0\].translate: expected a list of 3/],
    [{ scale: '1 - time' }, /objects\[0\].scale: at time 1, a scale of 0/],
    [{ translate: [0, '1 / (1 - time)', 0] }, /translate\[1\]: at time 1/],
  ])('with %j is refused with the place and the time', (keys, message) => {
    expect(() => sceneOf({ objects: [{ shape: 'box', ...keys }] }).at({ index: 24, frames: 48 })).toThrow(message);
  });
});

test('two scenes whose extra images would clash are refused', () => {
  const { run } = workspaceWith({ 'a.yaml': skyOf(1), 'a.depth.yaml': skyOf(1) });
  expect(run('render', '.', '--aov', 'depth', '--format', 'exr')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/a.depth.exr: both/),
  });
});

unixTest('a batch that is interrupted and then killed resumes to the same floats, and redoes nothing', async () => {
  const { run, start, read, folder } = workspaceWith({
    'a.yaml': skyOf(0.5),
    'b.yaml':
      'image: { width: 200, height: 200, samples: 128 }\nobjects: [{ shape: sphere, material: { color: "0.5 + turbulence(9 * p, 8)" } }]',
  });
  const [words, checkpoint] = [['render', 'a.yaml', 'b.yaml', '--format', 'pfm'], join(folder, 'out/b.pfm.checkpoint')];
  run(...words, '-o', 'whole');
  const first = start(...words, '-o', 'out', '--threads', '1');
  await first.says(/Wrote/);
  first.crawl();
  await until(() => sizeOf(checkpoint) > 0);
  expect([await first.stop('SIGINT'), first.output]).toEqual([130, expect.stringMatching(/--resume/)]);
  const [saved, written] = [sizeOf(checkpoint), statSync(join(folder, 'out/a.pfm')).mtimeMs];
  const second = start(...words, '-o', 'out', '--threads', '1', '--resume');
  await second.says(/resuming/);
  second.crawl();
  await until(() => sizeOf(checkpoint) > saved);
  await second.stop('SIGKILL');
  expect(run(...words, '-o', 'out', '--resume')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/resuming, with [1-9]/),
  });
  expect([read('out/b.pfm').equals(read('whole/b.pfm')), statSync(join(folder, 'out/a.pfm')).mtimeMs]).toEqual([
    true,
    written,
  ]);
  expect(readdirSync(join(folder, 'out'))).toEqual(['.surflet', 'a.pfm', 'b.pfm']);
});

unixTest('a killed animation keeps its frames, and makes again one that has gone', async () => {
  const { run, start, read, folder } = workspaceWith({ 'a.yaml': skyOf('phase') });
  const words = ['render', 'a.yaml', '--frames', '60', '-o', 'f##.pfm'];
  const command = start(...words);
  await until(() => existsSync(join(folder, 'f03.pfm')));
  await command.stop('SIGKILL');
  const written = statSync(join(folder, 'f00.pfm')).mtimeMs;
  rmSync(join(folder, 'f01.pfm'));
  expect([run(...words, '--resume').status, statSync(join(folder, 'f00.pfm')).mtimeMs]).toEqual([0, written]);
  expect([1, 59].map((i) => rowsOfPfm(read(`f${`${i}`.padStart(2, 0)}.pfm`))[0][0][0])).toEqual(
    [1 / 60, 59 / 60].map(Math.fround),
  );
});

unixTest('an interrupted comparison keeps what it has measured', async () => {
  const { run, start, read, folder } = workspaceWith();
  const [words, checkpoint] = [
    ['compare', '--noise', 'improved,simplex', '--width', '32', '-o', 'out'],
    'out/comparison.checkpoint',
  ];
  const command = start(...words);
  await until(() => existsSync(join(folder, checkpoint)));
  expect(await command.stop('SIGINT')).toBe(130);
  // A cost is a timing, so no second run could give the same.
  const cost = Number(/"nanoseconds":([\d.]+)/.exec(read(checkpoint).toString('latin1'))[1]);
  const { cells } = JSON.parse(run(...words, '--resume', '--json').stdout);
  expect([cells.length, cells[0].nanoseconds, existsSync(join(folder, checkpoint))]).toEqual([2, cost, false]);
});

unixTest('--watch follows the scene and its mesh, through a broken save and a missing file', async () => {
  const scene = (glow) =>
    `image: { width: 3, height: 3, samples: 1 }\nobjects: [{ shape: mesh, file: a.obj, material: { emission: ${glow} } }]`;
  const { start, read, folder } = workspaceWith({ 'a.yaml': scene(2) });
  const save = (name, text) => {
    writeFileSync(join(folder, 'new'), text);
    renameSync(join(folder, 'new'), join(folder, name));
  };
  const shows = (value) =>
    until(() => existsSync(join(folder, 'a.pfm')) && rowsOfPfm(read('a.pfm'))[1][1][0] === value);
  const command = start('render', 'a.yaml', '-o', 'a.pfm', '--watch');
  await command.says(/a.obj.*no such file/);
  save('a.obj', objOf(CUBE));
  await shows(2);
  save('a.yaml', 'objects: [');
  await command.says(/Wrote.*error: a.yaml/s);
  save('a.yaml', scene(3));
  await shows(3);
  await command.says(/Wrote.*Wrote.*Watching/s);
  expect([await command.stop('SIGINT'), readdirSync(folder).sort()]).toEqual([130, ['a.obj', 'a.pfm', 'a.yaml']]);
});
