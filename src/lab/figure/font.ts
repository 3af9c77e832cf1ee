/** Text as outlines from a bundled font, so that labels need no system font and can never be read as markup. */
import { readFileSync } from 'node:fs';
import opentype from 'opentype.js';
import { installedFile } from '../../io/installation.js';
import { lazy } from '../../support/lazy.js';

/** The build copies this one face out of its package. */
const FONT_FILE = 'dist/font/DejaVuSans.ttf';

const font = lazy(() => {
  const bytes = readFileSync(installedFile(FONT_FILE));
  return opentype.parse(new Uint8Array(bytes).buffer);
});

const glyphsOf = (text: string): opentype.Glyph[] => [...text].map((character) => font().charToGlyph(character));
const advanceOf = (glyph: opentype.Glyph, size: number): number =>
  ((glyph.advanceWidth ?? 0) * size) / font().unitsPerEm;

export const widthOf = (text: string, size: number): number =>
  glyphsOf(text).reduce((width, glyph) => width + advanceOf(glyph, size), 0);

/** `text`, with its middle cut out if it is wider than `width`. Names often differ only at the end. */
export function fitted(text: string, size: number, width: number): string {
  const characters = [...text];
  // No letter is narrower than a tenth of the font size, which bounds the search.
  const most = Math.ceil(width / (0.1 * size));
  if (characters.length <= most && widthOf(text, size) <= width) return text;
  for (let kept = Math.floor(Math.min(most, characters.length) / 2); kept > 0; kept--) {
    const shorter = [...characters.slice(0, kept), '…', ...characters.slice(-kept)].join('');
    if (widthOf(shorter, size) <= width) return shorter;
  }
  return '…';
}

/** SVG path data for `text`, with its baseline starting at the origin. */
export function outlineOf(text: string, size: number): string {
  let left = 0;
  const commands = glyphsOf(text).flatMap((glyph) => {
    const path = glyph.getPath(left, 0, size);
    left += advanceOf(glyph, size);
    return path.commands;
  });
  const coordinates = (command: object): string[] =>
    ['x1', 'y1', 'x2', 'y2', 'x', 'y'].flatMap(
      (key) => (command as Record<string, number | undefined>)[key]?.toFixed(2) ?? [],
    );
  return commands.map((command) => command.type + coordinates(command).join(' ')).join('');
}
