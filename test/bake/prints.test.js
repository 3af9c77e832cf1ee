import { expect, test } from 'vitest';
import { trianglesOfStl } from '../helpers/baking.js';
import { workspaceWith } from '../helpers/commands.js';
import { glbOf } from '../helpers/gltf.js';
import { blockOf } from '../helpers/meshes.js';
import { largest } from '../helpers/numbers.js';

const FILES = {
  'block.glb': await glbOf(blockOf([0, 0, 0], [0.1, 0.06, 0.02]), ({ node }) => node()),
  'inches.yaml': 'version: 2\nunits: in\nobjects: [{ shape: box, size: [1, 2, 3] }]',
  'cut.yaml': 'version: 2\nobjects: [{ shape: box, material: { opacity: "p.x > 0" } }]',
};

test.each([
  ['block.glb', [100, 20, 60]],
  ['inches.yaml', [25.4, 76.2, 50.8]],
])('%s prints in millimetres, and the command says its size', (source, sides) => {
  const { run, read } = workspaceWith(FILES);
  expect(run('bake', source, '-o', 'print.stl').stderr).toContain(`${sides.join(' × ')} mm`);
  const corners = trianglesOfStl(read('print.stl')).flat();
  for (const [axis, side] of sides.entries())
    expect(largest(corners.map((at) => at[axis])) + largest(corners.map((at) => -at[axis]))).toBeCloseTo(side, 2);
});

test('a print says that opacity cuts no hole, and what does', () => {
  const { run } = workspaceWith(FILES);
  expect(run('bake', 'cut.yaml', '-o', 'cut.stl').stderr).toMatch(/opacity.*difference/);
});

test.each([
  [['export', 'simplex', '-e', 'p.x + 0/0'], /--expression/],
  [['texture', 'simplex', '-e', 'p.x +'], /--expression/],
  [['bake', 'inches.yaml', '--material', 'marbel'], /--material.*marble/s],
  [['render', 'inches.yaml', '-o', 'film.mp4'], /ffmpeg/],
])('%j is an input error that names its cause', (words, cause) => {
  const { status, stderr } = workspaceWith(FILES).run(...words);
  expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
  expect(stderr).not.toMatch(/yaml:\d/);
});
