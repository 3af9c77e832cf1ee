/** The library against other JavaScript noises, on points of a sphere. */
import { execFileSync } from 'node:child_process';
import { type Bars, barOf, type Contest, OUTPUT, ratio, type Side } from './contest.js';

/** Each noise runs in its own process, as in a program that uses only that one. */
const nanosecondsOf = (...words: string[]): number =>
  Number(execFileSync(process.execPath, [`${OUTPUT}/noise-timer.js`, ...words], { encoding: 'utf8' }));

const timed =
  (way: string, preset = ''): Side =>
  () => ({ nanoseconds: nanosecondsOf('random', way, preset), inSpiralOrder: nanosecondsOf('spiral', way, preset) });

const against = (peer: string, method: string, preset: string, atRandom: Bars, inSpiralOrder?: Bars): Contest => ({
  name: `${method}/${preset}`,
  sides: { Surflet: timed(method, preset), [peer]: timed(peer) },
  figures: [
    ratio(`speed over ${peer}`, 'nanoseconds', atRandom),
    ratio('the same in spiral order', 'inSpiralOrder', inSpiralOrder),
  ],
});

/** From "Better Gradient Noise". */
const PAPER_COSTS = { xor: 0.95, wide: 6, projected: 14, 'projected-half': 2.4 };

export const NOISES: readonly Contest[] = [
  against('three.js', 'fill', 'surface', {}, barOf(1.6, 3)),
  against('three.js', 'fill', 'improved', barOf(5, 10)),
  against('three.js', 'fill', 'projected-half', barOf(2.5, 5)),
  against('three.js', 'fill', 'projected-even', {}),
  against('simplex-noise', 'fill', 'simplex', barOf(3, 6)),
  against('three.js', 'at', 'improved', barOf(1, 2)),
  {
    name: 'heightmap',
    sides: {
      Surflet: () => ({ nanoseconds: nanosecondsOf('map', 'grid') }),
      'simplex-noise': () => ({ nanoseconds: nanosecondsOf('map', 'simplex-noise map') }),
    },
    figures: [ratio('speed over simplex-noise', 'nanoseconds', barOf(5, 10))],
  },
  ...Object.entries(PAPER_COSTS).map(([preset, cost]) => ({
    name: `cost/${preset}`,
    sides: { improved: timed('fill', 'improved'), [preset]: timed('fill', preset) },
    figures: [ratio('time over improved', 'nanoseconds', { remark: `the paper: ${cost}×` })],
  })),
];
