/** The denoiser's passes, compiled into one module. It has no trained weights, and is the same for every scene. */
import { compileWasm } from '../../field/backend/wasm/module.js';
import { Program } from '../../field/kernel/program.js';
import { Signature } from '../../field/kernel/signature.js';
import { BUFFER_SIZES, type BufferName, type Pass } from './pass.js';
import { type Plane, Planes } from './planes.js';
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

type Slots = [name: BufferName, plane: number][];

export class Denoiser {
  readonly module: WebAssembly.Module;
  readonly scratchBytes: number;
  private readonly program = new Program({ shared: true });
  private readonly slots: {
    readonly name: string;
    readonly reach: number;
    readonly inputs: Slots;
    readonly outputs: Slots;
  }[] = [];

  constructor() {
    let planeCount = 0;
    const entries = PASSES.map(({ name, reach, record }) =>
      PASS.define(name, () => {
        const planes = new Planes();
        const own = { name, reach, inputs: [], outputs: [] };
        const into =
          (slots: Slots) =>
          (buffer: BufferName): Plane[] => {
            slots.push([buffer, planes.count]);
            return planes.take(BUFFER_SIZES[buffer]);
          };
        record({
          arena: this.program.arena,
          input: into(own.inputs),
          output: into(own.outputs),
          spare: (channels) => planes.take(channels),
        });
        this.slots.push(own);
        planeCount = Math.max(planeCount, planes.count);
        return {};
      }),
    );
    this.scratchBytes = planeCount * PLANE_BYTES;
    this.module = compileWasm(this.program, entries);
  }

  get memory(): WebAssembly.Memory {
    return this.program.arena.memory;
  }

  allocateScratch(): number {
    // A pixel in the apron has an address before the first plane, which must not be below 0.
    return this.program.arena.allocate(PLANE_BYTES + this.scratchBytes) + PLANE_BYTES;
  }

  /** The passes to run in turn, and the buffer that they leave the picture in. */
  plan({ width, height, buffers: given }: Noisy): { passes: PassPlan[]; denoised: Float32Array } {
    const buffers = new Map(given);
    const bind = ([name, plane]: Slots[number]): Binding => {
      const channels = BUFFER_SIZES[name];
      if (!buffers.has(name))
        buffers.set(
          name,
          new Float32Array(new SharedArrayBuffer(width * height * channels * Float32Array.BYTES_PER_ELEMENT)),
        );
      return { values: buffers.get(name) as Float32Array, channels, plane };
    };
    const passes = this.slots.map(({ name, reach, inputs, outputs }) => ({
      name,
      reach,
      width,
      height,
      inputs: inputs.map(bind),
      outputs: outputs.map(bind),
    }));
    return { passes, denoised: buffers.get('denoised') as Float32Array };
  }
}
