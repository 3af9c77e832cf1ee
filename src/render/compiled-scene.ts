import type { RenderContext } from './context.js';
import { LAYER_SIZES } from './layers.js';
import { type RAY_KINDS, RAYS, WAVE_SIZE } from './wave.js';

/** A scene ready to trace. It can be posted to a thread, which then shares its code and memory. */
export interface CompiledScene {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly samples: number;
  readonly waveSize: number;
  /** False if no ray can be unresolved or meet undefined space. */
  readonly mayFault: boolean;
  /** Where the counters are in a thread's scratch memory, if there are any. */
  readonly counterOffset?: number;
  /** Where a wave's results are, as offsets in a thread's scratch memory. */
  readonly columns: {
    /** The channels of each layer. The first layer is the radiance. */
    readonly layers: readonly (readonly number[])[];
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
    waveSize: WAVE_SIZE,
    counterOffset: context.program.counterOffset,
    mayFault: context.world.mayFault,
    columns: {
      layers: [columnsOf('radiance', 3), ...context.layers.map((name) => columnsOf(name, LAYER_SIZES[name]))],
      unresolvedRays: waveOffset + RAYS.offsetOf('unresolvedRays'),
      metUndefined: waveOffset + RAYS.offsetOf('metUndefined'),
    },
  };
}
