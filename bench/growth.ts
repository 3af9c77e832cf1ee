/** How time and memory grow with the job. */
import { writeFileSync } from 'node:fs';
import { amount, type Contest, OUTPUT, ratio, type Side } from './contest.js';
import { torusPly } from './meshes.js';
import { phasesOf, renderPeerScene, surflet } from './processes.js';

const tenfold = (what: string, side: (times: number) => ReturnType<Side>): Contest => ({
  name: `tenfold/${what}`,
  sides: { once: () => side(1), tenfold: () => side(10) },
  figures: [ratio('time', 'seconds', { atMost: 12 }), ratio('memory', 'megabytes', { atMost: 12 })],
});

/** Marble balls on a spiral, which covers the same disc however many there are. */
function manyObjects(count: number): string {
  const objects = Array.from({ length: count }, (_, i) => {
    const reach = Math.sqrt(i / count);
    const angle = i * Math.PI * (3 - Math.sqrt(5));
    const translate = [reach * Math.cos(angle), 0, reach * Math.sin(angle)];
    return { shape: 'sphere', scale: 0.7 / Math.sqrt(count), translate, material: 'marble' };
  });
  const scene = {
    image: { width: 640, height: 360, samples: 8 },
    materials: { marble: { color: '0.5 + 0.5 * noise(2 * p)' } },
    objects,
  };
  writeFileSync(`${OUTPUT}/objects.json`, JSON.stringify(scene));
  return `${OUTPUT}/objects.json`;
}

/** The image is about one tile for each thread. */
const firstTile = (millions: number, threads = 2, noise?: string): ReturnType<Side> =>
  phasesOf(torusPly(`${OUTPUT}/torus-${millions}.ply`, millions * 1e6), {
    width: 32,
    height: 8 * threads,
    samples: 32,
    threads,
    noise,
  });

const turntable = (frames: number): ReturnType<Side> =>
  surflet('render', 'scenes/turntable.yaml', '--frames', frames, '--samples', 1, '-o', `${OUTPUT}/turntable.webp`);

const triangles = tenfold('triangles', firstTile);
const MANY_THREADS = 8;

export const GROWTH: readonly Contest[] = [
  tenfold('pixels', (times) => renderPeerScene('marble', 'growth.png', '--width', Math.round(1280 * Math.sqrt(times)))),
  tenfold('samples', (times) => renderPeerScene('marble', 'growth.png', '--samples', 16 * times)),
  tenfold('objects', (times) => surflet('render', manyObjects(2000 * times), '-o', `${OUTPUT}/growth.png`)),
  {
    ...triangles,
    figures: [
      amount('a PLY of a million, from file to first tile', 'seconds', ' s', { remark: 'aim 3 s' }),
      amount('its memory', 'megabytes', ' MB', { atMost: 500 }),
      ...triangles.figures,
    ],
  },
  {
    name: 'surface/mean-normals',
    sides: { improved: () => firstTile(1, 2, 'improved'), surface: () => firstTile(1) },
    figures: [
      ratio('time to the first tile of a million triangles', 'seconds', { atMost: 1.3 }),
      ratio('memory', 'megabytes', { atMost: 1.3 }),
    ],
  },
  {
    name: 'copies',
    sides: { Surflet: () => phasesOf('bench/peers/copies.yaml') },
    figures: [amount('to the first tile of 10,000 copies', 'seconds', ' s', { atMost: 3 })],
  },
  {
    name: 'memory-per-thread',
    sides: { one: () => firstTile(1, 1), many: () => firstTile(1, MANY_THREADS) },
    figures: [
      {
        label: 'with a million triangles',
        unit: ' MB',
        of: (one, many) => (many.megabytes - one.megabytes) / (MANY_THREADS - 1),
      },
    ],
  },
  {
    name: '8k',
    runsOnce: true,
    sides: {
      Surflet: () =>
        surflet('render', 'scenes/starter.yaml', '--width', 7680, '--samples', 1, '-o', `${OUTPUT}/growth.png`),
    },
    figures: [amount('memory at 7680 × 4320', 'megabytes', ' MB', { atMost: 1500 })],
  },
  {
    name: 'animation',
    runsOnce: true,
    sides: { '20 frames': () => turntable(20), '200 frames': () => turntable(200) },
    figures: [ratio('memory', 'megabytes', { atMost: 1.2 })],
  },
  {
    name: 'stabilize',
    runsOnce: true,
    sides: { Surflet: () => surflet('stabilize', '--size', '128x128x128', '-o', `${OUTPUT}/table.npy`) },
    figures: [
      amount('a 128³ table', 'seconds', ' s', { atMost: 60, remark: 'the paper: 183 minutes' }),
      amount('its memory', 'megabytes', ' MB', { atMost: 1024 }),
    ],
  },
];
