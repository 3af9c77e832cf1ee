import { Piscina } from 'piscina';
import * as z from 'zod';
import type { Helpers } from '../../field/backend/wasm/turns.js';
import { addCounts, type Counts, noCounts } from '../../field/kernel/counts.js';
import { checkRoomForThreads } from '../../io/address-space.js';
import { usableCores } from '../../io/cpu-quota.js';
import { installedFile } from '../../io/installation.js';
import type { Seed } from '../../noise/random.js';
import type { Denoised, Noisy } from '../../render/denoise/denoiser.js';
import { type Compilation, compileModel } from '../../scene/compile.js';
import type { Model } from '../../scene/model.js';
import { KeptMeshes } from '../../scene/objects/kept-meshes.js';
import { unlessAborted } from '../../support/abort.js';
import { countScene } from '../../support/ballast.js';
import { validate } from '../../support/validate.js';
import { perform } from '../../support/work.js';
import type { DenoisingPool } from './denoising.js';
import type { Framebuffer } from './framebuffer.js';
import type { ImageRequest, Scheduler, Watch } from './scheduler.js';
import type { AnyTask } from './worker.js';

const WORKER = 'dist/run/schedule/worker-entry.cjs';
const TURNS_WORKER = 'dist/run/schedule/turns-entry.cjs';
const MAXIMUM_THREADS = 512;
/** This many threads start at once, and load while the scene does. The rest start only if there are tiles for them. */
const MOST_EAGER = 8;
const MODULES_KEPT = 3;

const threadsSchema = z.strictObject({ threads: z.number().int().min(1).max(MAXIMUM_THREADS) });

export async function compileRequest(
  { scene, frame, layers, counts }: ImageRequest,
  signal?: AbortSignal,
  kept?: KeptMeshes,
): Promise<Compilation> {
  const compilation = await perform(compileModel(scene.model, frame, layers, { counts }, kept), signal);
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
  readonly canCount = true;
  private readonly pool: Piscina<AnyTask, Counts>;
  private readonly denoising = new Map<boolean, DenoisingPool>();
  /** Each model's latest compilation, which lives as long as the program keeps its scene. */
  private readonly latest = new WeakMap<Model, { key: string; compilation: Compilation }>();
  private readonly uses = new WeakMap<Compilation, { serial: number; freeScratches: number[] }>();
  private readonly meshes = new KeptMeshes();
  /** While a module lives, V8 gives its optimised machine code to any new one with the same bytes. */
  private modules: WebAssembly.Module[] = [];
  private scenes = 0;

  constructor(threads: number = Math.min(usableCores(), MAXIMUM_THREADS)) {
    this.threads = validate(threadsSchema, { threads }).threads;
    checkRoomForThreads(this.threads);
    this.pool = new Piscina({
      filename: installedFile(WORKER).href,
      minThreads: Math.min(this.threads, MOST_EAGER),
      maxThreads: this.threads,
      idleTimeout: Infinity,
      // Flags such as --input-type or --eval belong to the host program, and would stop a worker from loading.
      execArgv: [],
      recordTiming: false,
    });
  }

  async fill(request: ImageRequest, framebuffer: Framebuffer, { signal, onStart, onCost }: Watch): Promise<number> {
    const { scene, frame, layers } = request;
    const { seed, ...compiledFor } = frame;
    const key = JSON.stringify([compiledFor, layers, request.counts === true]);
    const kept = this.latest.get(scene.model);
    const isReady = kept?.key === key;
    const compilation = isReady ? kept.compilation : await this.compile(request, signal);
    this.latest.set(scene.model, { key, compilation });
    onStart(compilation.countCells);

    const start = performance.now();
    const threads = Math.min(this.threads, framebuffer.tiling.count);
    const counts = await this.trace(compilation, framebuffer, { seed, threads, signal });
    // A frame is seldom asked for twice, so it gives its memory to the next.
    if (scene.clock.frames > 1 && scene.model.usesTime) {
      this.latest.delete(scene.model);
      this.meshes.spent = compilation.scene.memory;
    }
    const seconds = {
      geometry: isReady ? 0 : compilation.geometrySeconds,
      compile: isReady ? 0 : compilation.compileSeconds,
      trace: (performance.now() - start) / 1000,
    };
    onCost?.({ seconds, counts, codeBytes: compilation.codeBytes });
    return compilation.nonFiniteVertices;
  }

  /** Geometry and machine code are taken over from earlier scenes where they are the same. */
  async compile(request: ImageRequest, signal?: AbortSignal): Promise<Compilation> {
    const compilation = await compileRequest(request, signal, this.meshes);
    this.modules = [compilation.scene.module, ...this.modules].slice(0, MODULES_KEPT);
    return compilation;
  }

  /** After an abort, each of the `threads` ends with the tile that it is on. */
  async trace(compilation: Compilation, framebuffer: Framebuffer, { seed, threads, signal }: Tracing): Promise<Counts> {
    signal?.throwIfAborted();
    const turns = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const use = this.uses.get(compilation) ?? { serial: this.scenes++, freeScratches: [] };
    this.uses.set(compilation, use);
    const { serial, freeScratches: free } = use;
    const total = noCounts();
    const tasks = Array.from({ length: threads }, () => free.pop() ?? compilation.allocateScratch()).map(
      async (scratch) => {
        const counts = await this.pool.run({
          scene: compilation.scene,
          serial,
          seed,
          framebuffer: framebuffer.shared,
          scratch,
          turns,
        });
        addCounts(total, counts);
        free.push(scratch);
      },
    );
    await unlessAborted(Promise.all(tasks), signal).finally(() => Atomics.store(turns, 0, framebuffer.tiling.count));
    return total;
  }

  async denoise(image: Noisy, signal?: AbortSignal): Promise<Denoised> {
    const { DenoisingPool } = await import('./denoising.js');
    const hasHaze = image.buffers.has('haze');
    const pool = this.denoising.get(hasHaze) ?? new DenoisingPool(this.threads, (task) => this.pool.run(task), hasHaze);
    this.denoising.set(hasHaze, pool);
    return pool.denoise(image, signal);
  }

  /** Runs other work than a render. `entry` is its path in the package, and is a file like `worker-entry.cts`. */
  run<Result>(entry: string, task: object): Promise<Result> {
    return this.pool.run(task as AnyTask, { filename: installedFile(entry).href }) as Promise<Result>;
  }

  async runAll(entry: string, tasks: readonly object[]): Promise<void> {
    await Promise.all(tasks.map((task) => this.run(entry, task)));
  }

  /** The calling thread takes turns too, so one of the pool's stays idle. */
  readonly helpers: Helpers = (taskFor) =>
    this.runAll(
      TURNS_WORKER,
      Array.from({ length: this.threads - 1 }, (_, helper) => taskFor(helper)),
    );

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
