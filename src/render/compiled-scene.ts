import type { RenderContext } from './context.js';
import type { Tolerance } from './film/convergence.js';
import { isTraced, LAYER_SIZES, type LayerName } from './layers.js';
import { type RAY_KINDS, RAYS, WAVE_SIZE } from './wave.js';

/** A scene ready to trace. It can be posted to a thread, which then shares its code and memory. */
export interface CompiledScene {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly samples: number;
  readonly tolerance?: Tolerance;
  readonly isTransparent: boolean;
  readonly waveSize: number;
  /** False if no ray can be unresolved or meet undefined space. */
  readonly mayFault: boolean;
  /** Where the counters are in a thread's scratch memory, if there are any. */
  readonly counterOffset?: number;
  /** Where a wave's results are, as offsets in a thread's scratch memory. */
  readonly columns: {
    /** The channels of each layer, of which a derived one has none. The first layer is the radiance. */
    readonly layers: readonly { readonly name: LayerName | 'radiance'; readonly offsets: readonly number[] }[];
    readonly pixelList: number;
    readonly unresolvedRays: number;
    readonly metUndefined: number;
  };
}

export function compiledScene(module: WebAssembly.Module, context: RenderContext, waveOffset: number): CompiledScene {
  const columnsOf = (name: keyof typeof RAY_KINDS, length: number): number[] =>
    Array.from({ length }, (_, part) => waveOffset + RAYS.offsetOf(name, part));
  return {
    module,
    memory: context.program.arena.memory,
    samples: context.frame.samples,
    tolerance: context.tolerance,
    isTransparent: context.isTransparent,
    waveSize: WAVE_SIZE,
    counterOffset: context.program.counterOffset,
    mayFault: context.world.mayFault || context.media.volumes !== undefined || context.media.hasOpacity,
    columns: {
      layers: [
        { name: 'radiance', offsets: columnsOf('radiance', 3) },
        ...context.layers.map((name) => ({ name, offsets: isTraced(name) ? columnsOf(name, LAYER_SIZES[name]) : [] })),
      ],
      pixelList: waveOffset + RAYS.offsetOf('listedPixel'),
      unresolvedRays: waveOffset + RAYS.offsetOf('unresolvedRays'),
      metUndefined: waveOffset + RAYS.offsetOf('metUndefined'),
    },
  };
}
