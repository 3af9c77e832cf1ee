import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createNoise, InputError, loadScene, render, stabilize, writeTable } from '../../dist/index.js';
import { createNoise as createPortableNoise } from '../../dist/noise/index.js';
import { parseNpy } from '../../dist/noise/tables/npy.js';
import { largest, mean, times, worstGap } from '../helpers/numbers.js';
import { temporaryFolder } from '../helpers/scenes.js';

const HALF_FILTER = [
  334, -1528, 410, 3545, -938, -8233, 2172, 19120, -5040, -44412, 11655, 103311, -25936, -243780, 33979, 655340,
];
const FILTER = [...HALF_FILTER, ...HALF_FILTER.toReversed()].map((tap) => tap / 1e6);
const total = (values) => mean(values) * values.length;

function downAndUp(line) {
  const wrap = (i) => (i + 16 * line.length) % line.length;
  const result = line.map(() => 0);
  for (let i = 0; i < line.length / 2; i++) {
    const coarse = total(FILTER.map((tap, k) => tap * line[wrap(2 * i + k - 15)]));
    for (const [k, weight] of [0.25, 0.75, 0.75, 0.25].entries()) result[wrap(2 * i - 1 + k)] += weight * coarse;
  }
  return result;
}

/** The three terms of a 1D or 2D table, by their definitions. */
function termsOf({ shape: [height, width = 1], values }) {
  const buckets = Math.floor(values.length / 5);
  const counts = Array(buckets).fill(0);
  for (const value of values) counts[Math.min(buckets - 1, Math.floor((value + 0.5) * buckets))]++;
  const centered = [...values].map((value) => value - mean(values));
  const correlations = times(values.length, (lag) =>
    total(
      centered.map(
        (value, i) =>
          value * centered[((Math.floor(i / width) + Math.floor(lag / width)) % height) * width + ((i + lag) % width)],
      ),
    ),
  );
  const columns = times(width, (x) => downAndUp(times(height, (y) => values[y * width + x])));
  const low = width === 1 ? columns[0] : times(height, (y) => downAndUp(columns.map((column) => column[y]))).flat();
  return {
    cs: total(counts.map((count) => (count - values.length / buckets) ** 2)),
    ac: total(correlations.slice(1).map(Math.abs)) / correlations[0],
    bl: total(low.map((value) => value * value)),
  };
}

