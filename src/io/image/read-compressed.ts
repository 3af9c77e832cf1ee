/** The formats that sharp decodes, and the names of well-known ones that nothing here does. */

import { InputError } from '../../support/input-error.js';
import { inSteps, perform } from '../../support/work.js';
import { loadSharp } from './compressed.js';
import { checkPixelCount, type ImageReader, rowsPerPause, unsupported } from './image-reader.js';
import { upright } from './orientation.js';

const SAMPLE_TYPES = {
  uchar: { Values: Uint8Array, white: 255 },
  ushort: { Values: Uint16Array, white: 65_535 },
  float: { Values: Float32Array, white: 1 },
} as const;

/** The colour spaces whose numbers are not grey or RGB. */
const CONVERTED_SPACES = ['cmyk', 'lab', 'labs', 'labq'];

/** By how their files start. */
const OTHER_FORMATS = {
  BMP: /^BM.{4}\0{4}/s,
  Photoshop: /^8BPS/,
  'JPEG XL': /^(\xff\n|.{4}JXL )/s,
  'JPEG 2000': /^(\xffO\xffQ|.{4}jP {2})/s,
  HEIC: /^.{4}ftyphe[iv][cxms]/s,
  DDS: /^DDS /,
  KTX: /^\xabKTX/,
  QOI: /^qoif/,
  DPX: /^(SDPX|XPDS)/,
  Netpbm: /^P[1-7]\s/,
  'half-float or four-channel PFM': /^P(H|h|F4)\s/,
};
const SIGNATURE_BYTES = 16;
/** How sharp and its codecs say that they lack something. */
const LACKS = /unsupported|not (been )?(supported|implemented|configured|built)|can ?not handle|unable to handle/i;
const UNKNOWN_FORMAT = /unsupported image format/;
const REMEDY = 'Save it as PNG, TIFF, JPEG, WebP, EXR, HDR or PFM.';

function explain(error: Error): never {
  const lines = error.message
    .split('\n')
    .map((line) => line.replace(/^Input buffer( has corrupt header)?:? */i, '').trim());
  if (UNKNOWN_FORMAT.test(error.message))
    throw new InputError(`cannot be read as an image: its format is unknown or unsupported. ${REMEDY}`);
  const lack = lines.find((line) => LACKS.test(line));
  if (lack) throw unsupported(`a feature of this file (${lack})`, REMEDY);
  throw new InputError(
    `cannot be read as an image: ${lines[0] || 'its header is broken'}. Export or download it again.`,
  );
}

export async function openCompressed(bytes: Buffer): Promise<ImageReader> {
  const start = bytes.toString('latin1', 0, SIGNATURE_BYTES);
  const [other] = Object.entries(OTHER_FORMATS).find(([, signature]) => signature.test(start)) ?? [];
  if (other) throw unsupported(`the ${other} format`, REMEDY);
  if (bytes.length === 0) throw new InputError('the file is empty. Export or download it again.');

  const pipeline = (await loadSharp())(bytes, { ignoreIcc: true, limitInputPixels: false });
  const metadata = await pipeline.metadata().catch(explain);
  const { width, height, space: storedSpace } = metadata;
  checkPixelCount(width, height);
  const isConverted = CONVERTED_SPACES.includes(storedSpace);
  const stored = isConverted ? 'uchar' : metadata.depth;
  const depth = stored === 'uchar' || stored === 'ushort' ? stored : 'float';
  // CIELAB is reported with a fourth channel, which is not alpha.
  const channels = isConverted ? 3 + Number(storedSpace === 'cmyk' && metadata.hasAlpha) : metadata.channels;
  // Asking for the colour space that the image is already in keeps sharp from converting it.
  const space = isConverted ? 'srgb' : storedSpace;
  const image: ImageReader = {
    width,
    height,
    channels,
    isFloat: depth === 'float',
    isBytes: depth === 'uchar',
    async read(onRow) {
      const data = await pipeline
        .pipelineColourspace(space)
        .toColourspace(space)
        .raw({ depth })
        .toBuffer()
        .catch(explain);
      const { Values, white } = SAMPLE_TYPES[depth];
      const samples = new Values(data.buffer as ArrayBuffer, data.byteOffset, data.length / Values.BYTES_PER_ELEMENT);
      const row = new Float32Array(width * channels);
      const given = samples.length / (width * height);
      const readRow = (y: number): void => {
        for (let x = 0; x < width; x++) {
          for (let channel = 0; channel < channels; channel++)
            row[x * channels + channel] = samples[(y * width + x) * given + channel] / white;
        }
        onRow(y, row);
      };
      await perform(inSteps(height, readRow, rowsPerPause(row.length)));
    },
  };
  return upright(image, metadata.orientation);
}
