/** The counters of a program, as JavaScript reads them. Threads load this, and none of the compiler. */

/** Each counter is one vector in scratch memory. The back end adds to the first, at each call of a field function. */
export const COUNTERS = [
  'noiseSamples',
  'marchingSteps',
  'sampledCells',
  'cellSteps',
  'scatteredRays',
  'shadowRays',
] as const;
export type Counter = (typeof COUNTERS)[number];
export type Counts = Record<Counter, number>;

const LANES_PER_COUNTER = 4;

export const noCounts = (): Counts => Object.fromEntries(COUNTERS.map((name) => [name, 0])) as Counts;

export function addCounts(total: Counts, more: Counts): void {
  for (const counter of COUNTERS) total[counter] += more[counter];
}

/** Moves the counters at `address` into `total`. Call it often, since each lane holds only 32 bits. */
export function drainCounters(memory: WebAssembly.Memory, address: number, total: Counts): void {
  const lanes = new Uint32Array(memory.buffer, address, COUNTERS.length * LANES_PER_COUNTER);
  for (const [i, value] of lanes.entries()) total[COUNTERS[Math.floor(i / LANES_PER_COUNTER)]] += value;
  lanes.fill(0);
}
