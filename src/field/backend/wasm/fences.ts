/**
 * V8 reorders a long run of arithmetic breadth first, so that every value is alive at once and most go to the stack. A
 * branch that is never taken, but would use the run's results, keeps each short run in its place.
 */
import type { Node } from '../../graph.js';

/** The vector operations in one run. More spill registers, and fewer leave too little to overlap. */
const RUN_LENGTH = 30;
/** A fence after one of these would come between the rows of a look-up. */
const MOVES: readonly string[] = ['load', 'loadSplat', 'gather', 'shuffle'];

export class Fences {
  /** The run's values that nothing in it has used yet. All its other values feed into these. */
  private readonly results = new Set<Node>();
  private length = 0;
  private count = 0;

  /** Adds to the run, and says whether it is time for a fence. */
  add(node: Node, operands: readonly Node[]): boolean {
    for (const operand of operands) this.results.delete(operand);
    if (node.type === 'uniform' || node.operation === 'copy') return false;
    this.results.add(node);
    return ++this.length >= RUN_LENGTH && !MOVES.includes(node.operation);
  }

  /** No scratch address is negative. Each fence asks about another, or V8 would know the answer from the last. */
  text(get: (node: Node) => string): string {
    const uses = [...this.results].map((node) => `${get(node)} global.set $anchor`);
    this.restart();
    return `global.get $scratch i32.const ${-++this.count} i32.eq if ${uses.join(' ')} end`;
  }

  /** Starts a new run. A real branch, loop or call ends a run as a fence does. */
  restart(): void {
    this.results.clear();
    this.length = 0;
  }
}
