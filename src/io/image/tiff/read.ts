/**
 * Grey and RGB TIFFs with the samples that sharp refuses or misreads: signed ones, and those of any width but 8 or 16
 * bits. Floats are read here too, so that a large sky need not be held whole.
 */

import { perform, type Work } from '../../../support/work.js';
import { cutShort } from '../../binary-file.js';
import { checkPixelCount, damaged, type ImageReader, type OnRow, unsupported } from '../image-reader.js';
import { upright } from '../orientation.js';
import { DECOMPRESSORS, type Decompress, nameOf, PREDICTED } from './compression.js';
import { type Directory, readDirectory } from './directory.js';
import { PREDICTORS, rowDecoder, type SampleLayout } from './samples.js';

const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2 };
/** By their numbers in the file. Samples of no stated format count as unsigned. */
const FORMATS = [undefined, 'unsigned', 'signed', 'float', 'unsigned'] as const;
const SEPARATE_PLANES = 2;
const LOWEST_BIT_FIRST = 2;
const PREMULTIPLIED = 1;
const MOST_BITS = 32;
const MOST_BLOCK_BYTES = 2 ** 31 - 1;
/** CCITT, JPEG, WebP, and the rare ones that libtiff always has: NeXT, ThunderScan, PixarLog and LogLuv. */
const SHARP_COMPRESSIONS = [2, 3, 4, 32771, 7, 50001, 32766, 32809, 32909, 34676, 34677];
/** The other colour models that sharp reads, by their numbers, and at which depths. */
const SHARP_MODELS: Partial<Record<number, { name: string; bits: number[] }>> = {
  3: { name: 'a palette', bits: [1, 2, 4, 8, 16] },
  5: { name: 'CMYK', bits: [8, 16] },
  6: { name: 'YCbCr', bits: [8] },
  8: { name: 'CIELAB', bits: [8, 16] },
};
const REMEDY = 'Save it as RGB of 8, 16 or 32 bits, with LZW or ZIP.';

interface Picture {
  readonly width: number;
  readonly height: number;
  readonly colors: number;
  readonly channels: number;
  readonly layout: SampleLayout;
  readonly decompress: Decompress;
}

const reversed = (byte: number): number =>
  [0, 1, 2, 3, 4, 5, 6, 7].reduce((result, bit) => (result << 1) | ((byte >> bit) & 1), 0);

/** Makes grey run up from black, and colours straight, as sharp does. */
function finishRow(row: Float32Array, { tags }: Directory, { colors, channels }: Picture): void {
  if (tags.photometric?.[0] === PHOTOMETRIC.whiteIsZero)
    for (let i = 0; i < row.length; i += channels) row[i] = 1 - row[i];
  if (channels === colors || tags.extraSamples?.[0] !== PREMULTIPLIED) return;
  for (let i = 0; i < row.length; i += channels)
    for (let color = 0; color < colors; color++) row[i + color] /= row[i + colors] || 1;
}

/** A block is a strip or a tile, and a band is a row of them. */
function* readRows(bytes: Buffer, directory: Directory, picture: Picture, onRow: OnRow): Work<void> {
  const { tags } = directory;
  const { width, height, channels, layout, decompress } = picture;
  const blockWidth = tags.tileWidth?.[0] ?? width;
  const blockHeight = tags.tileHeight?.[0] ?? Math.min(height, tags.rowsPerStrip?.[0] || height);
  const offsets = tags.tileOffsets ?? tags.stripOffsets ?? [];
  const lengths = tags.tileByteCounts ?? tags.stripByteCounts;
  const columns = Math.ceil(width / blockWidth);
  const bands = Math.ceil(height / blockHeight);
  const channelsPerPlane = Math.min(channels, layout.stride);
  const planes = channels / channelsPerPlane;
  const rowBytes = Math.ceil((blockWidth * layout.stride * layout.bits) / 8);
  if (offsets.length < planes * bands * columns) throw damaged('it lists too few strips or tiles');
  checkPixelCount(blockWidth, blockHeight);
  if (rowBytes * blockHeight > MOST_BLOCK_BYTES || blockWidth * layout.stride > MOST_BLOCK_BYTES / 4)
    throw unsupported('a TIFF with more than 2 GB in one strip or tile', 'Save it in smaller strips.');

  const reversal =
    tags.fillOrder?.[0] === LOWEST_BIT_FIRST && Uint8Array.from({ length: 256 }, (_, byte) => reversed(byte));
  const blockAt = (index: number, rows: number): Uint8Array => {
    const end = lengths ? offsets[index] + lengths[index] : bytes.length;
    if (!(end <= bytes.length)) throw cutShort('some of its pixels are missing');
    // A sparse file leaves out the blocks that are all 0.
    if (end === 0) return new Uint8Array(rows * rowBytes);
    const packed = bytes.subarray(offsets[index], end);
    return decompress(
      reversal ? packed.map((byte) => reversal[byte]) : packed,
      rows * rowBytes,
      blockHeight * rowBytes,
    );
  };
  const decode = rowDecoder(layout, blockWidth * layout.stride);
  const row = new Float32Array(width * channels);
  const place = (values: Float32Array, left: number, plane: number): void => {
    for (let x = 0; x < Math.min(blockWidth, width - left); x++) {
      for (let channel = 0; channel < channelsPerPlane; channel++)
        row[(left + x) * channels + plane + channel] = values[x * layout.stride + channel];
    }
  };
  for (let band = 0; band < bands; band++) {
    const rows = Math.min(blockHeight, height - band * blockHeight);
    const blocks = Array.from({ length: planes * columns }, (_, i) =>
      blockAt((Math.floor(i / columns) * bands + band) * columns + (i % columns), rows),
    );
    for (let y = 0; y < rows; y++) {
      for (const [i, block] of blocks.entries())
        place(decode(block.subarray(y * rowBytes)), (i % columns) * blockWidth, Math.floor(i / columns));
      finishRow(row, directory, picture);
      yield onRow(band * blockHeight + y, row);
    }
  }
}

