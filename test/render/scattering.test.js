import { expect, test } from 'vitest';
import { compileKernel } from '../../dist/field/backend/wasm/batch.js';
import { Program } from '../../dist/field/kernel/program.js';
import { Vector } from '../../dist/field/vector.js';
import { evaluateBsdf, sampleBsdf } from '../../dist/material/lobes/bsdf.js';
import { phasePdf, samplePhase } from '../../dist/render/media/phase.js';
import { largest, mean, seededRandom, times } from '../helpers/numbers.js';

/** A kernel from three numbers and a material, with the normal along z. */
function kernelOf(resultCount, body) {
  const program = new Program({ shared: false });
  const run = compileKernel(
    program,
    [3, 14],
    resultCount,
    ([numbers, [sine, cosine, color, roughness, specular, metallic, transmission, eta, ...finish]]) => {
      const [coat, sheen, anisotropy, layerRoughness, fibres, dip] = finish;
      const frame = { normal: Vector.of([0, 0, 1]), toViewer: Vector.of([sine, 0, cosine]) };
      const layers = {
        ...{ coat, coatNormal: frame.normal, coatColor: Vector.all(1), coatRoughness: layerRoughness },
        ...{ sheen, sheenColor: Vector.all(1), sheenRoughness: layerRoughness },
        ...{ anisotropy, tangent: Vector.of([0.6, 0.8, 0]), specularColor: Vector.all(1) },
        ...{ fibres, fibreDirection: Vector.of([1, 0, dip]).normalize(), fibreRoughness: layerRoughness.max(0.05) },
      };
      return body(
        program,
        { ...frame, ...layers, color: Vector.all(color), roughness, specular, metallic, transmission, eta },
        numbers,
      );
    },
  );
  return (
    inputs,
    { cosine, color = 1, roughness = 1, specular = 0, metallic = 0, transmission = 0, eta = 1.5, ...finish },
  ) => {
    const { coat = 0, sheen = 0, anisotropy = 0, layerRoughness = roughness, fibres = 0, dip = 0 } = finish;
    const material = [Math.sqrt(1 - cosine ** 2), cosine, color, roughness, specular, metallic, transmission, eta];
    material.push(coat, sheen, anisotropy, layerRoughness, fibres, dip);
    const output = new Float32Array((inputs.length / 3) * resultCount);
    run(output, [inputs, new Float32Array((inputs.length / 3) * 14).map((_, i) => material[i % 14])]);
    return output;
  };
}

const sample = kernelOf(5, (program, bsdf, [height, turn, choice]) => {
  const { direction, value, pdf } = sampleBsdf(program, bsdf, [height, turn], choice);
  return [...direction.parts, value.x, pdf];
});
const evaluate = kernelOf(2, (program, bsdf, direction) => {
  const { value, pdf } = evaluateBsdf(program, bsdf, Vector.of(direction));
  return [value.x, pdf];
});

const [ROWS, COLUMNS, FINENESS, SAMPLES] = [16, 16, 32, 100_000];
const POINTS = ROWS * COLUMNS * FINENESS ** 2;
const cellOf = (x, y, z) =>
  Math.min(ROWS - 1, Math.floor((Math.acos(Math.max(-1, Math.min(1, z))) / Math.PI) * ROWS)) * COLUMNS +
  (Math.floor((Math.atan2(y, x) / (2 * Math.PI) + 1) * COLUMNS) % COLUMNS);

const [grid, areas, cells] = [new Float32Array(3 * POINTS), new Float64Array(POINTS), new Uint16Array(POINTS)];
for (let i = 0; i < POINTS; i++) {
  const polar = (Math.PI * (Math.floor(i / (COLUMNS * FINENESS)) + 0.5)) / (ROWS * FINENESS);
  const around = (2 * Math.PI * ((i % (COLUMNS * FINENESS)) + 0.5)) / (COLUMNS * FINENESS);
  const direction = [Math.sin(polar) * Math.cos(around), Math.sin(polar) * Math.sin(around), Math.cos(polar)];
  grid.set(direction, 3 * i);
  areas[i] = (Math.sin(polar) * 2 * Math.PI ** 2) / POINTS;
  cells[i] = cellOf(...direction);
}
const random = seededRandom(61);
const NUMBERS = new Float32Array(3 * SAMPLES).map(() => random(0, 1 - 2 ** -23));