describe('stabilize', () => {
  test.each([[[128]], [[100]], [[32, 16]], [[18, 20]]])('reports the true terms of a %j table', async (size) => {
    const table = await stabilize({ size, seed: 5 });
    for (const [term, value] of Object.entries(termsOf(table))) expect(table.after[term]).toBeCloseTo(value, 8);
    expect(largest([...table.values].map(Math.abs))).toBeLessThanOrEqual(0.5);
  });

  test.each([
    [[128], 40, { cs: 10, ac: 3.2, bl: 0.02 }, { cs: 123, ac: 9, bl: 5.2 }],
    [[128, 128], 2, { cs: 25, ac: 6, bl: 0.02 }, { cs: 16_380, ac: 102, bl: 340 }],
  ])('takes a %j table under the bars for every seed', async (size, seeds, bars, typical) => {
    const tables = await Promise.all(times(seeds, (seed) => stabilize({ size, seed })));
    for (const term of ['cs', 'ac', 'bl']) {
      expect(largest(tables.map(({ after }) => after[term]))).toBeLessThanOrEqual(bars[term]);
      expect(mean(tables.map(({ before }) => before[term])) / typical[term]).toBeCloseTo(1, 0.7);
    }
  });

  test('takes each term by itself to its least', async () => {
    const alone = async (term) => (await stabilize({ size: 128, weights: { cs: 0, ac: 0, bl: 0, [term]: 1 } })).after;
    const [cs, ac, bl] = [await alone('cs'), await alone('ac'), await alone('bl')];
    expect([cs.cs, ac.ac, bl.bl]).toEqual([expect.closeTo(2.64, 9), expect.closeTo(1, 1), expect.closeTo(0, 6)]);
    expect(Math.min(cs.bl, ac.bl)).toBeGreaterThan(3);
  });

  test('keeps the low band when its weight is too small to pay for the correlation', async () => {
    const { after } = await stabilize({ size: 128, weights: { bl: 0.01 } });
    expect([after.ac < 1.5, after.bl > 3]).toEqual([true, true]);
  });

  test('repeats for a seed, reports progress, and can be stopped', async () => {
    const fractions = [];
    const first = await stabilize({ size: 16, seed: 'a', onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(fractions).toEqual([0, ...fractions.slice(1, -1).toSorted((a, b) => a - b), 1]);
    expect((await stabilize({ size: 16, seed: 'a' })).values).toEqual(first.values);
    expect((await stabilize({ size: 16, seed: 'b' })).values).not.toEqual(first.values);
    await expect(stabilize({ size: [64, 64], rounds: 99_999, signal: AbortSignal.timeout(50) })).rejects.toThrow(
      /abort/,
    );
  });

  test.each([
    [{ size: 127 }, /even sides/],
    [{ size: [512, 512, 512] }, /past the limit/],
    [{ size: 16, weights: { cs: 0, ac: 0, bl: 0 } }, /every weight is 0/],
  ])('refuses %j', (options, message) => expect(stabilize(options)).rejects.toThrow(message));
});

describe('.npy files', () => {
  const fixture = (name) => readFileSync(`test/data/tables/${name}.npy`);
  const expected = { shape: [2, 3, 4], values: Float64Array.from(times(24, (i) => i / 32)) };

  test.each(['plain', 'fortran-float32', 'big-endian', 'version-2'])("NumPy's %s file is read", (name) => {
    expect(parseNpy(fixture(name))).toEqual(expected);
  });

  test('are written byte for byte as NumPy writes them', async () => {
    const file = join(temporaryFolder(), 'table.npy');
    await writeTable(expected, file);
    expect(readFileSync(file)).toEqual(fixture('plain'));
  });

  test('that are damaged are read or refused, and never crash', () => {
    const damage = fc.array(fc.tuple(fc.nat(140), fc.constantFrom(0, 1, 2, 40, 41, 44, 48, 57, 102, 255)), {
      maxLength: 4,
    });
    fc.assert(
      fc.property(damage, fc.nat(500), (changes, length) => {
        const bytes = fixture('plain');
        for (const [place, byte] of changes) bytes[place] = byte;
        try {
          createNoise({ preset: 'stabilized', table: bytes.subarray(0, length) });
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { numRuns: 600 },
    );
  });

  test.each([
    [{ table: 'missing.npy' }, /table: "missing.npy": cannot be read/],
    [{ table: 'package.json' }, /not a .npy file/],
    [{ table: 'test/data/tables/integers.npy' }, /"<i8".*astype/],
    [{ table: fixture('plain').subarray(0, 200) }, /cut short: 2×3×4 needs 192 bytes, but it has 72/],
    [{ table: expected, dimensions: 2 }, /2×3×4, but 2D value noise/],
    [{ table: expected, preset: 'projected' }, /3D gradient noise needs one like 64x64x64x3/],
    [{ table: { shape: [2], values: [0, NaN] } }, /entry 1 of the table is NaN/],
    [{ table: { shape: [2], values: [0] } }, /needs 2 values, but has 1/],
    [{ table: [1, 2] }, /"shape" and "values"/],
  ])('table %# is refused with its cause', (recipe, message) => {
    expect(() => createNoise({ preset: 'stabilized', ...recipe })).toThrow(message);
  });

  test('the entry with no files says what to do with a path', () => {
    expect(() => createPortableNoise({ table: 'table.npy' })).toThrow(/Pass the bytes/);
    expect(createPortableNoise({ preset: 'value', table: fixture('plain') }).at(-1, 4, 2)).toBe((12 + 4 + 2) / 32);
  });
});

test('a table gives the values or the gradients at the lattice points, and sets the dimensions', async () => {
  const [values, gradients] = [await stabilize({ size: [6, 8] }), await stabilize({ size: [6, 8, 2] })];
  const points = times(48, (i) => [Math.floor(i / 8) - 6, (i % 8) + 16]);
  const [value, gradient] = [
    createNoise({ preset: 'value', table: values }),
    createNoise({ preset: 'improved', table: gradients }),
  ];
  expect(
    worstGap(
      values.values,
      points.map((point) => value.at(...point)),
    ),
  ).toBeLessThan(1e-15);
  expect(
    worstGap(
      gradients.values,
      points.flatMap((point) => gradient.gradient(...point)),
    ),
  ).toBeLessThan(1e-15);
  const line = await stabilize({ size: 8 });
  const [before, here, after] = line.values;
  expect(createNoise({ preset: 'stabilized', table: line }).at(1)).toBeCloseTo((before + 6 * here + after) / 8, 14);
});

test('a scene and a recipe file each find a table beside themselves', async () => {
  const folder = temporaryFolder();
  await writeTable({ shape: [1, 1], values: [0.25] }, join(folder, 'tables/a.npy'));
  await writeTable({ shape: [1, 1], values: [0.75] }, join(folder, 'tables/b.npy'));
  writeFileSync(join(folder, 'tables/recipe.yaml'), 'preset: value\ntable: b.npy');
  const scene = join(folder, 'scene.yaml');
  writeFileSync(scene, 'noise:\n  preset: value\n  table: tables\\a.npy\nbackground: noise(p.xy)\nobjects: []');
  const pixel = async (options) => (await render(await loadScene(scene, options), { width: 1, height: 1 })).pixels[0];
  expect([await pixel(), await pixel({ noise: join(folder, 'tables/recipe.yaml') })]).toEqual([0.25, 0.75]);
  writeFileSync(scene, 'objects: []\nnoise:\n  table: none.npy');
  await expect(loadScene(scene)).rejects.toThrow(/scene.yaml:3:10: noise.table: "none.npy"/);
});
