import { InvalidArgumentError } from 'commander';
import type { Rectangle } from '../render/tile-renderer.js';

export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export const parseList = (text: string): string[] => text.split(',').map((part) => part.trim());

export function parseNumber(text: string): number {
  if (/^\s*\+?\d+\s*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number, in digits alone.');
}

export function parseCrop(text: string): Rectangle {
  if (!/^\s*\d+(\s*,\s*\d+){3}\s*$/.test(text))
    throw new InvalidArgumentError('Give x, y, width and height in whole pixels, as in 0,0,64,64.');
  const [x, y, width, height] = text.split(',').map(Number);
  return { x, y, width, height };
}

/** Numbers with commas between them. `example` shows how many, and as few as `least` will do. */
export const numbersLike =
  (example: string, least = parseList(example).length) =>
  (text: string): number[] => {
    const numbers = parseList(text.replace(/^\s*[[(]|[\])]\s*$/g, '')).map((part) =>
      part ? Number(part) : Number.NaN,
    );
    if (numbers.length >= least && numbers.length <= parseList(example).length && numbers.every(Number.isFinite))
      return numbers;
    throw new InvalidArgumentError(
      example.includes(',') ? `Give numbers like ${example}.` : `Give a number like ${example}.`,
    );
  };

export const parseDecimal = (text: string): number => numbersLike('2.5')(text)[0];

/** Up to `most` sides, as in `example`. */
export const sidesLike =
  (example: string, most: number) =>
  (text: string): number[] => {
    const sides = text.split(/[x×*,]/i);
    if (sides.length <= most && sides.every((side) => /^\s*\d+\s*$/.test(side))) return sides.map(Number);
    throw new InvalidArgumentError(`Give whole numbers like ${example}.`);
  };