/** How many standard deviations the counts of `drawn`'s samples are from those that `claimed`'s density predicts. */
function chiSquaredScore(drawn, claimed, kernels = { sample, evaluate }) {
  // The last cell is for the samples that the surface blocks.
  const [expected, found] = times(2, () => new Float64Array(ROWS * COLUMNS + 1));
  const [densities, samples] = [kernels.evaluate(grid, claimed), kernels.sample(NUMBERS, drawn)];
  for (let i = 0; i < POINTS; i++) expected[cells[i]] += densities[2 * i + 1] * areas[i] * SAMPLES;
  expected[ROWS * COLUMNS] = Math.max(0, SAMPLES - expected.reduce((sum, count) => sum + count));
  for (let i = 0; i < samples.length; i += 5)
    found[samples[i + 4] > 0 ? cellOf(samples[i], samples[i + 1], samples[i + 2]) : ROWS * COLUMNS]++;
  let [statistic, freedom, pooled] = [0, 0, [0, 0]];
  for (const [cell, count] of expected.entries()) {
    pooled = [pooled[0] + count, pooled[1] + found[cell]];
    if (pooled[0] < 50) continue;
    [statistic, freedom, pooled] = [statistic + (pooled[1] - pooled[0]) ** 2 / pooled[0], freedom + 1, [0, 0]];
  }
  return (statistic + (pooled[1] - pooled[0]) ** 2 / 50 - freedom) / Math.sqrt(2 * freedom);
}

test.each([
  ['diffuse', { cosine: 0.5 }],
  ['paint', { cosine: 0.3, color: 0.4, specular: 1, roughness: 0.4 }],
  ['metal', { cosine: 0.9, metallic: 1, roughness: 0.35 }],
  ['rough metal at a graze', { cosine: 0.1, metallic: 1, roughness: 0.9 }],
  ['glass from outside', { cosine: 0.6, transmission: 1, roughness: 0.6 }],
  ['glass from inside', { cosine: 0.8, transmission: 1, roughness: 0.5, eta: 1 / 1.5 }],
  ['rough glass at a graze', { cosine: 0.15, transmission: 1, roughness: 1, eta: 2.4 }],
  ['a coat', { cosine: 0.4, color: 0.2, coat: 1, layerRoughness: 0.35 }],
  ['a sheen', { cosine: 0.3, color: 0.1, sheen: 1, layerRoughness: 0.5 }],
  ['brushed metal', { cosine: 0.7, metallic: 1, roughness: 0.35, anisotropy: 0.7 }],
  ['brushed metal at a graze', { cosine: 0.15, metallic: 1, roughness: 0.5, anisotropy: 1 }],
  ['wood', { cosine: 0.5, color: 0.5, specular: 0.3, roughness: 0.5, coat: 0.7, fibres: 0.6, dip: 0.1 }],
  ['every layer', { cosine: 0.5, color: 0.5, specular: 1, roughness: 0.5, coat: 0.6, sheen: 0.7, anisotropy: 0.4 }],
  ['all at once', { cosine: 0.5, color: 0.6, specular: 1, metallic: 0.3, transmission: 0.5, roughness: 0.6 }],
])('the samples of %s follow its density', (_, material) => {
  expect(chiSquaredScore(material, material)).toBeLessThan(4);
});

test('and the test can tell when they do not', () => {
  const metal = { cosine: 0.9, metallic: 1, roughness: 0.5 };
  expect(chiSquaredScore(metal, { ...metal, roughness: 0.52 })).toBeGreaterThan(10);
});

/** The colour stands for the anisotropy. */
const PHASE = {
  sample: kernelOf(5, (_, { color, toViewer }, [height, turn]) => {
    const direction = samplePhase(color.x, toViewer, [height, turn]);
    const pdf = phasePdf(color.x, toViewer.dot(direction));
    return [...direction.parts, pdf, pdf];
  }),
  evaluate: kernelOf(2, (_, { color, toViewer }, direction) =>
    times(2, () => phasePdf(color.x, toViewer.dot(Vector.of(direction)))),
  ),
};

test.each([0, 1e-4, 0.3, 0.9, -0.7])(
  'the phase function follows its density, with a mean cosine of %d',
  (anisotropy) => {
    const medium = { cosine: 0.6, color: anisotropy };
    expect(chiSquaredScore(medium, medium, PHASE)).toBeLessThan(4);
    expect(chiSquaredScore(medium, { ...medium, color: anisotropy - 0.04 }, PHASE)).toBeGreaterThan(10);
    const samples = PHASE.sample(NUMBERS, medium);
    expect(mean(times(SAMPLES, (i) => 0.8 * samples[5 * i] + 0.6 * samples[5 * i + 2]))).toBeCloseTo(anisotropy, 2);
  },
);

/** The share of even light that leaves towards the viewer, by a Fibonacci lattice of samples. */
function albedoOf(material) {
  const count = 6765;
  const numbers = new Float32Array(
    times(count, (i) => [(i + 0.5) / count, (i * 0.618034) % 1, (i * 0.754878) % 1]).flat(),
  );
  const samples = sample(numbers, material);
  return mean(times(count, (i) => (samples[5 * i + 4] > 0 ? samples[5 * i + 3] / samples[5 * i + 4] : 0)));
}

