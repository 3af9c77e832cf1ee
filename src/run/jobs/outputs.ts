/** The names of the files that a job writes. */

import { basename, dirname, extname, join } from 'node:path';
import { animationFormatFor } from '../../io/image/animation.js';
import { checkAovs } from './aovs.js';

/** A run of #, or printf's %04d, in the file's own name. */
const NUMBER_PLACE = /#+|%(\d*)d/;
const LEAST_DIGITS = 4;

const beforeExtension = (file: string, part: string): string =>
  `${file.slice(0, file.length - extname(file).length)}${part}${extname(file)}`;

const aovFileOf = (file: string, name: string): string => beforeExtension(file, `.${name}`);
export const checkpointOf = (output: string): string => `${output}.checkpoint`;

/** Whether the frames go into one file, and not one each. */
export const isJoined = (output: string): boolean =>
  animationFormatFor(output) !== undefined && !NUMBER_PLACE.test(basename(output));

function frameFileOf(output: string, index: number, frames: number): string {
  const numbered = (digits: number): string => `${index}`.padStart(digits, '0');
  if (!NUMBER_PLACE.test(basename(output)))
    return beforeExtension(output, `-${numbered(Math.max(LEAST_DIGITS, `${frames - 1}`.length))}`);
  const name = basename(output).replace(NUMBER_PLACE, (place, digits?: string) =>
    numbered(digits === undefined ? place.length : Number(digits)),
  );
  return join(dirname(output), name);
}

/** The file of a frame's image, and then that of each extra image. */
export function filesOf(
  output: string,
  index: number,
  { frames, aov }: { readonly frames?: number; readonly aov?: unknown },
): string[] {
  const file = frames === undefined || isJoined(output) ? output : frameFileOf(output, index, frames);
  return [file, ...checkAovs(aov).map((name) => aovFileOf(file, name))];
}
