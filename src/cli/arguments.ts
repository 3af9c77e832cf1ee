import { InvalidArgumentError } from 'commander';
import type { Rectangle } from '../render/film.js';

export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export function parseNumber(text: string): number {
  if (/^\s*\+?\d+\s*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number above 0.');
}

export function parseCrop(text: string): Rectangle {
  if (!/^\s*\d+(\s*,\s*\d+){3}\s*$/.test(text))
    throw new InvalidArgumentError('Give x, y, width and height in whole pixels, as in 0,0,64,64.');
  const [x, y, width, height] = text.split(',').map(Number);
  return { x, y, width, height };
}
