/** A block is the pixels of one chunk: a few scanlines, or a tile. This says where each of its samples lies. */
import type { Box, Channel } from './header.js';

/** One channel's samples within a block. */
export interface Plane extends Channel {
  readonly width: number;
  readonly height: number;
  readonly sampleBytes: number;
  /** Where it starts if the planes follow one another. */
  readonly start: number;
  readonly bytes: number;
}

export interface Block extends Box {
  readonly planes: readonly Plane[];
  readonly bytes: number;
}

/** The multiples of `step` among `length` whole numbers from `first` on. */
const countSamples = (first: number, length: number, step: number): number =>
  Math.ceil((first + length) / step) - Math.ceil(first / step);

export function blockOf(channels: readonly Channel[], box: Box): Block {
  let bytes = 0;
  const planes = channels.map((channel) => {
    const width = countSamples(box.left, box.width, channel.xSampling);
    const height = countSamples(box.top, box.height, channel.ySampling);
    const sampleBytes = channel.type === 'half' ? 2 : 4;
    const start = bytes;
    bytes += width * height * sampleBytes;
    return { ...channel, width, height, sampleBytes, start, bytes: bytes - start };
  });
  return { ...box, planes, bytes };
}

/**
 * Where each line of each plane starts. A block that is not compressed has its first line of every channel, then its
 * second, and so on. A planar one has each channel whole.
 */
export function lineStarts({ planes, top, height }: Block, isPlanar: boolean): number[][] {
  const starts = planes.map((): number[] => []);
  let place = 0;
  for (let y = top; y < top + height; y++) {
    for (const [index, plane] of planes.entries()) {
      if (y % plane.ySampling !== 0) continue;
      const lineBytes = plane.width * plane.sampleBytes;
      starts[index].push(isPlanar ? plane.start + starts[index].length * lineBytes : place);
      place += lineBytes;
    }
  }
  return starts;
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
