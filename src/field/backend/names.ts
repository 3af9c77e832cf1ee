/** Hands out each name once, and numbers any later use. */
export class Names {
  private readonly counts = new Map<string, number>();

  claim(name: string): string {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return count === 1 ? name : `${name}${count}`;
  }
}
