/** Many objects whose materials or shapes differ only in their constants, against as many that are all alike. */
import { writeFileSync } from 'node:fs';
import { type Bars, type Contest, OUTPUT, ratio, type Side } from './contest.js';
import { surflet, THREADS } from './processes.js';

const SIDE = 50;

/** Makes an object from a source of numbers between two ends. */
type Maker = (between: (low: number, high: number) => number) => object;

const marble: Maker = (between) => {
  const vein = `abs(sin(${between(2, 4)} * p.x + ${between(3, 5)} * turbulence(${between(1, 2)} * p + ${between(0, 9)}, 4)))`;
  const tint = `vec3(${[0, 1, 2].map(() => between(0, 0.5))})`;
  return {
    shape: 'sphere',
    material: { color: `mix(${tint}, color("ivory"), ${vein})`, roughness: between(0.2, 0.6) },
  };
};

const rock: Maker = (between) => ({
  shape: 'sphere',
  radius: between(0.6, 0.8),
  displace: `${between(0.1, 0.2)} * fbm(${between(1, 2)} * p + ${between(0, 9)}, 2)`,
});

function gridOf(make: Maker, isVaried: boolean): Side {
  return () => {
    const objects = Array.from({ length: SIDE * SIDE }, (_, index) => {
      let draw = isVaried ? 16 * index : 0;
      const between = (low: number, high: number): number =>
        Number((low + (high - low) * ((++draw * Math.SQRT2) % 1)).toFixed(4));
      return { ...make(between), translate: [2.2 * (index % SIDE), 2.2 * Math.floor(index / SIDE), 0] };
    });
    const file = `${OUTPUT}/shared.json`;
    writeFileSync(file, JSON.stringify({ version: 2, image: { width: 360, height: 360, samples: 4 }, objects }));
    return surflet('render', file, '--threads', THREADS, '-o', `${OUTPUT}/shared-${isVaried ? 'varied' : 'alike'}.png`);
  };
}

const contest = (name: string, make: Maker, bars: Bars): Contest => ({
  name: `shared/${name}`,
  sides: { alike: gridOf(make, false), varied: gridOf(make, true) },
  figures: [ratio(`time of 2,500 ${name} over one`, 'seconds', bars), ratio('memory', 'megabytes', bars)],
});

export const SHARED_CODE: readonly Contest[] = [
  contest('materials', marble, { atMost: 2 }),
  contest('shapes', rock, {}),
];
