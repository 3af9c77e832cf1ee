import { resolve } from 'node:path';
import { checkIsImage, type Image } from '../../io/image/image.js';
import { decodeImage, readImage } from '../../io/image/read-image.js';
import { type StoredImage, storedFrom } from '../../io/image/stored-image.js';
import { checkImageOutput, encodeImage, writeImage } from '../../io/image/write-image.js';
import { type Derived, namedSet } from '../../io/output-set.js';
import { checkOutputs } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import { namesFile } from '../../scene/scene.js';
import { InputError } from '../../support/input-error.js';
import { takeOptions } from '../../support/options.js';
import { type Stoppable, stoppably } from '../../support/supervision.js';
import { type Difference, differenceOf } from './difference.js';
import { type GateResult, judge, parseGates } from './gates.js';

export interface DiffOptions extends Stoppable {
  /** Conditions such as `ssim>0.99`, which `gates` then judges. */
  readonly require?: string | readonly string[];
  /** The most RMSE to accept, as one more condition. */
  readonly threshold?: number;
  /** An image file to write `map` to. */
  readonly output?: string | URL;
}

export interface Diff extends Difference {
  readonly identical: boolean;
  readonly gates: readonly GateResult[];
  /** Each pixel's largest difference in any channel, as one number. In a file, the largest of all is white. */
  readonly map: Image;
}

/** @internal */
export const DIFFERENCE_MEANINGS: Record<keyof Difference, string> = {
  psnr: 'the peak signal over the error, in decibels; above 40 is hard to see',
  rmse: 'the root-mean-square difference, with white as 1',
  ssim: 'structural similarity, a perceptual score; 1 looks the same',
  maxDifference: 'the largest difference in any channel',
  differentPixels: 'pixels that differ at all',
};

type Source = string | URL | Image;

async function open(source: Source): Promise<StoredImage> {
  if (namesFile(source)) return readImage(pathOf(source));
  checkIsImage(source);
  return storedFrom(source);
}

/** An image in memory as a PNG would show it: after its exposure and tone map, or within a texture's range. */
const asShown = async (source: Source, stored: StoredImage): Promise<StoredImage> =>
  namesFile(source) ? stored : decodeImage(Buffer.from(await encodeImage(source, 'png', { depth: 16 })));

/** Floats are compared as they are, unless the other image has none. SSIM is always of what is shown. */
async function differenceBetween(
  sources: readonly [Source, Source],
  a: StoredImage,
  b: StoredImage,
): Promise<ReturnType<typeof differenceOf>> {
  if (sources.every(namesFile)) return differenceOf(a, b);
  const ofShown = differenceOf(await asShown(sources[0], a), await asShown(sources[1], b));
  if (!a.isFloat || !b.isFloat) return ofShown;
  const { difference, map } = differenceOf(a, b);
  return { difference: { ...difference, ssim: ofShown.difference.ssim }, map };
}

/**
 * Measures how far apart two images are. Each is a file, or an image in memory. Beside a file of whole-number
 * levels, an image in memory counts as `writeImage` would write it.
 * @throws InputError for images of different sizes, a file that cannot be read, or a malformed condition.
 */
export async function diff(first: Source, second: Source, given: DiffOptions = {}): Promise<Diff> {
  const options = takeOptions('diff', given, ['require', 'threshold', 'output', 'signal'], ['interruptible']);
  const { threshold, require = [] } = options;
  if (threshold !== undefined && threshold < 0)
    throw new InputError('the threshold is the most RMSE to accept, so it cannot be negative.');
  const conditions = [require, threshold === undefined ? [] : `rmse<=${threshold}`].flat();
  const gates = parseGates(conditions, Object.keys(DIFFERENCE_MEANINGS));
  const [firstFile, secondFile] = [first, second].map((source) => (namesFile(source) ? pathOf(source) : undefined));
  const a = await open(first);
  const b = await open(second);
  if (a.width !== b.width || a.height !== b.height) {
    const sizes = `${firstFile ?? 'the first'} is ${a.width} × ${a.height}, but ${secondFile ?? 'the second'} is ${b.width} × ${b.height}`;
    throw new InputError(`${sizes}. Give images of one size.`);
  }
  const output = options.output === undefined ? undefined : pathOf(options.output);
  const inputs = [first, second].flatMap((source) =>
    namesFile(source) ? resolve(pathOf(source)) : ((source as Derived).inputs ?? []),
  );
  if (output !== undefined) {
    await checkImageOutput(output, a);
    await checkOutputs([namedSet(output)], inputs);
  }

  const { difference, map: bare } = await differenceBetween([first, second], a, b);
  const map = { ...bare, inputs };
  if (output !== undefined) await stoppably(options, (signal) => writeImage(map, output, { signal }));
  return { ...difference, identical: difference.differentPixels === 0, gates: judge(gates, difference), map };
}
