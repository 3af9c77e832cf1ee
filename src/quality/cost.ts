/** What one sample of a noise costs through `fill`. */
import type { Noise } from '../noise/create-noise.js';
import { evenProbe, normalOf } from '../noise/probes.js';
import type { Work } from '../support/work.js';

const POINTS = 16_384;
const RADIUS = 8;
/**
 * The time to measure for, which lets the JIT finish optimising. The best run counts, since disturbances only ever add
 * time.
 */
const MILLISECONDS = 200;
const FEWEST_RUNS = 5;

/** The time for one sample, in nanoseconds, at points spread over a sphere. */
export function* costOf(noise: Noise): Work<number> {
  const directions = Array.from({ length: POINTS }, (_, index) => normalOf(evenProbe(index)));
  const positions = Float32Array.from(
    directions.flatMap((direction) => [...direction, 0.5].slice(0, noise.dimensions)),
    (part) => part * RADIUS,
  );
  const normals = Float32Array.from(directions.flat());
  const output = new Float32Array(POINTS);
  let best = Infinity;
  for (let run = 0, spent = 0; run < FEWEST_RUNS || spent < MILLISECONDS; run++) {
    const start = performance.now();
    noise.fill(output, positions, normals);
    const time = performance.now() - start;
    best = Math.min(best, time);
    // The first run includes compilation, so it does not use up the time.
    if (run > 0) spent += time;
    yield;
  }
  return (best * 1e6) / POINTS;
}
