// The one-file build loads in a quarter of the time of the package's main entry.
import culori from 'culori/require';
import { InputError } from '../../support/input-error.js';
import { fold, quote, unknownName } from '../../support/names.js';

const { colorsNamed, converter, parse } = culori;
const CSS_FUNCTION = /^(rgba?|hsla?|hwb|lab|lch|oklab|oklch)\(|^color\(\s*[a-z]/;
const toLinear = converter('lrgb');

export const COLOR_NAMES: readonly string[] = Object.keys(colorsNamed);

/** Whether `text` is meant as a CSS colour. Bare hex digits are not: `123` is a number and `fade` may be a name. */
export function looksLikeColor(text: string): boolean {
  const folded = fold(text);
  return folded.startsWith('#') || CSS_FUNCTION.test(folded) || Object.hasOwn(colorsNamed, folded);
}

/** A CSS colour as linear red, green and blue. */
export function parseColor(text: string): number[] {
  const color = looksLikeColor(text) ? parse(fold(text)) : undefined;
  if (color) {
    const { r = 0, g = 0, b = 0 } = toLinear(color);
    return [r, g, b];
  }
  if (/^[a-z]+$/.test(fold(text))) throw unknownName('colour', text, COLOR_NAMES);
  throw new InputError(
    `${quote(text)} is not a CSS colour. Write one such as "#ff9933", "rgb(255 153 51)" or "navy".`,
    { word: text },
  );
}
