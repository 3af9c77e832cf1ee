/** Reads the benchmark's pictures, with a reader that is not ours. */
import { readFileSync } from 'node:fs';
import { FloatType } from 'three';
import { EXRLoader } from 'three/examples/jsm/loaders/EXRLoader.js';
import { OUTPUT } from './contest.js';

export function pixelsOf(name: string): Float32Array {
  const bytes = new Uint8Array(readFileSync(`${OUTPUT}/${name}`));
  const { width, height, data } = new EXRLoader().setDataType(FloatType).parse(bytes.buffer);
  return new Float32Array(3 * width * height).map((_, i) => {
    const pixel = Math.floor(i / 3);
    return data[4 * ((height - 1 - Math.floor(pixel / width)) * width + (pixel % width)) + (i % 3)];
  });
}

export const rmsDifference = (first: Float32Array, second: Float32Array): number =>
  Math.sqrt(first.reduce((total, value, i) => total + (value - second[i]) ** 2, 0) / first.length);
