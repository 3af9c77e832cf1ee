/** The denoiser's passes, compiled into one module. It has no trained weights, and is the same for every scene. */
import { compileWasm } from '../../field/backend/wasm/module.js';
import type { Arena } from '../../field/kernel/arena.js';
import { Program } from '../../field/kernel/program.js';
import { Signature } from '../../field/kernel/signature.js';
import { BUFFER_SIZES, type BufferName, type Pass } from './pass.js';
import { Plane } from './planes.js';
import { prepare } from './prepare.js';
import { regress } from './regress.js';
import { restore } from './restore.js';
import { type Binding, type PassPlan, PLANE_BYTES } from './tile.js';

const PASSES: readonly Pass[] = [prepare, regress, restore];
const PASS = new Signature({}, {});

/** A denoised pixel depends on no pixel farther away than this. */
export const DENOISER_REACH: number = PASSES.reduce((total, { reach }) => total + reach, 0);

/** A rendered image: its radiance and its `DENOISING_LAYERS`, in shared memory. */
export interface Noisy {
  readonly width: number;
  readonly height: number;
  readonly buffers: ReadonlyMap<BufferName, Float32Array>;
}

export interface Denoised {
  readonly pixels: Float32Array;
  /** Set if the image had `haze`. */
  readonly alpha?: Float32Array;
}

/** A buffer that a pass reads or writes, and the first of its planes. */
type Slot = [name: BufferName, plane: number];

interface Layout extends Pick<Pass, 'name' | 'reach'> {
  readonly inputs: Slot[];
  readonly outputs: Slot[];
  planeCount: number;
}

/** Records a pass's code, and hands it planes as it asks for them. */
function recordPass({ name, reach, record }: Pass, arena: Arena, hasHaze: boolean): Layout {
  const layout: Layout = { name, reach, inputs: [], outputs: [], planeCount: 0 };
  const spare = (length: number): Plane[] => Array.from({ length }, () => new Plane(layout.planeCount++));
  const into = (slots: Slot[], buffer: BufferName): Plane[] => {
    slots.push([buffer, layout.planeCount]);
    return spare(BUFFER_SIZES[buffer]);
  };
  record({
    arena,
    hasHaze,
    spare,
    input: (buffer) => into(layout.inputs, buffer),
    output: (buffer) => into(layout.outputs, buffer),
  });
  return layout;
}

export class Denoiser {
  readonly module: WebAssembly.Module;
  readonly scratchBytes: number;
  private readonly program = new Program({ shared: true });
  private readonly layouts: Layout[] = [];

  constructor(hasHaze: boolean) {
    const entries = PASSES.map((pass) =>
      PASS.define(pass.name, () => {
        this.layouts.push(recordPass(pass, this.program.arena, hasHaze));
        return {};
      }),
    );
    this.scratchBytes = Math.max(...this.layouts.map(({ planeCount }) => planeCount)) * PLANE_BYTES;
    this.module = compileWasm(this.program, entries);
  }

  get memory(): WebAssembly.Memory {
    return this.program.arena.memory;
  }

  allocateScratch(): number {
    // A pixel in the apron has an address before the first plane, which must not be below 0.
    return this.program.arena.allocate(PLANE_BYTES + this.scratchBytes) + PLANE_BYTES;
  }

  /** The passes to run in turn, and the buffers that they leave the picture in. */
  plan({ width, height, buffers: given }: Noisy): { passes: PassPlan[]; denoised: Denoised } {
    const buffers = new Map(given);
    const bind = ([name, plane]: Slot): Binding => {
      const channels = BUFFER_SIZES[name];
      if (!buffers.has(name))
        buffers.set(
          name,
          new Float32Array(new SharedArrayBuffer(width * height * channels * Float32Array.BYTES_PER_ELEMENT)),
        );
      return { values: buffers.get(name) as Float32Array, channels, plane };
    };
    const passes = this.layouts.map(({ name, reach, inputs, outputs }) => ({
      name,
      reach,
      width,
      height,
      inputs: inputs.map(bind),
      outputs: outputs.map(bind),
    }));
    return { passes, denoised: { pixels: buffers.get('denoised') as Float32Array, alpha: buffers.get('alpha') } };
  }
}
