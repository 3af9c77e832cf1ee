/**
 * A patch's layout is two SIMD vectors: its centre, and then its vector area (area times outward normal) followed by
 * its area.
 */
export const PATCH = { middle: 0, vectorArea: 4, area: 7, numbers: 8 } as const;

const FIRST_CAPACITY = 1024;

/** Small pieces of a surface, in one flat list. */
export class Patches {
  numbers: Float32Array = new Float32Array(FIRST_CAPACITY * PATCH.numbers);
  /** How many of `numbers` are in use. */
  length = 0;

  add(x: number, y: number, z: number, vectorX: number, vectorY: number, vectorZ: number, area: number): void {
    if (this.length === this.numbers.length) this.grow();
    const { numbers, length: first } = this;
    numbers[first] = x;
    numbers[first + 1] = y;
    numbers[first + 2] = z;
    numbers[first + PATCH.vectorArea] = vectorX;
    numbers[first + PATCH.vectorArea + 1] = vectorY;
    numbers[first + PATCH.vectorArea + 2] = vectorZ;
    numbers[first + PATCH.area] = area;
    this.length += PATCH.numbers;
  }

  area(): number {
    let total = 0;
    for (let first = 0; first < this.length; first += PATCH.numbers) total += this.numbers[first + PATCH.area];
    return total;
  }

  *middles(): Iterable<Float32Array> {
    for (let first = 0; first < this.length; first += PATCH.numbers) yield this.numbers.subarray(first, first + 3);
  }

  private grow(): void {
    const larger = new Float32Array(2 * this.length);
    larger.set(this.numbers);
    this.numbers = larger;
  }
}
