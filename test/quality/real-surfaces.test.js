/** Roughening, the jump at an edge and the shift with distance, and materials on their objects. */
import { describe, expect, test } from 'vitest';
import { analyze, createNoise, loadScene } from '../../dist/index.js';
import { completed } from '../../dist/lab/compare/measurement.js';
import { FIGURES } from '../../dist/lab/compare/records.js';
import { bestIn, rowsOf } from '../../dist/lab/compare/standings.js';
import { resolveRecipe } from '../../dist/noise/resolve.js';
import { workspaceWith } from '../helpers/commands.js';
import { mean, times } from '../helpers/numbers.js';

const metricsOf = async (source, options) => (await analyze(source, options)).metrics;
const solid = createNoise('simplex');

describe('noises with known answers', () => {
  test.each(['improved', 'wide', 'cell_random(p) / 8 + improved(p)'])('the solid %s has no seam', async (noise) => {
    expect((await metricsOf(noise)).edgeJump).toBeLessThanOrEqual(0.01);
  });

  test('a solid noise that is the same in all directions does not roughen or shift', async () => {
    expect(await metricsOf('wide')).toMatchObject({
      roughening: expect.closeTo(1, 1.4),
      brightnessShift: expect.closeTo(0, 2),
    });
  });

  test.each([0.25, 1])('a pattern with %d of its variance tied to the normal jumps by √(2 × that)', async (share) => {
    const noise = (x, y, z, nx, ny, nz) =>
      Math.sqrt(1 - share) * solid.at(x, y, z) +
      Math.sqrt(share) * solid.at(x + 31 + 20 * nx, y + 20 * ny, z + 20 * nz);
    expect((await metricsOf(noise)).edgeJump / Math.sqrt(2 * share)).toBeCloseTo(1, 1);
  });

  test('a noise that is read a distance along the normal roughens as the offset surface stretches', async () => {
    // Moving by d along the normal scales lengths by 1 + d κ in each principal direction.
    const [distance, slope, waves] = [0.25, 0.7, 2 * Math.PI];
    const stretches = times(64 * 64, (i) => {
      const [x, z] = [i % 64, i >> 6].map((step) => (waves * step) / 64);
      const [byX, byZ] = [slope * Math.cos(x) * Math.sin(z), slope * Math.sin(x) * Math.cos(z)];
      const [own, mixed] = [-Math.sin(x) * Math.sin(z), Math.cos(x) * Math.cos(z)].map((part) => part * slope * waves);
      const area = 1 + byX ** 2 + byZ ** 2;
      const twiceMean = ((2 + byX ** 2 + byZ ** 2) * own - 2 * byX * byZ * mixed) / area ** 1.5;
      const gaussian = (own ** 2 - mixed ** 2) / area ** 2;
      return 1 - distance * twiceMean + (distance ** 2 * (twiceMean ** 2 - 2 * gaussian)) / 2;
    });
    const wide = createNoise('wide');
    const { roughening } = await metricsOf((x, y, z, nx, ny, nz) =>
      wide.at(x + distance * nx, y + distance * ny, z + distance * nz),
    );
    expect(roughening / Math.sqrt(mean(stretches))).toBeCloseTo(1, 1.4);
    expect(roughening).toBeGreaterThan(1.15);
  });

  test('a noise with a mean of its own on floors shifts by that, unless nothing fades', async () => {
    // Its mean over all normals is 0, which is what it fades to.
    const tilted = (x, y, z, _nx, ny, _nz) => solid.at(x, y, z) + 0.3 * ny;
    const { brightnessShift, deviation } = await metricsOf(tilted, { normal: [1, 0, 0] });
    expect(brightnessShift).toBeCloseTo(0.3 / (4 * deviation + 0.3), 1.7);
    expect((await metricsOf({ preset: 'cellular', antialias: false })).brightnessShift).toBe(0);
  });
});

test('the default noise is whole on edges and ripples, and the same kernel along the hit’s normal is not', async () => {
  const surface = createNoise('surface');
  const own = await metricsOf('surface');
  expect([own.edgeJump, own.roughening < 1.05]).toEqual([0, true]);
  expect(await metricsOf(surface)).toMatchObject({ edgeJump: 0, roughening: own.roughening });
  const plain = await metricsOf((x, y, z, nx, ny, nz) => surface.at(x, y, z, nx, ny, nz));
  expect([plain.edgeJump > 0.8, plain.roughening > 1.5]).toEqual([true, true]);
});

test('seeds of one noise tie in every column', async () => {
  const records = [];
  for (const seed of [11, 12, 13])
    records.push({ label: `${seed}`, metrics: await metricsOf('surface', { seed, rendering: true }) });
  const untied = FIGURES.filter((figure) => ![0, 3].includes(bestIn(rowsOf(records), figure).size));
  expect(untied).toEqual([]);
});

