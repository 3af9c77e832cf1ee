import { Arena, alignUp } from './arena.js';
import { VECTOR_BYTES } from './lanes.js';
import type { Procedure } from './syntax.js';

/** A program at some moment. What it had written by then must never change. */
export interface Snapshot {
  readonly arena: Arena;
  readonly bytes: number;
  readonly table: readonly Procedure[];
  readonly made: ReadonlyMap<unknown, unknown>;
  readonly scratchBytes: number;
}

/** A module in the making: its data, the procedures that data refers to, and each thread's working memory. */
export class Program {
  arena: Arena;
  /** Procedures called by slot. Slot 0 stays empty, so that 0 can mean "none". */
  readonly table: Procedure[] = [];
  readonly isScattered: boolean;
  scratchBytes = 0;
  /** Where its counters are in scratch memory, if it has any. See `counters.ts`. */
  counterOffset: number | undefined;
  private readonly made = new Map<unknown, unknown>();

  /** `isScattered` says that the samples in a vector may have nothing to do with each other. */
  constructor({ shared, isScattered = false }: { shared: boolean; isScattered?: boolean }) {
    this.isScattered = isScattered;
    this.arena = new Arena(shared);
  }

  /** Makes something at most once for this program. Without a `key`, `make` itself is the key. */
  once<T>(make: (program: Program) => T, key: unknown = make): T {
    if (!this.made.has(key)) this.made.set(key, make(this));
    return this.made.get(key) as T;
  }

  /** The table slot of the procedure that `define` makes. */
  slot(define: (program: Program) => Procedure, key: unknown = define): number {
    return this.slotOf(this.once(define, key));
  }

  slotOf(procedure: Procedure): number {
    return this.once(() => this.table.push(procedure), procedure);
  }

  snapshot(): Snapshot {
    const { arena, table, made, scratchBytes } = this;
    return { arena, bytes: arena.contents().length, table: [...table], made: new Map(made), scratchBytes };
  }

  /** Goes on from where another program was. This one must have done nothing that the other had not. If that `isSpent`, its memory is taken over. */
  restore({ arena, bytes, table, made, scratchBytes }: Snapshot, isSpent: boolean): void {
    // Clearing touches every page, so it pays only if most of the memory is kept.
    if (isSpent && !arena.holdsOriginals && arena.contents().length < 2 * bytes) {
      arena.rewind(bytes);
      this.arena = arena;
    } else this.arena.place(arena.contents().subarray(this.arena.contents().length, bytes), 1);
    this.table.splice(0, this.table.length, ...table);
    for (const [key, value] of made) this.made.set(key, value);
    this.scratchBytes = scratchBytes;
  }

  /** Returns an offset for `scratch`. */
  reserveScratch(bytes: number): number {
    const offset = this.scratchBytes;
    this.scratchBytes += alignUp(bytes, VECTOR_BYTES);
    return offset;
  }
}
