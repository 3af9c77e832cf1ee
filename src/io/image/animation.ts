/**
 * Animated WebP and GIF. Each frame is encoded as a still image and the stills are then joined, one at a time, so that
 * memory does not grow with the length of the animation.
 */
import { extname } from 'node:path';

interface Animation {
  readonly width: number;
  readonly height: number;
  readonly hasAlpha: boolean;
  readonly fps: number;
  readonly count: number;
  /** One frame, encoded as a whole file of the same format. A frame may be asked for more than once. */
  still(index: number): Buffer;
}

export interface AnimationFormat {
  readonly mostFps: number;
  join(animation: Animation): Iterable<Uint8Array>;
}

/** A frame's duration in ticks. Rounding its end, and not its length, keeps the animation from drifting. */
const ticksFor = (index: number, fps: number, ticksPerSecond: number): number =>
  Math.round(((index + 1) * ticksPerSecond) / fps) - Math.round((index * ticksPerSecond) / fps);

/** Packs unsigned little-endian integers, each given with its length in bytes. */
function packed(...fields: (readonly [value: number, bytes: number])[]): Buffer {
  return Buffer.concat(
    fields.map(([value, length]) => {
      const bytes = Buffer.alloc(length);
      bytes.writeUIntLE(value, 0, length);
      return bytes;
    }),
  );
}

const RIFF_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const IS_ANIMATED = 0x02;
const HAS_ALPHA = 0x10;
const REPLACES_EARLIER = 0x02;
const MOST_RIFF_BYTES = 2 ** 32 - 10;

const chunk = (name: string, data: Buffer): Buffer =>
  Buffer.concat([Buffer.from(name), packed([data.length, 4]), data]);

/** The chunks of a still WebP that hold its picture. */
function pictureChunks(still: Buffer): Buffer[] {
  const chunks: Buffer[] = [];
  for (let start = RIFF_HEADER_BYTES; start < still.length; ) {
    const end = start + CHUNK_HEADER_BYTES + 2 * Math.ceil(still.readUInt32LE(start + 4) / 2);
    if (['ALPH', 'VP8 ', 'VP8L'].includes(still.toString('latin1', start, start + 4)))
      chunks.push(still.subarray(start, end));
    start = end;
  }
  return chunks;
}

function* joinWebp({ width, height, hasAlpha, fps, count, still }: Animation): Iterable<Uint8Array> {
  const size = [
    [width - 1, 3],
    [height - 1, 3],
  ] as const;
  const frameAt = (index: number): Buffer => {
    const header = packed([0, 3], [0, 3], ...size, [ticksFor(index, fps, 1000), 3], [REPLACES_EARLIER, 1]);
    return chunk('ANMF', Buffer.concat([header, ...pictureChunks(still(index))]));
  };
  // The background is clear, and a loop count of 0 means for ever.
  const start = Buffer.concat([
    Buffer.from('WEBP'),
    chunk('VP8X', packed([IS_ANIMATED | (hasAlpha ? HAS_ALPHA : 0), 4], ...size)),
    chunk('ANIM', packed([0, 4], [0, 2])),
  ]);
  let total = start.length;
  for (let index = 0; index < count; index++) total += frameAt(index).length;
  if (total > MOST_RIFF_BYTES) throw new Error('a WebP holds at most 4 GB');
  yield Buffer.concat([Buffer.from('RIFF'), packed([total, 4]), start]);
  for (let index = 0; index < count; index++) yield frameAt(index);
}

const SCREEN_FLAGS = 10;
const SCREEN_BYTES = 13;
const DESCRIPTOR_FLAGS = 9;
const EXTENSION = 0x21;
const CONTROL = 0xf9;
const TRAILER = 0x3b;
const HAS_PALETTE = 0x80;
const PALETTE_BITS = 0x07;
const IS_TRANSPARENT = 0x01;
const CLEARS_AFTERWARDS = 2 << 2;
const LOOP_FOR_EVER = Buffer.from('\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0', 'latin1');

/** Turns a still GIF into a frame, with the file's global palette as the frame's local one. */
function gifFrame(still: Buffer, centiseconds: number): Buffer {
  const flags = still[SCREEN_FLAGS];
  const palette = still.subarray(
    SCREEN_BYTES,
    SCREEN_BYTES + (flags & HAS_PALETTE ? 3 * (2 << (flags & PALETTE_BITS)) : 0),
  );
  let offset = SCREEN_BYTES + palette.length;
  let transparency = 0;
  let transparentIndex = 0;
  while (still[offset] === EXTENSION) {
    if (still[offset + 1] === CONTROL) {
      transparency = still[offset + 3] & IS_TRANSPARENT;
      transparentIndex = still[offset + 6];
    }
    for (offset += 2; still[offset] > 0; ) offset += still[offset] + 1;
    offset++;
  }
  const descriptorFlags = still[offset + DESCRIPTOR_FLAGS];
  return Buffer.concat([
    packed(
      [EXTENSION, 1],
      [CONTROL, 1],
      [4, 1],
      [CLEARS_AFTERWARDS | transparency, 1],
      [centiseconds, 2],
      [transparentIndex, 1],
      [0, 1],
    ),
    still.subarray(offset, offset + DESCRIPTOR_FLAGS),
    descriptorFlags & HAS_PALETTE
      ? Uint8Array.of(descriptorFlags)
      : Buffer.concat([Uint8Array.of(descriptorFlags | HAS_PALETTE | (flags & PALETTE_BITS)), palette]),
    still.subarray(offset + DESCRIPTOR_FLAGS + 1, -1),
  ]);
}

function* joinGif({ width, height, fps, count, still }: Animation): Iterable<Uint8Array> {
  yield Buffer.concat([Buffer.from('GIF89a'), packed([width, 2], [height, 2], [0, 3]), LOOP_FOR_EVER]);
  for (let index = 0; index < count; index++) yield gifFrame(still(index), ticksFor(index, fps, 100));
  yield Uint8Array.of(TRAILER);
}

/** Browsers slow any frame of 10 ms or less to a tenth of a second, which limits the frame rates. */
const FORMATS = new Map<string, AnimationFormat>([
  ['.webp', { mostFps: 90, join: joinWebp }],
  ['.gif', { mostFps: 50, join: joinGif }],
]);

export const animationFormatFor = (file: string): AnimationFormat | undefined =>
  FORMATS.get(extname(file).toLowerCase());
