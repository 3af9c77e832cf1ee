/** The library against other JavaScript noises, on points of a sphere. */
import { execFileSync } from 'node:child_process';
import { type Contest, OUTPUT, ratio, type Side } from './contest.js';

/** Each noise runs in its own process, as in a program that uses only that one. */
const timed =
  (way: string, preset = ''): Side =>
  () => {
    const on = (order: string): number =>
      Number(execFileSync(process.execPath, [`${OUTPUT}/noise-timer.js`, order, way, preset], { encoding: 'utf8' }));
    return { nanoseconds: on('random'), inSpiralOrder: on('spiral') };
  };

const against = (peer: string, method: string, preset: string, atLeast: number, goal: number): Contest => ({
  name: `${method}/${preset}`,
  sides: { Surflet: timed(method, preset), [peer]: timed(peer) },
  figures: [
    ratio(`speed over ${peer}`, 'nanoseconds', { atLeast, remark: `goal ${goal}×` }),
    ratio('the same in spiral order', 'inSpiralOrder'),
  ],
});

/** From "Better Gradient Noise". */
const PAPER_COSTS = { xor: 0.95, wide: 6, projected: 14, 'projected-half': 2.4 };

export const NOISES: readonly Contest[] = [
  against('three.js', 'fill', 'improved', 5, 10),
  against('three.js', 'fill', 'projected-half', 2.5, 5),
  against('three.js', 'fill', 'projected-even', 0.8, 2),
  against('simplex-noise', 'fill', 'simplex', 3, 6),
  against('three.js', 'at', 'improved', 1, 2),
  ...Object.entries(PAPER_COSTS).map(([preset, cost]) => ({
    name: `cost/${preset}`,
    sides: { improved: timed('fill', 'improved'), [preset]: timed('fill', preset) },
    figures: [ratio('time over improved', 'nanoseconds', { remark: `the paper: ${cost}×` })],
  })),
];
