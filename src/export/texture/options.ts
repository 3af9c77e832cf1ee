/** The options and result of drawing a texture. */
import type { Image, WriteOptions } from '../../io/image/image.js';
import type { DefaultOutput, Derived } from '../../io/output-set.js';
import type { NoiseSource } from '../../noise/create-noise.js';
import type { RecipeOptions } from '../../scene/recipes/recipe-options.js';
import type { Supervision } from '../../support/supervision.js';
import type { MapName } from './material-maps.js';

export interface TextureOptions extends RecipeOptions, Pick<WriteOptions, 'depth'>, Supervision, DefaultOutput {
  /** What to draw, as in `turbulence(p, 5)`, when the first argument is the noise behind it. */
  readonly expression?: string;
  /** Draws all the maps of a built-in material, or of one that the scene in the first argument names. They always tile. */
  readonly material?: string;
  /** The noise, when the first argument is an expression. */
  readonly noise?: NoiseSource | URL;
  /** The side in pixels, or the width and the height. Default 512. */
  readonly size?: number | readonly number[];
  readonly width?: number;
  readonly height?: number;
  /** Cells across the image. Default 16, or one period. */
  readonly cells?: number;
  /** The way the plane faces. Default `[0, 0, 1]`. */
  readonly normal?: readonly number[];
  /** The plane's bottom left corner. The default is off the lattice. */
  readonly origin?: readonly number[];
  /** For a material's maps. Default: one for each core. It has no effect on the result. */
  readonly threads?: number;
  /** Makes the image seamless, by giving the noise a period if that is enough. */
  readonly tile?: boolean;
  /** The values that become black and white. */
  readonly range?: readonly [black: number, white: number];
  /** Draws the normals of the surface that has the values as its height. */
  readonly normalMap?: boolean;
  /** Makes a normal map whose height is this many cells for a value of 1. Default 0.25. */
  readonly relief?: number;
  /** An image file to write. Without it nothing is written. */
  readonly output?: string | URL;
}

/** A grey texture has one number for each pixel, and any other has three. */
export interface TextureImage extends Image, Derived {
  readonly channels: 1 | 3;
  /** The values that are black and white in an 8- or 16-bit file. A colour has none. */
  readonly range?: readonly [number, number];
  /** The cells across and up. */
  readonly cells: readonly number[];
  /** Whether it was meant to tile, and has been measured to. */
  readonly seamless: boolean;
  /** The values that lie outside `range`, which only a float format can hold. */
  readonly clippedSamples: number;
  /** The values that were NaN or infinite, and are 0 in `pixels`. */
  readonly nonFiniteSamples: number;
  /** For a material: its maps by name, of which `color` is the image itself, and the files that were written. */
  readonly maps?: Partial<Record<MapName, Image>>;
  readonly files?: readonly string[];
}
