/** The pictures that an analysis can write. The code that draws them loads only if one is asked for. */
import { extname } from 'node:path';
import { namedSet, type OutputSet } from '../../../io/output-set.js';
import { checkOutputs, writeOutputs } from '../../../io/outputs.js';
import { InputError } from '../../../support/input-error.js';
import type { Examination } from '../examine.js';

export interface PictureFiles {
  readonly sheet?: string;
  readonly spectrum?: string;
}

const setOf = ({ sheet, spectrum }: PictureFiles): OutputSet =>
  namedSet(...[sheet, spectrum].filter((file) => file !== undefined));

/** `inputs` are the files that the analysis reads. */
export async function checkPictureFiles(files: PictureFiles, inputs: readonly string[]): Promise<void> {
  const file = setOf(files).files.find((each) => extname(each).toLowerCase() !== '.png');
  if (file !== undefined) throw new InputError('this is written as a PNG. End its name in .png.', { file });
  await checkOutputs([setOf(files)], inputs);
}

async function drawSpectrum({ spectrum, analysis }: Examination): Promise<Buffer> {
  if (!spectrum) throw new InputError('there is no spectrum to draw, because the values are constant or too few.');
  const { encodeRaster } = await import('../../figure/figure.js');
  const { spectrumPicture, frequencyReach } = await import('./rasters.js');
  return encodeRaster(spectrumPicture(spectrum, frequencyReach(spectrum, analysis.metrics)));
}

export async function writePictures(
  files: PictureFiles,
  inputs: readonly string[],
  name: string,
  examination: Examination,
  signal: AbortSignal,
): Promise<void> {
  const draw = async (index: number): Promise<Uint8Array[]> => [
    await (files.sheet && index === 0
      ? (await import('./sheet.js')).drawSheet(name, examination)
      : drawSpectrum(examination)),
  ];
  await writeOutputs(setOf(files), inputs, draw, signal);
}
