/** Renders the blocks of one session on a worker. It reads only the files that the session holds, and never a path. */

import type { AssetCache } from '../../scene/assets.js';
import type { Manifest } from '../../scene/bundle.js';
import type { Compilation } from '../../scene/compile.js';
import { frameFor } from '../../scene/frame.js';
import { sceneFromManifest } from '../../scene/load.js';
import type { Scene } from '../../scene/scene.js';
import { framebufferFor } from '../schedule/scheduler.js';
import type { Threads } from '../schedule/threads.js';
import { type Block, blockSchema, type Order, type Result } from './messages.js';
import type { Session } from './session.js';

/** A file could not be fetched, which is no fault of the block. The `cause` is Redis's error, unless the file is gone. */
export class SessionFault extends Error {}

/** Runs work that may keep the thread busy for long, in such a way that a signal still ends the process. */
export type Unguarded = <T>(action: () => Promise<T>) => Promise<T>;

/** Files of this size in all can take a second to parse. */
const SLOW_LOAD_BYTES = 2 ** 24;

/** A cache of one entry, which forgets a failure. Blocks come in order, so one entry is enough. */
function latest<T>(): (key: string, make: (earlier: Promise<T> | undefined) => Promise<T>) => Promise<T> {
  let kept: { key: string; value: Promise<T> } | undefined;
  return (key, make) => {
    if (kept?.key === key) return kept.value;
    const entry = { key, value: make(kept?.value) };
    entry.value.catch(() => {
      if (kept === entry) kept = undefined;
    });
    kept = entry;
    return entry.value;
  };
}

export class BlockRenderer {
  private readonly assets = latest<{ contents: Map<string, Buffer>; cache: AssetCache }>();
  private readonly scenes = latest<Scene>();
  private readonly compilations = latest<Compilation>();

  constructor(
    private readonly session: Session,
    private readonly pool: Threads,
    private readonly signal: AbortSignal,
    private readonly unguarded: Unguarded = (action) => action(),
  ) {}

  /** Renders one block, on one thread. */
  async render(data: Block): Promise<Result> {
    const { ticket, order, crop } = blockSchema.parse(data);
    const still = await this.sceneOf(order);
    const { frame, region } = frameFor(still.model.image, { ...order.frame, crop });
    const request = { frame, layers: order.layers };
    const compilation = await this.compilations(JSON.stringify(order), async () =>
      this.pool.compile({ ...request, scene: still.at(order.clock) }, this.signal),
    );
    const framebuffer = framebufferFor({ ...request, scene: still }, region);
    await this.pool.trace(compilation, framebuffer, { seed: frame.seed, threads: 1, signal: this.signal });
    const tiles = framebuffer.pack(Array.from({ length: framebuffer.tiling.count }, (_, index) => index));
    return { ticket, tiles, nonFiniteVertices: compilation.nonFiniteVertices };
  }

  private async fetch(hash: string): Promise<Buffer> {
    const bytes = await this.session.getFile(hash).catch((cause: Error) => {
      throw new SessionFault(cause.message, { cause });
    });
    if (!bytes) throw new SessionFault();
    return bytes;
  }

  private sceneOf(order: Order): Promise<Scene> {
    return this.scenes(order.plan, async () => {
      const manifest: Manifest = JSON.parse((await this.fetch(order.plan)).toString());
      const { contents, cache } = await this.assets(JSON.stringify(manifest.files), async (earlier) => {
        const known = (await earlier?.catch(() => undefined))?.contents;
        const needed = new Map<string, Buffer>();
        for (const hash of new Set(Object.values(manifest.files)))
          needed.set(hash, known?.get(hash) ?? (await this.fetch(hash)));
        return { contents: needed, cache: new Map() };
      });
      const load = (): Promise<Scene> => sceneFromManifest(manifest, contents, cache);
      const bytes = [...contents.values()].reduce((total, { length }) => total + length, 0);
      return bytes < SLOW_LOAD_BYTES ? load() : this.unguarded(load);
    });
  }
}
