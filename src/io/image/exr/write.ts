/** Writes OpenEXR as scanlines with ZIP compression, which every reader knows. */
import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import { toHalf } from '../half.js';
import { channelsOf, type Image, type ImageFormat } from '../image.js';
import { SAMPLE_TYPES, SIGNATURE, VERSION } from './header.js';
import { toDifferences } from './zip.js';

const ZIP = { number: 3, lines: 16 };
const INCREASING_Y = 0;
/** Past this level, floats hardly shrink. */
const DEFLATION = { level: 4, chunkSize: 1 << 18 };
/** Node deflates on this many threads of its own. */
const CHUNKS_AT_ONCE = 4;

type SampleType = 'half' | 'float';

interface Source {
  readonly name: string;
  readonly values: Float32Array;
  readonly stride: number;
}

const integers = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer);
const floats = (...values: number[]): Buffer => Buffer.from(Float32Array.from(values).buffer);
const END = Buffer.of(0);

const attribute = (name: string, type: string, value: Buffer): Buffer =>
  Buffer.concat([Buffer.from(`${name}\0${type}\0`), integers(value.length), value]);

/** In alphabetical order, as the format asks. Colours stay premultiplied by alpha, which it asks too. */
function sourcesOf(image: Image): Source[] {
  const stride = channelsOf(image);
  const colors = ['B', 'G', 'R'].map((name, i) => ({ name, values: image.pixels.subarray((2 - i) % stride), stride }));
  return image.alpha ? [{ name: 'A', values: image.alpha, stride: 1 }, ...colors] : colors;
}

function headerOf({ width, height }: Image, sources: readonly Source[], type: SampleType): Buffer {
  const channels = sources.flatMap(({ name }) => [
    Buffer.from(name),
    END,
    integers(SAMPLE_TYPES.indexOf(type), 0, 1, 1),
  ]);
  const window = integers(0, 0, width - 1, height - 1);
  return Buffer.concat([
    integers(SIGNATURE, VERSION),
    attribute('channels', 'chlist', Buffer.concat([...channels, END])),
    attribute('compression', 'compression', Buffer.of(ZIP.number)),
    attribute('dataWindow', 'box2i', window),
    attribute('displayWindow', 'box2i', window),
    attribute('lineOrder', 'lineOrder', Buffer.of(INCREASING_Y)),
    attribute('pixelAspectRatio', 'float', floats(1)),
    attribute('screenWindowCenter', 'v2f', floats(0, 0)),
    attribute('screenWindowWidth', 'float', floats(1)),
    END,
  ]);
}

async function chunkAt(
  top: number,
  { width, height }: Image,
  sources: readonly Source[],
  type: SampleType,
): Promise<Buffer> {
  const bottom = Math.min(height, top + ZIP.lines);
  const samples = new Float32Array((bottom - top) * width * sources.length);
  for (let y = top, place = 0; y < bottom; y++) {
    for (const { values, stride } of sources)
      for (let x = 0; x < width; x++) samples[place++] = values[(y * width + x) * stride];
  }
  const stored = type === 'half' ? new Uint16Array(samples.length).map((_, i) => toHalf(samples[i])) : samples;
  const plain = new Uint8Array(stored.buffer);
  const packed = await promisify(deflate)(toDifferences(plain), DEFLATION);
  // A reader takes a chunk that is no smaller than its pixels as not compressed.
  const data = packed.length < plain.length ? packed : plain;
  return Buffer.concat([integers(top, data.length), data]);
}

export const EXR: ImageFormat = {
  name: 'OpenEXR',
  depths: [32, 16],
  hasAlpha: true,
  isFloat: true,
  async encode(image, { depth, signal }) {
    const type = depth === 16 ? 'half' : 'float';
    const sources = sourcesOf(image);
    const tops = Array.from({ length: Math.ceil(image.height / ZIP.lines) }, (_, i) => i * ZIP.lines);
    const chunks: Buffer[] = [];
    while (chunks.length < tops.length) {
      signal?.throwIfAborted();
      const next = tops.slice(chunks.length, chunks.length + CHUNKS_AT_ONCE);
      chunks.push(...(await Promise.all(next.map((top) => chunkAt(top, image, sources, type)))));
    }
    const header = headerOf(image, sources, type);
    const offsets = new BigUint64Array(chunks.length);
    let offset = header.length + offsets.byteLength;
    for (const [index, chunk] of chunks.entries()) {
      offsets[index] = BigInt(offset);
      offset += chunk.length;
    }
    return [header, new Uint8Array(offsets.buffer), ...chunks];
  },
};
