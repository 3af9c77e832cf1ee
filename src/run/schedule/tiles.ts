import { BLOCK_SIDE } from '../../render/film/rounds.js';
import type { Rectangle } from '../../render/tile-renderer.js';

/** A tile has enough samples that handing it out costs next to nothing, and few enough that threads finish together. */
const SAMPLES_PER_TILE = 8192;

/** Under adaptive sampling, a tile holds whole blocks. */
export function tileSideFor(samples: number, isAdaptive = false): number {
  const side = Math.ceil(Math.sqrt(SAMPLES_PER_TILE / samples));
  return isAdaptive ? Math.ceil(side / BLOCK_SIDE) * BLOCK_SIDE : side;
}

/** Square tiles that cover a region, numbered in row-major order. */
export class Tiling {
  readonly count: number;
  private readonly columns: number;
  private readonly stride: number;

  constructor(
    private readonly region: Rectangle,
    readonly side: number,
  ) {
    this.columns = Math.ceil(region.width / side);
    this.count = this.columns * Math.ceil(region.height / side);
    this.stride = strideThrough(this.count);
  }

  /**
   * The tile to render at a given turn. The order is scattered over the image, so that the time so far predicts the
   * time left.
   */
  indexForTurn(turn: number): number {
    return Number((BigInt(turn) * BigInt(this.stride)) % BigInt(this.count));
  }

  tileAt(index: number): Rectangle {
    const { region, side, columns } = this;
    const left = (index % columns) * side;
    const top = Math.floor(index / columns) * side;
    return {
      x: region.x + left,
      y: region.y + top,
      width: Math.min(side, region.width - left),
      height: Math.min(side, region.height - top),
    };
  }

  /** The tile that holds a pixel. */
  indexAt(x: number, y: number): number {
    const { region, side, columns } = this;
    return Math.floor((y - region.y) / side) * columns + Math.floor((x - region.x) / side);
  }
}

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** A stride near the golden section of `count` and coprime to it, so that its multiples reach every tile once. */
function strideThrough(count: number): number {
  let stride = Math.ceil((count * (Math.sqrt(5) - 1)) / 2);
  while (commonDivisor(stride, count) !== 1) stride++;
  return stride;
}
