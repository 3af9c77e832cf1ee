import { Piscina } from 'piscina';
import type { CompiledScene, Rectangle } from '../render/film.js';
import type { Faults, Task } from './worker.js';

/** Threads cannot load TypeScript, so this names the built file even when this module runs from source. */
const WORKER = new URL('../../dist/schedule/worker.js', import.meta.url).href;
const PROGRESS_MILLISECONDS = 100;

export interface Job {
  readonly scene: CompiledScene;
  readonly region: Rectangle;
  /** Sets aside one thread's working memory, and returns its address. */
  allocateScratch(): number;
}

export interface Watch {
  readonly signal?: AbortSignal;
  onPixelsDone(count: number): void;
}

const sharedCounter = (): Int32Array => new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

/** The threads start at once, so that they load while the scene compiles. */
export class Threads {
  private readonly pool: Piscina<Task, Faults>;

  constructor(readonly count: number) {
    // Flags such as --input-type or --eval belong to the host program, and would stop a worker from loading.
    this.pool = new Piscina({
      filename: WORKER,
      minThreads: count,
      maxThreads: count,
      execArgv: [],
      recordTiming: false,
    });
  }

  async run(
    { scene, region, allocateScratch }: Job,
    { signal, onPixelsDone }: Watch,
  ): Promise<Faults & { layers: Float32Array[] }> {
    signal?.throwIfAborted();
    const layers = scene.columns.layers.map(
      ({ length }) =>
        new Float32Array(new SharedArrayBuffer(region.width * region.height * length * Float32Array.BYTES_PER_ELEMENT)),
    );
    const shared = { scene, film: { region, layers }, tilesTaken: sharedCounter(), pixelsDone: sharedCounter() };
    const scratches = Array.from({ length: this.count }, allocateScratch);

    let stop: (reason: unknown) => void = () => {};
    const stopped = new Promise<never>((_, reject) => {
      stop = reject;
    });
    const abort = (): void => stop(signal?.reason);
    const report = (): void => {
      try {
        onPixelsDone(Atomics.load(shared.pixelsDone, 0));
      } catch (error) {
        stop(error);
      }
    };
    signal?.addEventListener('abort', abort);
    const timer = setInterval(report, PROGRESS_MILLISECONDS);
    try {
      report();
      const faults = await Promise.race([
        stopped,
        Promise.all(scratches.map((scratch) => this.pool.run({ ...shared, scratch }))),
      ]);
      onPixelsDone(region.width * region.height);
      const total = (kind: keyof Faults): number => faults.reduce((sum, counts) => sum + counts[kind], 0);
      return { layers, nonFiniteSamples: total('nonFiniteSamples'), unresolvedRays: total('unresolvedRays') };
    } finally {
      clearInterval(timer);
      signal?.removeEventListener('abort', abort);
    }
  }

  /** Ends the threads, even in the middle of a tile. */
  close(): Promise<void> {
    return this.pool.destroy();
  }
}
