import { readdirSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { createNoise } from '../../dist/index.js';
import { parseNpy } from '../../dist/noise/tables/npy.js';
import { rowsOfPfm, workspaceWith } from '../helpers/commands.js';
import { along, cross, largest, unit, worstGap } from '../helpers/numbers.js';

function floats(words, files) {
  const { run, read } = workspaceWith(files);
  const { stdout, stderr } = run('texture', ...words, '-o', 'out.pfm', '--json', '-q');
  expect(stderr).toBe('');
  const rows = rowsOfPfm(read('out.pfm'));
  return { rows, greys: rows.map((row) => row.map(([red]) => red)), ...JSON.parse(stdout) };
}

describe('texture', () => {
  test('shows the noise on the plane asked for, off the lattice', () => {
    const [normal, across] = [unit([1, 1, 1]), unit([1, -1, 0])];
    const { greys } = floats(['r.yaml', '--normal', '1,1,1', '--size', '16x8', '--cells', '2', '--seed', 'oak'], {
      'r.yaml': 'Preset: projected\nSeed: 3',
    });
    const noise = createNoise({ preset: 'projected', seed: 'oak' });
    const placeOf = (x, y) =>
      along(along([0.31, 0.17, 0.43], across, (x + 0.5) / 8), cross(normal, across), (7.5 - y) / 8);
    expect(
      worstGap(
        greys.flat(),
        greys.flatMap((row, y) => row.map((_, x) => noise.at(...placeOf(x, y), ...normal))),
      ),
    ).toBeLessThan(1e-5);
  });

  test.each([
    [['--tile', '--cells', '5']],
    [['fbm(p, 3, 2.3)', '--noise', 'simplex', '--tile', '--cells', '3', '--size', '300x200', '--normal', '1,0,0']],
    [['cellular', '--period', '4,3', '--set', 'dimensions=2']],
    [['two-level', '--tile', '--size', '900']],
  ])('%j is seamless', (words) => {
    const { greys, seamless } = floats(['--size', '256', ...words]);
    const columns = greys[0].map((_, x) => greys.map((row) => row[x]));
    for (const lines of [greys, columns]) {
      expect(worstGap(lines[0], lines.at(-1))).toBeLessThan(
        1.1 * largest(lines.slice(1).map((line, i) => worstGap(line, lines[i]))),
      );
    }
    expect(seamless).toBe(true);
  });

  test.each([
    ['png', 8],
    ['png', 16],
    ['tif', 16],
  ])('writes a .%s of %d bits with fixed ends and no curve', async (extension, depth) => {
    const { run, read } = workspaceWith();
    run(
      'texture',
      '-e',
      '0.6 * (p.x - 2)',
      '--origin',
      '0',
      '--cells',
      '4',
      '--size',
      '4x1',
      '--depth',
      `${depth}`,
      '-o',
      `a.${extension}`,
    );
    const image = sharp(read(`a.${extension}`)).toColourspace(depth === 8 ? 'b-w' : 'grey16');
    const bytes = await image.raw({ depth: depth === 8 ? 'uchar' : 'ushort' }).toBuffer();
    const levels = depth === 8 ? [...bytes] : [0, 2, 4, 6].map((offset) => bytes.readUInt16LE(offset));
    expect(levels).toEqual([0.05, 0.35, 0.65, 0.95].map((share) => Math.round(share * (2 ** depth - 1))));
  });

  test('writes normals with red across and green up', () => {
    const { rows } = floats(['2 * p.x - 3 * p.y', '--normal-map', '--relief', '0.5', '--size', '2']);
    expect(
      worstGap(
        rows[0][0],
        unit([-1, 1.5, 1]).map((part) => 0.5 + part / 2),
      ),
    ).toBeLessThan(1e-6);
  });

  test('counts what is not finite, and keeps it out of the image', () => {
    const { run, read } = workspaceWith();
    const { stderr } = run('texture', 'sqrt(p.x - 8.31)', '--size', '2x1', '-o', 'a.pfm');
    expect([stderr, rowsOfPfm(read('a.pfm'))[0][0]]).toEqual([expect.stringMatching(/NaN.* 1 sample/), [0, 0, 0]]);
  });
});

test('stabilize writes a table, and reports its terms before and after', () => {
  const { run, read } = workspaceWith();
  const { before, after, seconds } = JSON.parse(
    run('stabilize', '--size', '16X8', '--terms', 'CS, bl', '-o', 't.npy', '--json').stdout,
  );
  expect([after.cs < before.cs / 10, after.bl < before.bl / 10, after.ac > 4, seconds > 0]).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect(parseNpy(read('t.npy')).shape).toEqual([16, 8]);
  expect(run('texture', 'stabilized', '--set', 'table=t.npy', '--size', '8').status).toBe(0);
});

test.each([
  [['texture', 'simplx'], /"simplx".*"simplex"/],
  [['texture', 'fbn(p, 2)'], /"fbn".*"fbm"/],
  [['texture', '--tile', '--normal', '1,1,0'], /along an axis/],
  [['texture', '--size', '60000'], /past the limit/],
  [['texture', '--depth', '16', '-o', 'a.jpg'], /JPEG is written with 8 bits/],
  [['stabilize', '--size', '128x127'], /even sides/],
  [['stabilize', '--size', '256x256x256', '-o', 'a.png'], /\.npy/],
])('%j is refused with status 2', (words, message) => {
  const { run, folder } = workspaceWith();
  expect(run(...words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(folder)).toEqual([]);
});
