/**
 * Tracks the blocks of one image: which are still to send, and which are in flight. Redis may lose blocks, so this is
 * the record to trust.
 */
import type { Rectangle } from '../../render/tile-renderer.js';
import type { Framebuffer } from '../schedule/framebuffer.js';
import { Tiling } from '../schedule/tiles.js';
import type { Block, Order, Result } from './messages.js';

/** A block is about 300,000 samples: a tenth of a second to a few seconds for one thread. */
const TILES_PER_SIDE = 6;
const MOST_FAILURES = 3;

export class Ledger {
  nonFiniteVertices = 0;
  private readonly blocks: Tiling;
  private turn = 0;
  private readonly inFlight = new Map<string, number>();
  private readonly toResend: number[] = [];
  private readonly failures = new Map<number, number>();

  constructor(
    private readonly name: string,
    readonly order: Order,
    private readonly framebuffer: Framebuffer,
  ) {
    this.blocks = new Tiling(framebuffer.shared.region, framebuffer.tiling.side * TILES_PER_SIDE);
  }

  /** Takes the next blocks to send, until `most` are in flight. */
  take(most: number): Block[] {
    const taken: Block[] = [];
    while (this.inFlight.size < most && (this.toResend.length > 0 || this.turn < this.blocks.count)) {
      const index = this.toResend.pop() ?? this.blocks.indexForTurn(this.turn++);
      const ticket = `${this.name} ${index}`;
      const crop = this.blocks.tileAt(index);
      if (this.isDone(crop)) continue;
      this.inFlight.set(ticket, index);
      taken.push({ ticket, order: this.order, crop });
    }
    return taken;
  }

  /**
   * Stores a result's tiles, or queues its block again. A retried block can come twice, and a block of an earlier image
   * can come late. Both are ignored.
   */
  accept({ ticket, failure, tiles, nonFiniteVertices = 0 }: Result): void {
    const index = this.inFlight.get(ticket);
    if (index === undefined) return;
    this.inFlight.delete(ticket);
    if (failure === undefined) {
      this.framebuffer.unpack(tiles);
      this.nonFiniteVertices = nonFiniteVertices;
    }
    if (this.isDone(this.blocks.tileAt(index))) return;
    this.failures.set(index, (this.failures.get(index) ?? 0) + 1);
    if (this.failures.get(index) === MOST_FAILURES)
      throw new Error(`a worker failed: ${failure ?? 'it left tiles unfinished'}`);
    this.toResend.push(index);
  }

  /** Marks every block in flight to be sent again. */
  recall(): void {
    for (const index of this.inFlight.values()) this.toResend.push(index);
    this.inFlight.clear();
  }

  private isDone({ x, y, width, height }: Rectangle): boolean {
    const { tiling } = this.framebuffer;
    for (let top = y; top < y + height; top += tiling.side) {
      for (let left = x; left < x + width; left += tiling.side)
        if (!this.framebuffer.isDone(tiling.indexAt(left, top))) return false;
    }
    return true;
  }
}
