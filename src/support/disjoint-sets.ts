/** Union-find over the numbers below a count. Each member also has a parity against its set's root. */
export class DisjointSets {
  private readonly parents: Uint32Array;
  /** Against the member's parent. */
  private readonly parities: Uint8Array;

  constructor(count: number) {
    this.parents = new Uint32Array(count);
    this.parities = new Uint8Array(count);
    for (let member = 0; member < count; member++) this.parents[member] = member;
  }

  /** The least member of the set. */
  rootOf(start: number): number {
    const { parents, parities } = this;
    let member = start;
    for (; parents[member] !== member; member = parents[member]) {
      parities[member] ^= parities[parents[member]];
      parents[member] = parents[parents[member]];
    }
    return member;
  }

  parityOf(start: number): number {
    let parity = 0;
    for (let member = start; this.parents[member] !== member; member = this.parents[member])
      parity ^= this.parities[member];
    return parity;
  }

  /** With a `parity` of 1, the two are opposites. That is ignored if they are in one set already. */
  join(a: number, b: number, parity = 0): void {
    const first = this.rootOf(a);
    const second = this.rootOf(b);
    if (first === second) return;
    this.parities[Math.max(first, second)] = this.parityOf(a) ^ this.parityOf(b) ^ parity;
    this.parents[Math.max(first, second)] = Math.min(first, second);
  }

  /** Numbers the sets from 0, and gives each member's number. */
  numbered(): { numbers: Uint32Array; count: number } {
    const numbers = new Uint32Array(this.parents.length);
    let count = 0;
    for (let member = 0; member < numbers.length; member++) {
      const root = this.rootOf(member);
      numbers[member] = root === member ? count++ : numbers[root];
    }
    return { numbers, count };
  }
}