const ALL_VIEWS = [0.004, 0.02, 0.09, 0.3, 0.7, 1].flatMap((cosine) =>
  [0.01, 0.04, 0.1, 0.23, 0.37, 0.6, 0.9, 1].map((roughness) => ({ cosine, roughness })),
);
const worstLoss = (material) => largest(ALL_VIEWS.map((view) => Math.abs(albedoOf({ ...material, ...view }) - 1)));

test.each([
  { specular: 1 },
  { specular: 0.5, eta: 3 },
  { metallic: 1 },
  { specular: 1, metallic: 0.4, transmission: 0.5 },
  { coat: 1 },
  { coat: 0.5, metallic: 1, layerRoughness: 0.3 },
  { sheen: 1 },
  { anisotropy: 1, metallic: 1 },
  { anisotropy: 0.5, specular: 1 },
  { coat: 1, sheen: 0.6, anisotropy: 0.8, specular: 1, metallic: 0.5 },
])('white %j is within a fiftieth of white in a furnace', (material) => {
  expect(worstLoss(material)).toBeLessThan(0.02);
});

test.each([{}, { transmission: 1 }, { transmission: 1, eta: 1 / 1.5 }, { transmission: 1, eta: 1.0005 }])(
  'white %j neither gains nor loses',
  (material) => {
    expect(worstLoss(material)).toBeLessThan(0.003);
  },
);

test('rough metal is tinted again at each bounce between its facets', () => {
  const [polished, rough] = [0.01, 1].map((roughness) => albedoOf({ metallic: 1, color: 0.5, cosine: 1, roughness }));
  expect(polished).toBeCloseTo(0.5, 2);
  // Single scattering gives 1 − ln 2 of the colour, and the rest has bounced at least twice.
  expect(rough).toBeCloseTo(0.5 * (1 - Math.LN2) + 0.25 * Math.LN2, 2);
});

test('a coat reflects 4% head on, whatever is under it', () => {
  expect(albedoOf({ color: 0, coat: 1, cosine: 1, roughness: 0.1 })).toBeCloseTo(0.04, 3);
});

test('a sheen has the value of its formula', () => {
  const [view, light, power] = [0.6, 0.28, 4];
  const halfway = [0.8 + 0.96, view + light];
  const sine = halfway[0] / Math.hypot(...halfway);
  const expected = ((2 + power) * sine ** power * light) / (8 * Math.PI * (light + view - light * view));
  const [found] = evaluate(Float32Array.of(0.96, 0, light), { color: 0, sheen: 1, cosine: view, roughness: 0.5 });
  expect(found).toBeCloseTo(expected, 4);
});

test("anisotropy widens the highlight along the tangent, by glTF's rule", () => {
  const metal = { metallic: 1, cosine: 1, roughness: 0.2, anisotropy: 0.4 };
  // Head on, a facet of slope α has a quarter of the peak's density, but for the powers of its cosine.
  const dropAt = ([x, y], alpha) => {
    const tilt = Math.atan(alpha);
    const aside = [x * Math.sin(2 * tilt), y * Math.sin(2 * tilt), Math.cos(2 * tilt)];
    const [peak, , flank] = evaluate(Float32Array.of(0, 0, 1, ...aside), metal);
    return (flank / peak) * Math.cos(tilt) ** 4;
  };
  expect(dropAt([0.6, 0.8], 0.04 + 0.96 * 0.4 ** 2)).toBeCloseTo(0.25, 2);
  expect(dropAt([-0.8, 0.6], 0.04)).toBeCloseTo(0.25, 2);
});

test.each([0, 0.15, -0.6, 50])('white fibres that dip by %d lose no light', (dip) => {
  expect(worstLoss({ fibres: 1, dip })).toBeLessThan(0.01);
});

test.each([-8, 0, 5, 10])(
  "fibres that dip by %d° have their highlight where Snell's law and their cone put it",
  (degrees) => {
    const [tilt, view] = [degrees, 15].map((angle) => (angle * Math.PI) / 180);
    const angles = times(300, (i) => (i - 150) / 100);
    const directions = Float32Array.from(angles.flatMap((angle) => [Math.sin(angle), 0, Math.cos(angle)]));
    const values = evaluate(directions, {
      cosine: Math.cos(view),
      fibres: 1,
      layerRoughness: 0.1,
      dip: Math.tan(tilt),
    });
    const gains = angles.map((angle, i) => (Math.PI * values[2 * i]) / Math.cos(angle));
    const inside = -Math.asin(Math.sin(view) / 1.55) - 2 * tilt;
    expect(Math.abs(Math.sin(angles[gains.indexOf(largest(gains))]) - 1.55 * Math.sin(inside))).toBeLessThan(0.04);
    expect(largest(gains)).toBeGreaterThan(3);
  },
);
