/** A thread's part in a bake: it takes the next tile, and writes its texels to the maps. */
import { instantiate } from '../../../field/backend/wasm/instance.js';
import { srgbByte } from '../../../support/srgb.js';

/** Square maps in shared memory, row by row from the top left. Each has the channels that glTF gives it. */
export interface Maps {
  /** 1 for each texel that has been given a value. */
  readonly isPainted: Uint8Array;
  /** sRGB, and then the opacity if anything has one. */
  readonly color: Uint8Array;
  /** Occlusion, roughness and metallic. */
  readonly orm: Uint8Array;
  readonly normal: Uint8Array;
  /** Linear radiance. */
  readonly emission?: Float32Array;
  /** Transmission in red, and specular in alpha. */
  readonly layers?: Uint8Array;
  /** The coat's weight and roughness. */
  readonly coat?: Uint8Array;
  /** The sheen's colour in sRGB, and its roughness. */
  readonly sheen?: Uint8Array;
  /** A direction in the map, and the strength. */
  readonly anisotropy?: Uint8Array;
  /** The colour of the gloss, in sRGB. */
  readonly tint?: Uint8Array;
  /** These two are not written out: the share of samples that are partly opaque, and the number of the texel's glTF material. */
  readonly veil?: Uint8Array;
  readonly coatings?: Float32Array;
}

export type MapName = Exclude<keyof Maps, 'isPainted'>;

const IN_SRGB: readonly MapName[] = ['color', 'sheen', 'tint'];

/** A sum whose mean is one channel of a map. */
export interface Channel {
  readonly sum: number;
  readonly map: MapName;
  readonly channel: number;
}

export interface TexelTask {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly scratch: number;
  readonly sumsOffset: number;
  /** The layout of a texel's sums. It is sent, so that a thread need not load the table of properties. */
  readonly texel: { readonly floats: number; readonly weight: number; readonly normal: number };
  readonly channels: readonly Channel[];
  readonly side: number;
  readonly maps: Maps;
  /** The address of each tile's list of triangles. It ends where the next begins. */
  readonly lists: Int32Array;
  /** The next tile to take, and the count of faults. */
  readonly turns: Int32Array;
  readonly faults: Int32Array;
}

export const TILE_SIDE = 32;

const levelOf = (share: number): number => 255 * share + 0.5;

/** Gives a way to write `count` texels in a row of the maps, from their sums. */
function rowWriter(
  { maps, channels, texel: { floats, weight, normal } }: TexelTask,
  sums: Float32Array,
): (firstTexel: number, firstSum: number, count: number) => void {
  const toSrgb = srgbByte();
  const targets = channels.flatMap(({ sum, map: name, channel }) => {
    const map = maps[name];
    const stride = (map?.length ?? 0) / maps.isPainted.length;
    const isSrgb = IN_SRGB.includes(name) && channel < 3;
    return map && channel < stride
      ? [{ sum, map, channel, stride, isSrgb, isFloat: map instanceof Float32Array, isSummed: name !== 'coatings' }]
      : [];
  });
  return (firstTexel, firstSum, count) => {
    for (let texel = firstTexel, at = firstSum; texel < firstTexel + count; texel++, at += floats) {
      if (!(sums[at + weight] > 0)) continue;
      const scale = 1 / sums[at + weight];
      const x = sums[at + normal];
      const y = sums[at + normal + 1];
      const z = sums[at + normal + 2];
      const toHalf = 0.5 / Math.sqrt(x * x + y * y + z * z);
      maps.isPainted[texel] = 1;
      maps.normal[3 * texel] = levelOf(0.5 + x * toHalf);
      maps.normal[3 * texel + 1] = levelOf(0.5 + y * toHalf);
      maps.normal[3 * texel + 2] = levelOf(0.5 + z * toHalf);
      for (const { sum, map, channel, stride, isSrgb, isFloat, isSummed } of targets) {
        const mean = isSummed ? scale * sums[at + sum] : sums[at + sum];
        map[stride * texel + channel] = isFloat ? mean : isSrgb ? toSrgb(Math.min(1, mean)) : levelOf(mean);
      }
    }
  };
}

export function bakeTiles(task: TexelTask): void {
  const { module, memory, scratch, sumsOffset, side, lists, turns, faults, texel } = task;
  const { bakeTile } = instantiate(module, memory, scratch);
  const sums = new Float32Array(memory.buffer, scratch + sumsOffset, TILE_SIDE ** 2 * texel.floats);
  const writeRow = rowWriter(task, sums);
  const across = Math.ceil(side / TILE_SIDE);
  for (let tile = Atomics.add(turns, 0, 1); tile < across ** 2; tile = Atomics.add(turns, 0, 1)) {
    const count = (lists[tile + 1] - lists[tile]) / Int32Array.BYTES_PER_ELEMENT;
    if (count === 0) continue;
    const left = (tile % across) * TILE_SIDE;
    const top = Math.floor(tile / across) * TILE_SIDE;
    Atomics.add(faults, 0, bakeTile(left, top, side, lists[tile], count));
    for (let row = 0; row < Math.min(TILE_SIDE, side - top); row++)
      writeRow((top + row) * side + left, row * TILE_SIDE * texel.floats, Math.min(TILE_SIDE, side - left));
  }
}
