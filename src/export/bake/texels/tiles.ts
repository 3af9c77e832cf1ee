/** A thread's part in a bake: it takes the next tile, and writes its texels to the maps. */
import { instantiate } from '../../../field/backend/wasm/instance.js';
import { srgbByte } from '../../../support/srgb.js';
import { SUMS, TEXEL_FLOATS, TILE_SIDE } from './layout.js';

/** Square maps in shared memory, row by row from the top left. Each has the channels that glTF gives it. */
export interface Maps {
  /** 1 for each texel that has been given a value. */
  readonly isPainted: Uint8Array;
  /** sRGB, and then the opacity if anything has one. */
  readonly color: Uint8Array;
  /** Occlusion, roughness and metallic. */
  readonly surface: Uint8Array;
  readonly normal: Uint8Array;
  /** Linear radiance. */
  readonly emission?: Float32Array;
  /** Transmission in red, and specular in alpha. */
  readonly layers?: Uint8Array;
}

export interface TexelTask {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly scratch: number;
  readonly sumsOffset: number;
  readonly side: number;
  readonly maps: Maps;
  /** The address of each tile's list of triangles. It ends where the next begins. */
  readonly lists: Int32Array;
  /** The next tile to take, and the count of faults. */
  readonly turns: Int32Array;
  readonly faults: Int32Array;
}

const levelOf = (share: number): number => 255 * share + 0.5;

/** Gives a way to write `count` texels in a row of the maps, from their sums. */
function rowWriter(maps: Maps, sums: Float32Array): (firstTexel: number, firstSum: number, count: number) => void {
  const { isPainted, color, surface, normal, emission, layers } = maps;
  const colors = color.length === 3 * isPainted.length ? 3 : 4;
  const toSrgb = srgbByte();
  const { weight, opacity, occlusion, roughness, metallic, transmission, specular } = SUMS;
  return (firstTexel, firstSum, count) => {
    for (let texel = firstTexel, at = firstSum; texel < firstTexel + count; texel++, at += TEXEL_FLOATS) {
      if (!(sums[at + weight] > 0)) continue;
      const scale = 1 / sums[at + weight];
      const x = sums[at + SUMS.normal];
      const y = sums[at + SUMS.normal + 1];
      const z = sums[at + SUMS.normal + 2];
      const toHalf = 0.5 / Math.sqrt(x * x + y * y + z * z);
      isPainted[texel] = 1;
      normal[3 * texel] = levelOf(0.5 + x * toHalf);
      normal[3 * texel + 1] = levelOf(0.5 + y * toHalf);
      normal[3 * texel + 2] = levelOf(0.5 + z * toHalf);
      for (let channel = 0; channel < 3; channel++) {
        color[colors * texel + channel] = toSrgb(Math.min(1, scale * sums[at + SUMS.color + channel]));
        if (emission) emission[3 * texel + channel] = scale * sums[at + SUMS.emission + channel];
      }
      if (colors === 4) color[4 * texel + 3] = levelOf(scale * sums[at + opacity]);
      surface[3 * texel] = levelOf(scale * sums[at + occlusion]);
      surface[3 * texel + 1] = levelOf(scale * sums[at + roughness]);
      surface[3 * texel + 2] = levelOf(scale * sums[at + metallic]);
      if (!layers) continue;
      layers[4 * texel] = levelOf(scale * sums[at + transmission]);
      layers[4 * texel + 3] = levelOf(scale * sums[at + specular]);
    }
  };
}

export function bakeTiles({ module, memory, scratch, sumsOffset, side, maps, lists, turns, faults }: TexelTask): void {
  const { bakeTile } = instantiate(module, memory, scratch);
  const sums = new Float32Array(memory.buffer, scratch + sumsOffset, TILE_SIDE ** 2 * TEXEL_FLOATS);
  const writeRow = rowWriter(maps, sums);
  const across = Math.ceil(side / TILE_SIDE);
  for (let tile = Atomics.add(turns, 0, 1); tile < across ** 2; tile = Atomics.add(turns, 0, 1)) {
    const count = (lists[tile + 1] - lists[tile]) / Int32Array.BYTES_PER_ELEMENT;
    if (count === 0) continue;
    const left = (tile % across) * TILE_SIDE;
    const top = Math.floor(tile / across) * TILE_SIDE;
    Atomics.add(faults, 0, bakeTile(left, top, side, lists[tile], count));
    for (let row = 0; row < Math.min(TILE_SIDE, side - top); row++)
      writeRow((top + row) * side + left, row * TILE_SIDE * TEXEL_FLOATS, Math.min(TILE_SIDE, side - left));
  }
}
