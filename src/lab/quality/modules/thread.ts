/**
 * A user's module, on a thread of its own, so that it can throw, hang or exit and harm nothing else. It has only the one
 * thread, because a module that seeds itself at random would be another noise on each.
 */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { checkRoomForThreads } from '../../../io/address-space.js';
import { installedFile } from '../../../io/installation.js';
import type { FullRecipe } from '../../../noise/recipe.js';
import type { Framebuffer } from '../../../run/schedule/framebuffer.js';
import type { ImageRequest, Scheduler, Watch } from '../../../run/schedule/scheduler.js';
import type { Scene } from '../../../scene/scene.js';
import { unlessAborted } from '../../../support/abort.js';
import { InputError } from '../../../support/input-error.js';
import type { Cost } from '../cost.js';
import type { Examination, Sampling } from '../examine.js';
import { faultIn } from './load.js';
import type { PackedScene, Reply, Services, Setup } from './messages.js';

const WORKER = 'dist/lab/quality/modules/worker.js';
/** The longest that a module may take to load, or to give one value. */
const PATIENCE_SECONDS = 10;

function packed(scene: Scene): PackedScene {
  const { text, files } = scene.bundle();
  const contents = new Map([...files].map(([hash, file]) => [hash, file.read()]));
  return { manifest: text, contents, clock: scene.clock };
}

export class ModuleThread implements Scheduler {
  readonly threads = 1;
  private readonly worker: Worker;
  private readonly watchdog: NodeJS.Timeout;
  /** Aborted with the cause once the thread can do no more. */
  private readonly life = new AbortController();
  private loading?: Promise<void>;
  private isLoaded = false;

  /** The module is loaded when it is first needed. */
  constructor(private readonly file: string) {
    if (!existsSync(file)) throw new InputError('there is no such module. Check its name and its folder.', { file });
    checkRoomForThreads(1);
    const calls = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const workerData: Setup = { file, calls };
    this.worker = new Worker(installedFile(WORKER), { workerData, execArgv: [], stdout: true });
    // What the module prints must not mix with a command's result.
    this.worker.stdout.on('data', (text: Buffer) => process.stderr.write(text));
    this.worker.on('error', (error) => this.life.abort(faultIn(file, 'outside any call', error)));
    this.worker.on('exit', () => this.fail('the module ended its thread. Remove its call of process.exit.'));
    let latest = { count: 0, seconds: 0 };
    this.watchdog = setInterval(() => {
      const count = Atomics.load(calls, 0);
      latest = { count, seconds: count === latest.count && count & 1 ? latest.seconds + 1 : 0 };
      if (latest.seconds < PATIENCE_SECONDS) return;
      const task = this.isLoaded ? 'give one value' : 'load';
      this.fail(`the module took over ${PATIENCE_SECONDS} s to ${task}. Look for a loop or a promise that never ends.`);
    }, 1000);
  }

  private fail(reason: string): void {
    this.life.abort(new InputError(reason, { file: this.file }));
    void this.close();
  }

  private async call<Name extends keyof Services>(
    service: Name,
    values: Parameters<Services[Name]>,
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Services[Name]>>> {
    if (service !== 'load') {
      this.loading ??= this.call('load', [], signal);
      await this.loading;
      this.isLoaded = true;
    }
    this.worker.postMessage({ service, values });
    const answer = once(this.worker, 'message') as Promise<[Reply]>;
    const [reply] = await unlessAborted(unlessAborted(answer, this.life.signal), signal);
    if ('result' in reply) return reply.result as Awaited<ReturnType<Services[Name]>>;
    if (!reply.blame) throw new Error(reply.reason);
    throw new InputError(reply.reason, { file: this.file, ...reply.blame });
  }

  cost(signal?: AbortSignal): Promise<Cost> {
    return this.call('cost', [], signal);
  }

  examine(standIn: FullRecipe, { surface, ...sampling }: Sampling, signal?: AbortSignal): Promise<Examination> {
    return this.call('examine', [standIn, sampling, surface && packed(surface)], signal);
  }

  fill({ scene, ...request }: ImageRequest, framebuffer: Framebuffer, { signal, onStart }: Watch): Promise<number> {
    onStart();
    return this.call('fill', [packed(scene), request, framebuffer.shared], signal);
  }

  async close(): Promise<void> {
    clearInterval(this.watchdog);
    await this.worker.terminate();
  }
}
