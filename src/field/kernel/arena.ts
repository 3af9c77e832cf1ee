import { createMemory, growMemory } from '../../support/memory.js';

const PAGE_BYTES = 65536;
/** Kernels compare addresses as signed integers, which holds below 2 GiB. */
const MAXIMUM_PAGES = 32768;
const CACHE_LINE_BYTES = 64;

export const alignUp = (value: number, alignment: number): number => Math.ceil(value / alignment) * alignment;

/** A WebAssembly memory that is filled from the bottom up and freed all at once. Address 0 is never handed out. */
export class Arena {
  readonly memory: WebAssembly.Memory;
  readonly maximumPages: number = MAXIMUM_PAGES;
  /** Set once it has the only copy of something that outlives its program, and so must never be rewound. */
  holdsOriginals = false;
  private used = CACHE_LINE_BYTES;
  private capacity = PAGE_BYTES;

  /** Browsers allow shared memory only on isolated pages, so ask for it only when threads need it. */
  constructor(readonly shared: boolean) {
    this.memory = createMemory(MAXIMUM_PAGES, shared);
  }

  /** The bytes that may still be allocated. */
  get room(): number {
    return MAXIMUM_PAGES * PAGE_BYTES - this.used;
  }

  /** The address of `bytes` zeroed bytes. It may detach earlier views of a memory that is not shared. */
  allocate(bytes: number, alignment: number = CACHE_LINE_BYTES): number {
    const address = alignUp(this.used, alignment);
    this.used = address + bytes;
    if (this.used > MAXIMUM_PAGES * PAGE_BYTES) throw new Error('The scene needs more than 2 GiB of geometry memory.');
    if (this.used > this.capacity) {
      const pages = Math.ceil((this.used - this.capacity) / PAGE_BYTES);
      growMemory(this.memory, pages);
      this.capacity += pages * PAGE_BYTES;
    }
    return address;
  }

  /** Frees all but the first `bytes`. */
  rewind(bytes: number): void {
    this.contents().fill(0, bytes);
    this.used = bytes;
  }

  /** A view of all that has been allocated. */
  contents(): Uint8Array {
    return new Uint8Array(this.memory.buffer, 0, this.used);
  }

  floats(address: number, count: number): Float32Array {
    return new Float32Array(this.memory.buffer, address, count);
  }

  integers(address: number, count: number): Int32Array {
    return new Int32Array(this.memory.buffer, address, count);
  }

  /** Copies `data` in and returns its address. */
  place(data: ArrayBufferView, alignment?: number): number {
    const address = this.allocate(data.byteLength, alignment);
    new Uint8Array(this.memory.buffer).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), address);
    return address;
  }
}
