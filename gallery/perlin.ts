/** The figures of "Implementing Improved Perlin Noise", which is chapter 5 of GPU Gems. Three more are scenes. */
import { createNoise, type Recipe, writeTable } from 'surflet';
import { Chart } from '#figure/chart.js';
import { COLORS, type Point, SERIES } from '#figure/figure.js';
import { type Panel, plate } from './plate.js';
import { scratchFile, setting, texture } from './surflet.js';

const SIDE = 300;
const slice = (noise: string, ...keys: string[]): Buffer =>
  texture(noise, ...setting('deviation=0.3', ...keys), '--size', SIDE, '--cells', 20);

/** A noise's gradient at a lattice point is that point's own, and the nested hash visits all 256 along a line. */
function directions(preset: string): Panel['content'] {
  const noise = createNoise(preset);
  return (figure, { x, y, width }) => {
    const middle = width / 2;
    const radius = width / 2 - 6;
    figure.circle([x + middle, y + middle], radius, 'none', COLORS.rule);
    for (let step = 0; step < 256; step++) {
      const [across, up, towards] = noise.gradient(0, 0, step);
      // This projection of the near half keeps areas.
      const scale = radius / Math.sqrt(1 + towards);
      if (towards > 0) figure.circle([x + middle + across * scale, y + middle - up * scale], 3.5, SERIES[0]);
    }
  };
}

/** A value noise whose table has a single 1 is the falloff itself. */
const falloffOf = (falloff: Recipe['falloff']) =>
  createNoise({ preset: 'value', falloff, table: { shape: [8], values: [1, 0, 0, 0, 0, 0, 0, 0] } });

function curves(title: string, range: [number, number], order: 0 | 2): Panel['content'] {
  const falloffs = ['cubic', 'quintic', 'wide'] as const;
  return (figure, { x, y, width, height }) => {
    const chart = new Chart(
      figure,
      { x: x + 56, y: y + 26, width: width - 70, height: height - 66 },
      {
        title,
        x: { label: 'distance, in cells', range: [0, 2] },
        y: { label: order === 0 ? 'weight' : 'second derivative', range },
      },
    );
    for (const [i, falloff] of falloffs.entries()) {
      const noise = falloffOf(falloff);
      const valueAt = (at: number): number =>
        order === 0 ? noise.at(at) : (noise.gradient(at + 1e-6)[0] - noise.gradient(at)[0]) / 1e-6;
      chart.curve(
        Array.from({ length: 401 }, (_, step): Point => [step / 200, valueAt(step / 200)]),
        SERIES[i],
      );
    }
    chart.legend(
      falloffs.map((name, i) => [name, SERIES[i]]),
      [x + width - 110, y + 34],
      90,
    );
  };
}

/** The real part of two-level noise's tile, at three samples a cell. */
async function writeTile(file: string): Promise<void> {
  const part = createNoise({ preset: 'improved', period: 8, seed: '0 real' });
  const values = Array.from({ length: 24 ** 3 }, (_, i) =>
    part.at(...[576, 24, 1].map((stride) => (Math.floor(i / stride) % 24) / 3)),
  );
  await writeTable({ shape: [24, 24, 24], values }, file);
}

export async function perlin(): Promise<void> {
  for (const [number, preset, kind] of [
    [4, 'perlin-1985', 'random'],
    [5, 'perlin-relaxed', 'relaxed'],
  ] as const) {
    const panels = [
      { content: directions(preset), caption: ['the near half of the 256 directions'] },
      { content: slice(preset), caption: [preset] },
    ];
    await plate(`gpu-gems-5-${number}`, `After GPU Gems, figure 5-${number}: ${kind} gradients`, [panels], SIDE);
  }
  const falloffs = [
    { content: curves('The falloffs', [-0.2, 1.05], 0) },
    { content: curves('Only the cubic jumps at a lattice point', [-7, 7], 2) },
  ];
  await plate('gpu-gems-5-7', 'After GPU Gems, figure 5-7, with the wide falloff added', [falloffs], 460, 340);
  const gradients = [
    { content: slice('improved', 'gradients=random'), caption: ['256 random gradients'] },
    { content: slice('improved'), caption: ['the 12 edges of a cube'] },
  ];
  await plate('gpu-gems-5-9', 'After GPU Gems, figure 5-9', [gradients], SIDE);

  await writeTile(scratchFile('tile.npy'));
  const view = ['--size', SIDE, '--cells', 40];
  const tile = (expression: string): Buffer =>
    texture(
      'value',
      ...setting('falloff=linear', 'antialias=false', `table=${scratchFile('tile.npy')}`),
      '-e',
      expression,
      '--range',
      '-1,1',
      ...view,
    );
  const levels = [
    { content: tile('noise(3 * p)'), caption: ['(a) the tile, which repeats every 8 cells'] },
    { content: tile('noise(p / 3)'), caption: ['(b) the tile at nine times the size'] },
    { content: texture('two-level', ...view), caption: ['(c) the first, turned by the second'] },
  ];
  await plate('gpu-gems-5-10', 'After GPU Gems, figure 5-10: two-level noise', [levels], SIDE);
}

export function lecture(): Promise<void> {
  const flat = (noise: string, falloff: string): Buffer =>
    texture(noise, ...setting('dimensions=2', 'deviation=0.3', `falloff=${falloff}`), '--size', SIDE, '--cells', 10);
  const rows = [
    ['value', 'value noise'],
    ['xor', 'gradient noise'],
  ].map(([noise, name]) => [
    { content: flat(noise, 'linear'), caption: [`${name}, linear weights`] },
    { content: flat(noise, 'quintic'), caption: [`${name}, faded weights`] },
  ]);
  return plate('value-and-gradient', 'Value against gradient noise, and linear against faded weights', rows, SIDE);
}
