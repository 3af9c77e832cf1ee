/** OpenEXR, through the `exrs` codec. */
import { InputError } from '../support/input-error.js';
import { lazy } from '../support/lazy.js';
import { channelsOf, type Image, type ImageFormat } from './image.js';
import type { StoredImage } from './stored-image.js';

/** The codec holds the image several times over, in a memory of 4 GB. */
const MOST_PIXELS = 2 ** 26;
const SIGNATURE = 20_000_630;
const WINDOW_ATTRIBUTE = 'dataWindow\0box2i\0';

const loadCodec = lazy(async () => {
  const codec = await import('exrs');
  await codec.init();
  return codec;
});

/** As the format has it, colours stay multiplied by alpha. */
function interleaved(image: Image, channels: number): Float32Array {
  const { pixels, alpha } = image;
  const own = channelsOf(image);
  if (own === channels) return pixels;
  return new Float32Array(image.width * image.height * channels).map((_, i) => {
    const [pixel, channel] = [Math.floor(i / channels), i % channels];
    return channel === 3 && alpha ? alpha[pixel] : pixels[pixel * own + (channel % own)];
  });
}

export const EXR: ImageFormat = {
  name: 'OpenEXR',
  depths: [32, 16],
  mostPixels: MOST_PIXELS,
  hasAlpha: true,
  isFloat: true,
  async encode(image, { depth }) {
    const channelNames = image.alpha ? ['R', 'G', 'B', 'A'] : ['R', 'G', 'B'];
    const precision = depth === 16 ? 'f16' : 'f32';
    const layer = {
      channelNames,
      interleavedPixels: interleaved(image, channelNames.length),
      precision,
      compression: 'zip16',
    } as const;
    return [(await loadCodec()).encodeExr({ width: image.width, height: image.height, layers: [layer] })];
  },
};

export const isExr = (bytes: Buffer): boolean => bytes.length >= 4 && bytes.readInt32LE(0) === SIGNATURE;

function checkWindow(bytes: Buffer): void {
  const found = bytes.indexOf(WINDOW_ATTRIBUTE, 0, 'latin1');
  const start = found + WINDOW_ATTRIBUTE.length + 4;
  if (found < 0 || start + 16 > bytes.length) return;
  const [left, top, right, bottom] = [0, 4, 8, 12].map((offset) => bytes.readInt32LE(start + offset));
  const [width, height] = [right - left + 1, bottom - top + 1];
  if (width * height > MOST_PIXELS) {
    throw new InputError(
      `${width} × ${height} is past the limit of ${MOST_PIXELS} pixels for OpenEXR. Use a smaller one, such as 8K.`,
    );
  }
}

export async function decodeExr(bytes: Buffer): Promise<StoredImage> {
  checkWindow(bytes);
  const codec = await loadCodec();
  let image: ReturnType<typeof codec.decodeExr>;
  try {
    image = codec.decodeExr(bytes);
  } catch (error) {
    const cause = String(error).replace(/^EXR read error: /, '');
    if (/dwa/i.test(cause))
      throw new InputError('DWA compression is not supported. Save it with ZIP or PIZ, or use the .hdr version.');
    throw new InputError(`this is not a whole OpenEXR image (${cause}). Export or download it again.`);
  }
  for (const layer of image.layers) {
    const names = layer.channelNamesAlphabetical;
    // A layer's channels may carry its name, as in Combined.R.
    const prefix = names.includes('R') ? '' : names.find((name) => name.endsWith('.R'))?.slice(0, -1);
    const color = ['R', 'G', 'B', 'A'].map((name) => `${prefix}${name}`).filter((name) => names.includes(name));
    const chosen = color.length >= 3 ? color : names.length === 1 ? names : names.filter((name) => name === 'Y');
    const values = chosen.length > 0 && layer.getInterleavedPixels(chosen);
    if (values) return { width: image.width, height: image.height, channels: chosen.length, values, isFloat: true };
  }
  throw new InputError('the image has no R, G and B channels, and no Y. Save it as RGB.');
}
