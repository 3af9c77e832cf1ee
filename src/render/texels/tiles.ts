/** A thread's part in a bake: it takes the next tile, and writes its texels to the maps. */
import { instantiate } from '../../field/backend/wasm/instance.js';
import { srgbByte } from '../../support/srgb.js';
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

function writeTexel(
  maps: Maps,
  texel: number,
  sums: Float32Array,
  at: number,
  toSrgb: (value: number) => number,
): void {
  const { isPainted, color, surface, normal, emission, layers } = maps;
  const scale = 1 / sums[at + SUMS.weight];
  const colors = color.length / isPainted.length;
  const length = Math.sqrt(
    sums[at + SUMS.normal] ** 2 + sums[at + SUMS.normal + 1] ** 2 + sums[at + SUMS.normal + 2] ** 2,
  );
  isPainted[texel] = 1;
  for (let channel = 0; channel < 3; channel++) {
    color[colors * texel + channel] = toSrgb(Math.min(1, scale * sums[at + SUMS.color + channel]));
    normal[3 * texel + channel] = levelOf(0.5 + (0.5 * sums[at + SUMS.normal + channel]) / length);
    if (emission) emission[3 * texel + channel] = scale * sums[at + SUMS.emission + channel];
  }
  if (colors === 4) color[4 * texel + 3] = levelOf(scale * sums[at + SUMS.opacity]);
  surface[3 * texel] = levelOf(scale * sums[at + SUMS.occlusion]);
  surface[3 * texel + 1] = levelOf(scale * sums[at + SUMS.roughness]);
  surface[3 * texel + 2] = levelOf(scale * sums[at + SUMS.metallic]);
  if (!layers) return;
  layers[4 * texel] = levelOf(scale * sums[at + SUMS.transmission]);
  layers[4 * texel + 3] = levelOf(scale * sums[at + SUMS.specular]);
}

export function bakeTiles({ module, memory, scratch, sumsOffset, side, maps, lists, turns, faults }: TexelTask): void {
  const { bakeTile } = instantiate(module, memory, scratch);
  const sums = new Float32Array(memory.buffer, scratch + sumsOffset, TILE_SIDE ** 2 * TEXEL_FLOATS);
  const toSrgb = srgbByte();
  const across = Math.ceil(side / TILE_SIDE);
  for (let tile = Atomics.add(turns, 0, 1); tile < across ** 2; tile = Atomics.add(turns, 0, 1)) {
    const count = (lists[tile + 1] - lists[tile]) / Int32Array.BYTES_PER_ELEMENT;
    if (count === 0) continue;
    const left = (tile % across) * TILE_SIDE;
    const top = Math.floor(tile / across) * TILE_SIDE;
    Atomics.add(faults, 0, bakeTile(left, top, side, lists[tile], count));
    for (let row = 0; row < Math.min(TILE_SIDE, side - top); row++) {
      for (let column = 0; column < Math.min(TILE_SIDE, side - left); column++) {
        const at = (row * TILE_SIDE + column) * TEXEL_FLOATS;
        if (sums[at + SUMS.weight] > 0) writeTexel(maps, (top + row) * side + left + column, sums, at, toSrgb);
      }
    }
  }
}
