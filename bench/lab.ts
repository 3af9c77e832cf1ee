/** The time that the default comparison takes, and the table of other packages' noises. */
import { readdirSync, readFileSync } from 'node:fs';
import { amount, type Contest, OUTPUT, type Reading } from './contest.js';
import { SCENES, surflet, THREADS } from './processes.js';

const WRAPPERS = `${SCENES}/noises`;
const COLUMNS = ['lowLeak', 'contrastSpread', 'striation', 'edgeJump', 'roughening', 'relativeCost'];

/** Its report, with the pictures, is left in the folder `packages`. */
function comparePackages(): Reading {
  const modules = readdirSync(WRAPPERS).flatMap((name) => (name.endsWith('.mjs') ? `${WRAPPERS}/${name}` : []));
  const folder = `${OUTPUT}/packages`;
  surflet('compare', '--noise', ['surface', 'improved', ...modules].join(), '--threads', THREADS, '-o', folder);
  const { cells } = JSON.parse(readFileSync(`${folder}/measures.json`, 'utf8'));
  return Object.fromEntries(
    cells.flatMap(({ noise, metrics, relativeCost }: { noise: string; metrics: Reading; relativeCost: number }) =>
      COLUMNS.map((name) => [`${noise} ${name}`, metrics[name] ?? relativeCost]),
    ),
  );
}

export const LAB: readonly Contest[] = [
  {
    name: 'lab/default',
    sides: { Surflet: () => surflet('compare', '--threads', THREADS, '-o', `${OUTPUT}/comparison`) },
    figures: [amount('the default comparison', 'seconds', ' s', { atMost: 30 })],
  },
  { name: 'lab/packages', sides: { Surflet: comparePackages }, figures: [] },
];