function layoutOf({ tags, isLittleEndian }: Directory): SampleLayout {
  const [bits, ...otherBits] = tags.bitsPerSample ?? [1];
  const [formatNumber, ...otherFormats] = tags.sampleFormat ?? [1];
  const format = FORMATS[formatNumber];
  if (bits === 0) throw damaged('its samples have no bits');
  if (otherBits.some((other) => other !== bits) || otherFormats.some((other) => other !== formatNumber))
    throw unsupported('a TIFF whose channels differ in depth', REMEDY);
  if (!format) throw unsupported('a TIFF of complex numbers', REMEDY);
  if (format === 'float' ? ![16, 32, 64].includes(bits) : bits > MOST_BITS)
    throw unsupported(`a TIFF of ${bits}-bit ${format === 'float' ? 'floats' : 'integers'}`, REMEDY);
  const predictor = (PREDICTED.includes(tags.compression?.[0] ?? 1) && tags.predictor?.[0]) || PREDICTORS.none;
  const fits = predictor === PREDICTORS.floatingPoint ? format === 'float' : bits <= MOST_BITS;
  if (predictor !== PREDICTORS.none && (predictor > PREDICTORS.floatingPoint || !fits))
    throw unsupported(`TIFF's predictor number ${predictor} with these samples`, REMEDY);
  const stride = tags.planarConfiguration?.[0] === SEPARATE_PLANES ? 1 : (tags.samplesPerPixel?.[0] ?? 1);
  return { bits, format, isLittleEndian, predictor, stride };
}

/** Undefined for a TIFF that sharp should read. */
export function openTiff(bytes: Buffer): ImageReader | undefined {
  const directory = readDirectory(bytes);
  const { tags } = directory;
  const [width] = tags.width ?? [0];
  const [height] = tags.height ?? [0];
  if (width * height === 0) throw damaged('it has no width and height');
  checkPixelCount(width, height);
  const [compression] = tags.compression ?? [1];
  if (SHARP_COMPRESSIONS.includes(compression)) return undefined;
  const decompress = DECOMPRESSORS.get(compression);
  if (!decompress) throw unsupported(`a TIFF with ${nameOf(compression)}`, REMEDY);

  const layout = layoutOf(directory);
  const [photometric] = tags.photometric ?? [PHOTOMETRIC.blackIsZero];
  const [samples] = tags.samplesPerPixel ?? [1];
  const colors = photometric === PHOTOMETRIC.rgb ? 3 : 1;
  const channels = Math.min(samples, colors + 1);
  const isCommon = layout.format === 'unsigned' && [8, 16].includes(layout.bits) && samples === channels;
  if (photometric > PHOTOMETRIC.rgb) {
    const { name = `colour model number ${photometric}`, bits = [] } = SHARP_MODELS[photometric] ?? {};
    if (layout.format === 'unsigned' && bits.includes(layout.bits)) return undefined;
    throw unsupported(`a TIFF with ${name} and ${layout.format} ${layout.bits}-bit samples`, REMEDY);
  }
  if (isCommon) return undefined;
  if (samples < colors) throw damaged('it has too few channels');
  const picture = { width, height, colors, channels, layout, decompress };
  const stored: ImageReader = {
    width,
    height,
    channels,
    isFloat: layout.format === 'float',
    read: (onRow) => perform(readRows(bytes, directory, picture, onRow)),
  };
  return upright(stored, tags.orientation?.[0]);
}
