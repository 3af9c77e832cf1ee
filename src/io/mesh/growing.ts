type Numbers = Float32Array | Float64Array | Uint32Array;

/** A growable typed array, for a file that does not say how much it holds. */
export class Growing<Values extends Numbers> {
  length = 0;
  private values: Values;

  constructor(
    private readonly Type: new (length: number) => Values,
    capacity = 1024,
  ) {
    this.values = new Type(Math.max(1, capacity));
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.Type(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  /** The values so far, without a copy. */
  view(): Values {
    return this.values.subarray(0, this.length) as Values;
  }
}