test('a measurement from a checkpoint of the first release gains the measures that it lacks', async () => {
  const analysis = await analyze('projected-half');
  const { roughening, edgeJump, brightnessShift, ...metrics } = analysis.metrics;
  const saved = { relativeCost: 2.5, analysis: { ...analysis, metrics } };
  expect(await completed(saved, resolveRecipe('projected-half'))).toEqual({ relativeCost: 2.5, analysis });
});

test('an expression is measured with the noise behind it', async () => {
  const plain = await metricsOf('improved', { origin: [0.3, 0.2, 0.4] });
  const doubled = { origin: [0.6, 0.4, 0.8], cells: 256 };
  for (const found of [
    await metricsOf('2 + 3 * noise(p / 2)', { noise: 'improved', ...doubled }),
    await metricsOf('improved', { expression: 'vec3(2 + 3 * noise(p / 2))', ...doubled }),
  ]) {
    expect(found).toMatchObject({
      mean: expect.closeTo(2 + 3 * plain.mean, 4),
      deviation: expect.closeTo(3 * plain.deviation, 4),
      medianFrequency: expect.closeTo(plain.medianFrequency / 2, 4),
    });
  }
});

describe('a material', () => {
  const SCENE = {
    version: 2,
    materials: {
      waves: { color: '0.5 + 0.2 * sin(60 * p.x) * sin(60 * p.y) * sin(60 * p.z)' },
      spots: { color: '0.5 + noise(90 * p) / 4' },
    },
    objects: [
      { shape: 'plane' },
      { shape: 'sphere', scale: 3, translate: [500, 0, 0], material: 'spots' },
      { shape: 'box', material: { bump: '0.01 * improved(30 * p + 0.37)' } },
      { shape: 'plane', translate: [0, -9, 0], material: { emission: '2 + sin(3 * world.x) + world.y' } },
    ],
  };

  test('is measured on its object, in the units of the scene, however fine it is', async () => {
    const { metrics, frequencyUnit, sampled } = await analyze(SCENE);
    expect([frequencyUnit, sampled]).toEqual([
      'cycles per unit',
      expect.stringMatching(/luminance.*object 1 \(sphere/),
    ]);
    expect(metrics).toMatchObject({
      mean: expect.closeTo(0.5, 2),
      deviation: expect.closeTo(0.27 / 4, 2),
      edgeJump: 0,
    });
    expect(metrics.medianFrequency / ((0.575 * 90) / 3)).toBeCloseTo(1, 1);
    expect(metrics.lowLeak).toBeLessThan(0.01);
    expect((await metricsOf(await loadScene(SCENE))).lowLeak).toBe(metrics.lowLeak);
  });

  test('shows the faults of the noise that it is given', async () => {
    const [solidly, seamed] = [
      await metricsOf(SCENE, { material: 'spots', noise: 'improved' }),
      await metricsOf(SCENE, { material: 'spots', noise: 'projected-even' }),
    ];
    expect([solidly.lowLeak > 0.08, solidly.edgeJump, seamed.edgeJump > 0.8, seamed.roughening > 1.4]).toEqual([
      true,
      0,
      true,
      true,
    ]);
  });

  test('of one colour is measured by its bump, and one that reads world knows where it is', async () => {
    const { metrics, sampled } = await analyze(SCENE, { object: 2 });
    expect([sampled, metrics.deviation]).toEqual([expect.stringContaining('the bump'), expect.closeTo(0.0027, 3)]);
    expect(await metricsOf(SCENE, { object: 3 })).toMatchObject({
      mean: expect.closeTo(-7, 1),
      medianFrequency: expect.closeTo(3 / (2 * Math.PI), 1.7),
    });
  });

  test('that no object has is put on one, and a built-in one needs no scene', async () => {
    expect((await analyze(SCENE, { material: 'waves' })).sampled).toMatch(/waves on object 1/);
    const { run } = workspaceWith();
    const { status, stdout } = run('analyze', 'granite', '--on', 'torus', '--json', '--require', 'edgeJump<0.05');
    expect([status, JSON.parse(stdout).sampled]).toEqual([0, expect.stringMatching(/granite on the torus/)]);
  });

  test.each([
    [{ object: 9 }, /there is no object 9/],
    [{ material: 'wavs' }, /"wavs".*"waves"/],
    [{ normal: [0, 0, 1] }, /"normal" does not apply when measuring a material/],
    [{ seed: 2 }, /"seed" does not apply/],
    [{ set: { 'materials.spots.color': 'sqrt(noise(p))' } }, /NaN or infinite/],
  ])('refuses %j', (options, message) => expect(analyze(SCENE, options)).rejects.toThrow(message));
});
