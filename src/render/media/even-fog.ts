/**
 * Even fog has no end, so it lets in the light from outside the scene: a rough ray that meets nothing takes the sky and the
 * suns undimmed. The light of lamps is scattered along that same ray. So in a scene with lamps the ray collides as well,
 * and its path is from then on enclosed, and takes no more light from outside.
 */
import { type Field, float, type Mask, select, truth } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import type { RayRows } from '../ray-rows.js';
import type { PathState } from '../wave.js';
import type { Media } from './media.js';

/** A path is `closing` at the one collision where it takes the light from outside. */
const ENCLOSURE = { open: 0, closing: 1, closed: 2 } as const;
/** A path that has been given less roughness than this still shows a picture, from which the fog hides the sky. */
const SHARP = 0.05;

export const isEven = ({ fog }: Media): boolean => fog !== undefined && !fog.height;
export const mayEnclose = (media: Media): boolean => isEven(media) && media.hasLamps;

export const isEnclosed = ({ enclosure }: PathState): Mask => enclosure?.greaterThan(ENCLOSURE.open) ?? truth(false);
export const isClosing = ({ enclosure }: PathState): Mask => enclosure?.equals(ENCLOSURE.closing) ?? truth(false);

const enclosureBefore = (media: Media, rows: RayRows, bounce: Uniform): Field =>
  bounce.choose(mayEnclose(media) ? rows.read('enclosure').enclosure : float(ENCLOSURE.open), float(ENCLOSURE.open));

/** Where a ray that meets nothing takes the light from outside. */
export function takesOutsideLight(media: Media, rows: RayRows, bounce: Uniform): Mask {
  if (!isEven(media)) return truth(false);
  const roughness = bounce.choose(rows.read('leastRoughness').leastRoughness, float(0));
  return roughness.atLeast(SHARP).and(enclosureBefore(media, rows, bounce).equals(ENCLOSURE.open));
}

export function recordEnclosure(media: Media, rows: RayRows, bounce: Uniform, closes: Mask): void {
  const wasOpen = enclosureBefore(media, rows, bounce).equals(ENCLOSURE.open);
  rows.write({ enclosure: select(closes, ENCLOSURE.closing, select(wasOpen, ENCLOSURE.open, ENCLOSURE.closed)) });
}
