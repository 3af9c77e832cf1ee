import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import * as z from 'zod';
import type { Seed } from '../noise/random.js';
import { type Compilation, compileModel } from '../scene/compile.js';
import { unlessAborted } from '../support/abort.js';
import { countScene } from '../support/ballast.js';
import { validate } from '../support/validate.js';
import { perform } from '../support/work.js';
import type { Framebuffer } from './framebuffer.js';
import type { ImageRequest, Scheduler, Watch } from './scheduler.js';
import type { Task } from './worker.js';

/** Threads cannot load TypeScript, so this names the built file even when this module runs from source. */
const WORKER = new URL('../../dist/schedule/worker-entry.cjs', import.meta.url).href;
const MAXIMUM_THREADS = 512;
/** This many start at once, so that they load while the scene does. The rest start only if there are tiles for them. */
const MOST_EAGER = 8;

const threadsSchema = z.strictObject({ threads: z.number().int().min(1).max(MAXIMUM_THREADS) });

export async function compileRequest(
  { scene, frame, layers }: ImageRequest,
  signal?: AbortSignal,
): Promise<Compilation> {
  const compilation = await perform(compileModel(scene.model, frame, layers), signal);
  countScene(compilation.scene.memory);
  return compilation;
}

interface Tracing {
  readonly seed: Seed;
  readonly threads: number;
  readonly signal?: AbortSignal;
}

/** A pool on this machine, which can serve many renders. */
export class Threads implements Scheduler {
  readonly threads: number;
  private readonly pool: Piscina<Task, void>;
  private readonly uses = new WeakMap<Compilation, { serial: number; freeScratches: number[] }>();
  private scenes = 0;

  constructor(threads: number = availableParallelism()) {
    this.threads = validate(threadsSchema, { threads }).threads;
    this.pool = new Piscina({
      filename: WORKER,
      minThreads: Math.min(this.threads, MOST_EAGER),
      maxThreads: this.threads,
      idleTimeout: Infinity,
      // Flags such as --input-type or --eval belong to the host program, and would stop a worker from loading.
      execArgv: [],
      recordTiming: false,
    });
  }

  async fill(request: ImageRequest, framebuffer: Framebuffer, { signal, onStart }: Watch): Promise<number> {
    const compilation = await compileRequest(request, signal);
    onStart();
    const threads = Math.min(this.threads, framebuffer.tiling.count);
    await this.trace(compilation, framebuffer, { seed: request.frame.seed, threads, signal });
    return compilation.nonFiniteVertices;
  }

  /** After an abort, each of the `threads` ends with the tile that it is on. */
  async trace(compilation: Compilation, framebuffer: Framebuffer, { seed, threads, signal }: Tracing): Promise<void> {
    signal?.throwIfAborted();
    const turns = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const use = this.uses.get(compilation) ?? { serial: this.scenes++, freeScratches: [] };
    this.uses.set(compilation, use);
    const { serial, freeScratches: free } = use;
    const tasks = Array.from({ length: threads }, () => free.pop() ?? compilation.allocateScratch()).map(
      async (scratch) => {
        await this.pool.run({
          scene: compilation.scene,
          serial,
          seed,
          framebuffer: framebuffer.shared,
          scratch,
          turns,
        });
        free.push(scratch);
      },
    );
    await unlessAborted(Promise.all(tasks), signal).finally(() => Atomics.store(turns, 0, framebuffer.tiling.count));
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
