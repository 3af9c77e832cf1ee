/** Baking a material on to a model, against Cycles' bake. */
import { writeFileSync } from 'node:fs';
import { amount, type Contest, OUTPUT, type Reading, ratio } from './contest.js';
import { cyclesOn, missingBlender, SCENES, surflet, THREADS } from './processes.js';

const ROWS = 64;
/** As many as we take in each texel. */
const PEER_SAMPLES = 4;

/** A ball whose UVs fill the whole square. */
function writeGlobe(): void {
  const columns = 2 * ROWS + 1;
  const lines = Array.from({ length: (ROWS + 1) * columns }, (_, i) => {
    const [row, column] = [Math.floor(i / columns), i % columns];
    const [polar, around] = [row, column].map((step) => (Math.PI * step) / ROWS);
    const point = [Math.sin(polar) * Math.sin(around), Math.cos(polar), Math.sin(polar) * Math.cos(around)].join(' ');
    return `v ${point}\nvn ${point}\nvt ${column / (columns - 1)} ${1 - row / ROWS}`;
  });
  for (let first = 1; first <= ROWS * columns; first++) {
    const corners = [first, first + columns, first + columns + 1, first + 1];
    if (first % columns !== 0) lines.push(`f ${corners.map((corner) => `${corner}/${corner}/${corner}`).join(' ')}`);
  }
  writeFileSync(`${OUTPUT}/globe.obj`, `${lines.join('\n')}\n`);
}

function baked(name: string, ...words: (string | number)[]): Reading {
  writeGlobe();
  return surflet(
    'bake',
    `${SCENES}/bake/globe.yaml`,
    '--threads',
    THREADS,
    '--maps',
    '-o',
    `${OUTPUT}/${name}.glb`,
    ...words,
  );
}

const againstCycles = (name: string, atLeast: number | undefined, ...words: string[]): Contest => ({
  name,
  missing: missingBlender,
  sides: { Surflet: () => baked('globe', ...words), Cycles: () => cyclesOn('bake', 'globe-cycles.png', PEER_SAMPLES) },
  figures: [ratio("speed over Cycles' bake call", 'seconds', { atLeast })],
});

export const BAKING: readonly Contest[] = [
  againstCycles('bake/improved', 3),
  againstCycles('bake/surface', undefined, '--noise', 'surface'),
  {
    name: 'bake/memory',
    runsOnce: true,
    sides: {
      Surflet: () =>
        baked(
          'large',
          '--size',
          4096,
          '--set',
          'objects.0.material.emission=abs(p)',
          '--set',
          'objects.0.material.bump=0.01 * noise(9 * p)',
          '--set',
          'objects.0.material.transmission=p.x',
        ),
    },
    figures: [amount('peak for all five maps at 4096²', 'megabytes', ' MB', { atMost: 1500 })],
  },
];
