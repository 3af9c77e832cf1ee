/** Prints the nanoseconds that one way of evaluating a noise takes for each point, once it is warm. */
import { createNoise2D, createNoise3D } from 'simplex-noise';
import { createNoise } from 'surflet/noise';
import { ImprovedNoise } from 'three/examples/jsm/math/ImprovedNoise.js';

const COUNT = 16_384;
const RADIUS = 8;
const MAP = { side: 1024, step: 0.01, octaves: 6 };
const WARMING_MILLISECONDS = 400;
const TIMING_MILLISECONDS = 600;

let state = 1;
/** Park and Miller's generator, so that every run has the same points. */
function random(): number {
  state = (state * 48_271) % (2 ** 31 - 1);
  return state / 2 ** 31;
}

/** A height and an angle. In a spiral's order, a processor learns many of the branches that other libraries take. */
const ORDERS: Record<string, (index: number) => number[]> = {
  random: () => [2 * random() - 1, 2 * Math.PI * random()],
  map: () => [0, 0],
  spiral: (index) => [1 - (2 * index + 1) / COUNT, index * Math.PI * (3 - Math.sqrt(5))],
};

const [order, way, preset] = process.argv.slice(2);
const normals = new Float32Array(3 * COUNT);
for (let i = 0; i < COUNT; i++) {
  const [height, angle] = ORDERS[order](i);
  const reach = Math.sqrt(1 - height ** 2);
  normals.set([reach * Math.cos(angle), height, reach * Math.sin(angle)], 3 * i);
}
const positions = normals.map((part) => part * RADIUS);
const output = new Float32Array(COUNT);
const heights = new Float32Array(MAP.side ** 2);

const pointByPoint = (noise: (x: number, y: number, z: number) => number) => (): void => {
  for (let i = 0; i < COUNT; i++) output[i] = noise(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]);
};

const WAYS: Record<string, () => () => unknown> = {
  fill() {
    const noise = createNoise(preset);
    return () => noise.fill(output, positions, normals);
  },
  at() {
    const noise = createNoise(preset);
    return pointByPoint((x, y, z) => noise.at(x, y, z));
  },
  'three.js'() {
    const noise = new ImprovedNoise();
    return pointByPoint((x, y, z) => noise.noise(x, y, z));
  },
  'simplex-noise': () => pointByPoint(createNoise3D()),
  grid() {
    const hills = createNoise({ dimensions: 2 }).fractal({ octaves: MAP.octaves });
    return () => hills.grid(heights, { size: [MAP.side, MAP.side], step: MAP.step });
  },
  'simplex-noise map'() {
    const noise = createNoise2D();
    return () => {
      for (let i = 0; i < heights.length; i++) {
        const x = (i % MAP.side) * MAP.step;
        const y = Math.floor(i / MAP.side) * MAP.step;
        let height = 0;
        for (let scale = 1; scale < 2 ** MAP.octaves; scale *= 2) height += noise(x * scale, y * scale) / scale;
        heights[i] = height;
      }
    };
  },
};

/** The median, so that a pause of the machine does not count. */
function millisecondsFor(pass: () => unknown, duration: number): number {
  const times: number[] = [];
  for (const end = performance.now() + duration; performance.now() < end; ) {
    const start = performance.now();
    pass();
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b)[times.length >> 1];
}

const pass = WAYS[way]();
millisecondsFor(pass, WARMING_MILLISECONDS);
console.log((1e6 * millisecondsFor(pass, TIMING_MILLISECONDS)) / (order === 'map' ? heights.length : COUNT));
