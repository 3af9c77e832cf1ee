/** The pictures that an analysis can write. The code that draws them loads only if one is asked for. */
import { extname, resolve } from 'node:path';
import { checkWritable, writeWhole } from '../../../io/output-file.js';
import { InputError } from '../../../support/input-error.js';
import type { Examination } from '../examine.js';

export interface PictureFiles {
  readonly sheet?: string;
  readonly spectrum?: string;
}

/** `name` is that of the thing being measured, which may be an image file. */
export async function checkPictureFiles({ sheet, spectrum }: PictureFiles, name: string): Promise<void> {
  for (const file of [sheet, spectrum].filter((each) => each !== undefined)) {
    if (extname(file).toLowerCase() !== '.png')
      throw new InputError('this is written as a PNG. End its name in .png.', { file });
    if (resolve(file) === resolve(name))
      throw new InputError('this is the image being measured. Choose another output.', { file });
    await checkWritable(file);
  }
}

async function drawSpectrum({ spectrum, radial }: Examination): Promise<Buffer> {
  if (!spectrum || !radial)
    throw new InputError('there is no spectrum to draw, because the values are constant or too few.');
  const { encodeRaster } = await import('../../figure/figure.js');
  const { spectrumPicture, frequencyReach } = await import('./rasters.js');
  return encodeRaster(spectrumPicture(spectrum, frequencyReach(spectrum, radial)));
}

export async function writePictures(
  files: PictureFiles,
  name: string,
  examination: Examination,
  signal: AbortSignal,
): Promise<void> {
  if (files.sheet) {
    const { drawSheet } = await import('./sheet.js');
    await writeWhole(files.sheet, [await drawSheet(name, examination)], signal);
  }
  if (files.spectrum) await writeWhole(files.spectrum, [await drawSpectrum(examination)], signal);
}
