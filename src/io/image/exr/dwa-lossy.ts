/** DWA's lossy channels: as in JPEG, 8 × 8 squares of discrete cosine coefficients, with colour as Y′CbCr. */
import { lazy } from '../../../support/lazy.js';
import { halfTable, halfValues, toHalf } from '../half.js';
import { damaged } from '../image-reader.js';
import type { Plane } from './block.js';

const SIDE = 8;
const AREA = SIDE * SIDE;
/** A word from this up is a run of zero coefficients, as long as its low byte. A run of none ends the square. */
const ZERO_RUN = 0xff00;
const GAMMA = 2.2;

/** Each coefficient's place in the square. They are stored along its diagonals, up and down in turn. */
const ZIGZAG = Int32Array.from({ length: AREA }, (_, place) => place).sort((a, b) => {
  const [first, second] = [a, b].map((place) => (place % SIDE) + Math.floor(place / SIDE));
  return first - second || (first % 2 === 0 ? b - a : a - b);
});

/** The orthonormal cosine of each frequency, at each place. */
const BASIS = Float64Array.from({ length: AREA }, (_, i) => {
  const frequency = Math.floor(i / SIDE);
  return Math.sqrt((frequency === 0 ? 1 : 2) / SIDE) * Math.cos((((i % SIDE) + 0.5) * frequency * Math.PI) / SIDE);
});

/** Light is stored with a gamma up to 1, and as a logarithm above it. */
const linearHalves = lazy(() =>
  halfTable((stored) => {
    const size = Math.abs(stored);
    return Math.sign(stored) * (size <= 1 ? size ** GAMMA : Math.exp(GAMMA * (size - 1)));
  }),
);

export const countSquares = ({ width, height }: Plane): number => Math.ceil(width / SIDE) * Math.ceil(height / SIDE);
export const MOST_AC_PER_SQUARE = AREA - 1;

/** Rec. 709's Y′CbCr to R′G′B′, in place. */
function toRgb([first, second, third]: readonly Float64Array[]): void {
  for (let i = 0; i < AREA; i++) {
    const luma = first[i];
    const blue = second[i];
    const red = third[i];
    first[i] = luma + 1.5747 * red;
    second[i] = luma - 0.1873 * blue - 0.4682 * red;
    third[i] = luma + 1.8556 * blue;
  }
}

/** Reads a block's lossy planes, in the order in which they were stored. */
export class LossyPlanes {
  private acPlace = 0;
  private dcPlace = 0;
  private readonly values = halfValues();
  /** For each vertical frequency, the sum of its horizontal waves. */
  private readonly waves = new Float64Array(AREA);
  private readonly halves: Uint16Array;
  private readonly floats: DataView;

  constructor(
    private readonly ac: Uint16Array,
    private readonly dc: Uint16Array,
    target: ArrayBuffer,
  ) {
    this.halves = new Uint16Array(target);
    this.floats = new DataView(target);
  }

  /** `planes` are red, green and blue, or any one alone. */
  read(planes: readonly Plane[]): void {
    const { width, height, isPerceptual } = planes[0];
    const count = countSquares(planes[0]);
    const squares = planes.map(() => new Float64Array(AREA));
    const table = planes.length === 1 && isPerceptual ? undefined : linearHalves();
    for (let top = 0, index = this.dcPlace; top < height; top += SIDE) {
      for (let left = 0; left < width; left += SIDE, index++) {
        for (let i = 0; i < planes.length; i++) this.readSquare(this.dc[index + i * count], squares[i]);
        if (planes.length > 1) toRgb(squares);
        for (let i = 0; i < planes.length; i++) this.store(squares[i], planes[i], left, top, table);
      }
    }
    this.dcPlace += planes.length * count;
  }

  /** The inverse transform. Most coefficients are 0, so it adds up the waves of those that are not. */
  private readSquare(dc: number, square: Float64Array): void {
    const { ac, values, waves } = this;
    let usedRows = 0;
    waves.fill(0);
    for (let i = 1; i < AREA; ) {
      if (this.acPlace >= ac.length) throw damaged('a DWA block has too few coefficients');
      const word = ac[this.acPlace++];
      if (word >= ZERO_RUN) {
        i += word - ZERO_RUN || AREA;
        continue;
      }
      const place = ZIGZAG[i++];
      const column = place % SIDE;
      const value = values[word];
      for (let x = 0; x < SIDE; x++) waves[place - column + x] += value * BASIS[column * SIDE + x];
      usedRows |= 1 << (place >> 3);
    }
    square.fill(values[dc] / SIDE);
    for (let row = 0; usedRows > 0; row += SIDE, usedRows >>= 1) {
      if ((usedRows & 1) === 0) continue;
      for (let y = 0; y < SIDE; y++) {
        const weight = BASIS[row + y];
        for (let x = 0; x < SIDE; x++) square[y * SIDE + x] += weight * waves[row + x];
      }
    }
  }

  /** Even a float channel has only the precision of a half. */
  private store(square: Float64Array, plane: Plane, left: number, top: number, table?: Uint16Array): void {
    const { width, height, start, sampleBytes } = plane;
    const columns = Math.min(SIDE, width - left);
    for (let y = 0; y < Math.min(SIDE, height - top); y++) {
      const first = start + ((top + y) * width + left) * sampleBytes;
      for (let x = 0; x < columns; x++) {
        const stored = toHalf(square[y * SIDE + x]);
        const half = table ? table[stored] : stored;
        if (sampleBytes === 2) this.halves[(first >> 1) + x] = half;
        else this.floats.setFloat32(first + 4 * x, this.values[half], true);
      }
    }
  }
}
