/** Values on a regular grid, row by row from the top left. */
export interface Samples {
  readonly width: number;
  readonly height: number;
  readonly values: Float32Array | Float64Array;
  /** The distance between neighbours, in cells. For an image of unknown scale it is 1. */
  readonly spacing: number;
}

export interface Moments {
  readonly mean: number;
  readonly deviation: number;
  readonly min: number;
  readonly max: number;
}

export function momentsOf(...parts: readonly (Float32Array | Float64Array)[]): Moments {
  let count = 0;
  let total = 0;
  let min = Infinity;
  let max = -Infinity;
  let squares = 0;
  for (const values of parts) {
    count += values.length;
    for (let i = 0; i < values.length; i++) {
      total += values[i];
      min = Math.min(min, values[i]);
      max = Math.max(max, values[i]);
    }
  }
  const mean = min === max ? min : total / count;
  for (const values of parts) for (let i = 0; i < values.length; i++) squares += (values[i] - mean) ** 2;
  return { mean, deviation: Math.sqrt(squares / count), min, max };
}

export function cropped(
  { width, values, spacing }: Samples,
  left: number,
  top: number,
  across: number,
  down: number,
): Samples {
  const part = new Float64Array(across * down);
  for (let row = 0; row < down; row++) {
    const first = (top + row) * width + left;
    part.set(values.subarray(first, first + across), row * across);
  }
  return { width: across, height: down, values: part, spacing };
}
