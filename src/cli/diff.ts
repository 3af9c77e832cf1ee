import { resolve } from 'node:path';
import { readImage } from '../formats/image/read-image.js';
import { checkImageOutput, writeImage } from '../formats/image/write-image.js';
import { type Difference, differenceOf } from '../quality/difference.js';
import { judge, parseGates } from '../quality/gates.js';
import { formatValue } from '../quality/measures.js';
import { InputError } from '../support/input-error.js';
import { interruptible } from './interrupt.js';
import { type OutputFlags, printMessage, printResult, tabulated } from './output.js';
import { type GateFlags, reportVerdicts } from './verdicts.js';

interface DiffFlags extends OutputFlags, GateFlags {
  readonly output?: string;
  readonly threshold?: number;
}

const MEANINGS: Record<keyof Difference, string> = {
  psnr: 'the peak signal over the error, in decibels; above 40 is hard to see',
  rmse: 'the root-mean-square difference, with white as 1',
  ssim: 'structural similarity, a perceptual score; 1 looks the same',
  maxDifference: 'the largest difference in any channel',
  differentPixels: 'pixels that differ at all',
};

export async function diffCommand(firstFile: string, secondFile: string, flags: DiffFlags): Promise<void> {
  const { output, threshold, require = [] } = flags;
  if (threshold !== undefined && threshold < 0)
    throw new InputError('the threshold is the most RMSE to accept, so it cannot be negative.');
  const gates = parseGates(
    [...require, ...(threshold === undefined ? [] : [`rmse<=${threshold}`])],
    Object.keys(MEANINGS),
  );
  const first = await readImage(firstFile);
  const second = await readImage(secondFile);
  if (first.width !== second.width || first.height !== second.height) {
    const sizes = `${firstFile} is ${first.width} × ${first.height}, but ${secondFile} is ${second.width} × ${second.height}`;
    throw new InputError(`${sizes}. Give images of one size.`);
  }
  if (output !== undefined) {
    const isInput = [firstFile, secondFile].some((file) => resolve(file) === resolve(output));
    if (isInput)
      throw new InputError('this is one of the images being compared. Choose another output.', { file: output });
    await checkImageOutput(output, first);
  }

  const { difference, map } = differenceOf(first, second);
  if (output !== undefined) await interruptible((signal) => writeImage(map, output, { signal }));
  const verdicts = judge(gates, difference);
  const rows = (Object.keys(MEANINGS) as (keyof Difference)[]).map((name) => [
    name,
    name === 'differentPixels'
      ? `${difference[name]}`
      : name === 'ssim'
        ? difference.ssim.toFixed(4)
        : formatValue(difference[name]),
    MEANINGS[name],
  ]);
  const result = { ...difference, identical: difference.differentPixels === 0, output, gates: verdicts };
  printResult(flags, result, tabulated(rows));
  if (output !== undefined && !flags.quiet) printMessage(`Wrote ${output}, in which white is the largest difference.`);
  reportVerdicts(verdicts, flags);
}
