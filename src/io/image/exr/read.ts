/** An OpenEXR file's picture: its display window, in linear Rec. 709. One band of chunks is unpacked at a time. */
import { perform, type Work } from '../../../support/work.js';
import { checkPixelCount, type ImageReader, type OnRow } from '../image-reader.js';
import { Chunks, type Samples } from './chunks.js';
import { fromLuminanceChroma, type RowChange, toRec709 } from './color.js';
import { readHeaders } from './header.js';
import { chooseLayer, type Layer } from './layer.js';
import { Subsampled } from './subsampled.js';

const CUBE_MAP = 1;
const LARGEST_UINT = 2 ** 32 - 1;

/** What turns stored values into colours. A whole number is a share of white, unless it is data such as an object's ID. */
function changesFor({ part, kind, channels }: Layer): RowChange[] {
  const scalings = channels.flatMap((channel, first): RowChange[] => {
    if (channel?.type !== 'uint' || kind === 'data' || kind === 'vector') return [];
    return [
      (row, stride) => {
        for (let i = first; i < row.length; i += stride) row[i] /= LARGEST_UINT;
      },
    ];
  });
  const isColor = channels.length >= 3 && kind !== 'vector';
  const conversion = isColor ? toRec709(part) : undefined;
  return [
    ...scalings,
    ...(kind === 'luminanceChroma' ? [fromLuminanceChroma(part)] : []),
    ...(conversion ? [conversion] : []),
  ];
}

function* readRows(layer: Layer, chunks: Chunks, onRow: OnRow): Work<void> {
  const { part, channels } = layer;
  const { dataWindow: data, displayWindow: display } = part;
  const stride = channels.length;
  // The overlap of the two windows, measured from the data window's corner.
  const left = Math.max(0, display.left - data.left);
  const right = Math.min(data.width, display.left + display.width - data.left);
  const top = Math.max(0, display.top - data.top);
  const bottom = Math.min(data.height, display.top + display.height - data.top);
  if (left >= right || top >= bottom) return;

  const sparse = channels.map((channel) =>
    channel && channel.xSampling * channel.ySampling > 1 ? new Subsampled(part, channel) : undefined,
  );
  yield* Subsampled.readAll(
    sparse.filter((plane) => plane !== undefined),
    chunks,
    data.height,
  );

  const indices = channels.map((channel) => (channel ? part.channels.indexOf(channel) : -1));
  const changes = changesFor(layer);
  const stored = new Float32Array(data.width * stride);
  const visible = stored.subarray(left * stride, right * stride);
  const shown = new Float32Array(display.width * stride);
  const readRow = (band: readonly Samples[], y: number): void => {
    for (const [first, index] of indices.entries()) {
      const plane = sparse[first];
      if (plane) plane.copyRow(y, stored, first, stride);
      else if (index < 0) for (let i = first; i < stored.length; i += stride) stored[i] = 0;
      else {
        for (const samples of band)
          samples.copyLine(
            index,
            y % chunks.bandHeight,
            stored,
            (samples.block.left - data.left) * stride + first,
            stride,
          );
      }
    }
    for (const change of changes) change(visible, stride);
    shown.set(visible, (data.left + left - display.left) * stride);
    onRow(data.top + y - display.top, shown);
  };
  for (let y = top; y < bottom; ) {
    const index = Math.floor(y / chunks.bandHeight);
    const band = chunks.readBand(index);
    for (const end = Math.min(bottom, (index + 1) * chunks.bandHeight); y < end; y++) readRow(band, y);
    yield;
  }
}

export function openExr(bytes: Buffer): ImageReader {
  const file = readHeaders(bytes);
  const layer = chooseLayer(file.parts);
  const { dataWindow, displayWindow, attributes } = layer.part;
  for (const { width, height } of [displayWindow, dataWindow]) checkPixelCount(width, height);
  const chunks = new Chunks(file, layer.part);
  return {
    width: displayWindow.width,
    height: displayWindow.height,
    channels: layer.channels.length,
    isFloat: true,
    isPremultiplied: true,
    isCubeMap: attributes.get('envmap')?.[0] === CUBE_MAP,
    read: (onRow) => perform(readRows(layer, chunks, onRow)),
  };
}
