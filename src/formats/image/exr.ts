/** OpenEXR, through the `exrs` codec. The codec lacks DWA compression, so three.js reads those files. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { InputError } from '../../support/input-error.js';
import { lazy } from '../../support/lazy.js';
import { explainMemory } from '../../support/memory.js';
import { channelsOf, type Image, type ImageFormat } from './image.js';
import type { StoredImage } from './stored-image.js';

/** The codec holds the image several times over, in a memory of 4 GB. */
const MOST_PIXELS = 2 ** 26;
const SIGNATURE = 20_000_630;
const WINDOW_ATTRIBUTE = 'dataWindow\0box2i\0';
const COMPRESSION_ATTRIBUTE = 'compression\0compression\0';
const DWA_METHODS = [8, 9];
const THREE_FLOAT_TYPE = 1015;
/** The time limit for decoding DWA, which is some twenty times what it should take. */
const DWA_TIMEOUT = { milliseconds: 2000, perPixel: 0.015 };

const loadCodec = lazy(async () => {
  const codec = await import('exrs');
  // Left to itself the codec tries `fetch`, whose own WebAssembly crashes Node under a limit on virtual memory.
  const bindings = pathToFileURL(createRequire(import.meta.resolve('exrs')).resolve('exrs-raw-wasm-bindgen'));
  const { initSync } = await import(bindings.href);
  try {
    initSync({ module: readFileSync(new URL('exrs_raw_wasm_bindgen_bg.wasm', bindings)) });
  } catch (error) {
    throw explainMemory(error);
  }
  await codec.init();
  return codec;
});

/** Interleaves the channels. Colours stay premultiplied by alpha, as OpenEXR specifies. */
function interleaved(image: Image, channels: number): Float32Array {
  const { pixels, alpha } = image;
  const own = channelsOf(image);
  if (own === channels) return pixels;
  return new Float32Array(image.width * image.height * channels).map((_, i) => {
    const pixel = Math.floor(i / channels);
    const channel = i % channels;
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

/** Where an attribute's value starts, after its size. */
function startOf(bytes: Buffer, attribute: string): number | undefined {
  const found = bytes.indexOf(attribute, 0, 'latin1');
  return found < 0 ? undefined : found + attribute.length + 4;
}

function countPixels(bytes: Buffer): number {
  const start = startOf(bytes, WINDOW_ATTRIBUTE);
  if (start === undefined || start + 16 > bytes.length) return 0;
  const [left, top, right, bottom] = [0, 4, 8, 12].map((offset) => bytes.readInt32LE(start + offset));
  const width = right - left + 1;
  const height = bottom - top + 1;
  if (width * height > MOST_PIXELS) {
    throw new InputError(
      `${width} × ${height} is past the limit of ${MOST_PIXELS} pixels for OpenEXR. Use a smaller one, such as 8K.`,
    );
  }
  return Math.max(0, width * height);
}

/** Runs `read` with the console muted. Both decoders print about a damaged file, which `decodeExr` reports itself. */
function silently<T>(read: () => T): T {
  const { error, warn } = console;
  console.error = console.warn = () => {};
  try {
    return read();
  } finally {
    Object.assign(console, { error, warn });
  }
}

async function decodeLossless(bytes: Buffer): Promise<StoredImage> {
  const codec = await loadCodec();
  const { width, height, layers } = silently(() => codec.decodeExr(bytes));
  for (const layer of layers) {
    const names = layer.channelNamesAlphabetical;
    // A layer's channels may carry its name, as in Combined.R.
    const prefix = names.includes('R') ? '' : names.find((name) => name.endsWith('.R'))?.slice(0, -1);
    const color = ['R', 'G', 'B', 'A'].map((name) => `${prefix}${name}`).filter((name) => names.includes(name));
    const chosen = color.length >= 3 ? color : names.length === 1 ? names : names.filter((name) => name === 'Y');
    const values = chosen.length > 0 && silently(() => layer.getInterleavedPixels(chosen));
    if (values) return { width, height, channels: chosen.length, values, isFloat: true };
  }
  throw new InputError('the image has no R, G and B channels, and no Y. Save it as RGB.');
}

async function decodeDwa(bytes: Buffer, pixels: number): Promise<StoredImage> {
  const { EXRLoader } = await import('three/examples/jsm/loaders/EXRLoader.js');
  const parse = () => new EXRLoader().setDataType(THREE_FLOAT_TYPE).parse(new Uint8Array(bytes).buffer);
  // A damaged file can send this reader into an endless loop.
  const timeout = Math.ceil(DWA_TIMEOUT.milliseconds + DWA_TIMEOUT.perPixel * pixels);
  const { width, height, data }: ReturnType<typeof parse> = silently(() =>
    runInNewContext('parse()', { parse }, { timeout }),
  );
  const values = new Float32Array(data.length);
  const rowLength = data.length / height;
  for (let row = 0; row < height; row++) {
    values.set(data.subarray(row * rowLength, (row + 1) * rowLength), (height - 1 - row) * rowLength);
  }
  return { width, height, channels: rowLength / width, values, isFloat: true };
}

export async function decodeExr(bytes: Buffer): Promise<StoredImage> {
  const pixels = countPixels(bytes);
  const isDwa = DWA_METHODS.includes(bytes[startOf(bytes, COMPRESSION_ATTRIBUTE) ?? -1]);
  return (isDwa ? decodeDwa(bytes, pixels) : decodeLossless(bytes)).catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    const cause = String(error).replace(/^EXR read error: /, '');
    throw new InputError(`this is not a whole OpenEXR image (${cause}). Export or download it again.`);
  });
}
