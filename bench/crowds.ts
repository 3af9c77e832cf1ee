/** Scenes with thousands of different noises, materials or volumes. */
import { writeFileSync } from 'node:fs';
import { amount, type Contest, OUTPUT } from './contest.js';
import { surflet } from './processes.js';

const FUNCTIONS = ['sin', 'cos', 'abs', 'tanh'];

const balls = (count: number, colorOf: (i: number) => string): object[] =>
  Array.from({ length: count }, (_, i) => ({
    shape: 'sphere',
    translate: [2 * (i % 50), 2 * Math.floor(i / 50), 0],
    material: { color: colorOf(i) },
  }));

const nested = (i: number): string =>
  [...i.toString(4).padStart(6, '0')].reduce((inner, digit) => `${FUNCTIONS[Number(digit)]}(${inner})`, 'fbm(p, 3)');

function crowd(name: string, megabytes: number, scene: () => object, seconds?: number): Contest {
  const render = () => {
    const file = `${OUTPUT}/crowd.json`;
    writeFileSync(file, JSON.stringify({ image: { width: 32, height: 32, samples: 4 }, ...scene() }));
    return surflet('render', file, '-o', `${OUTPUT}/crowd.png`);
  };
  return {
    name: `crowd/${name}`,
    runsOnce: true,
    sides: { Surflet: render },
    figures: [
      amount('memory', 'megabytes', ' MB', { atMost: megabytes }),
      amount('time', 'seconds', ' s', { atMost: seconds }),
    ],
  };
}

const density = '3 * smoothstep(0, 0.3, 0.8 - length(p) + 0.5 * fbm(2 * p + index, 3))';

export const CROWDS: readonly Contest[] = [
  crowd('noises', 500, () => ({
    noises: Object.fromEntries(Array.from({ length: 1000 }, (_, seed) => [`n${seed}`, { seed }])),
    objects: balls(1000, (i) => `0.5 + n${i}(p)`),
  })),
  crowd('materials', 600, () => ({ objects: balls(3000, (i) => `0.5 + 0.3 * ${nested(i)}`) })),
  crowd(
    'volumes',
    700,
    () => ({
      objects: [{ shape: 'sphere', copies: 10_000, scale: 0.5, translate: '20 * hash3(index)', volume: { density } }],
    }),
    15,
  ),
];
