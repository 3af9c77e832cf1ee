/** From the colours of an OpenEXR part to linear Rec. 709. */
import { mat3, vec3 } from 'gl-matrix';
import { Cursor } from './cursor.js';
import type { Part } from './header.js';

/** CIE x and y, of red, green, blue and white in turn. */
type Chromaticities = readonly number[];
/** Changes a row of pixels in place. Each has `stride` values, of which the first three are its colour. */
export type RowChange = (row: Float32Array, stride: number) => void;

const D65 = [0.3127, 0.329];
const ACES_WHITE = [0.32168, 0.33767];
const REC_709 = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, ...D65];
const ACES_2065 = [0.7347, 0.2653, 0, 1, 0.0001, -0.077, ...ACES_WHITE];
const XYZ_PRIMARIES = [1, 0, 0, 1, 0, 0];
/** By the `colorInteropID`, which newer files give in place of chromaticities. */
const NAMED = new Map([
  ['lin_ap0_scene', ACES_2065],
  ['lin_ap1_scene', [0.713, 0.293, 0.165, 0.83, 0.128, 0.044, ...ACES_WHITE]],
  ['lin_p3d65_scene', [0.68, 0.32, 0.265, 0.69, 0.15, 0.06, ...D65]],
  ['lin_rec2020_scene', [0.708, 0.292, 0.17, 0.797, 0.131, 0.046, ...D65]],
  ['lin_adobergb_scene', [0.64, 0.33, 0.21, 0.71, 0.15, 0.06, ...D65]],
]);
/** From XYZ to the cone responses of the Bradford transform. Like every matrix here, it is stored by columns. */
const BRADFORD = [0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296];
/** Programs round the same chromaticities differently. */
const TOLERANCE = 5e-4;

const isNear = (given: readonly number[], known: readonly number[]): boolean =>
  known.every((value, i) => Math.abs(given[i] - value) < TOLERANCE);

const product = (...factors: mat3[]): mat3 => factors.reduce((left, right) => mat3.multiply([], left, right));
const inverse = (matrix: mat3): mat3 => mat3.invert([], matrix) ?? Array(9).fill(NaN);
const diagonal = ([x, y, z]: vec3): mat3 => [x, 0, 0, 0, y, 0, 0, 0, z];
const whiteXyz = ([x, y]: readonly number[]): vec3 => [x / y, 1, (1 - x - y) / y];

/** Each primary is scaled so that together they make the white, at a luminance of 1. */
function toXyz(chromaticities: Chromaticities): mat3 {
  const primaries = [0, 2, 4].flatMap((i) => {
    const [x, y] = chromaticities.slice(i);
    return [x, y, 1 - x - y];
  });
  return product(primaries, diagonal(vec3.transformMat3([], whiteXyz(chromaticities.slice(6)), inverse(primaries))));
}

/** Makes what was `neutral` look as D65 does. */
function adaptation(neutral: readonly number[]): mat3 {
  const [from, to] = [neutral, D65].map((white) => vec3.transformMat3([], whiteXyz(white), BRADFORD));
  return product(inverse(BRADFORD), diagonal(vec3.divide([], to, from)), BRADFORD);
}

function floatsOf({ attributes }: Part, name: string, length: number): number[] | undefined {
  const bytes = attributes.get(name);
  if (bytes?.length !== 4 * length) return undefined;
  const cursor = new Cursor(bytes);
  return Array.from({ length }, () => cursor.float());
}

/** Chromaticities that span no colours, such as all zeros, count as not given. */
function chromaticitiesOf(part: Part): Chromaticities {
  const given = floatsOf(part, 'chromaticities', 8);
  if (given && [...toXyz(given)].every(Number.isFinite)) return given;
  if (part.attributes.get('acesImageContainerFlag')?.[0] === 1) return ACES_2065;
  return NAMED.get(part.attributes.get('colorInteropID')?.toString() ?? '') ?? REC_709;
}

/** From RY, Y and BY, where RY is (R − Y) / Y, to the part's own red, green and blue. */
export function fromLuminanceChroma(part: Part): RowChange {
  const [, redShare, , , greenShare, , , blueShare] = toXyz(chromaticitiesOf(part));
  return (row, stride) => {
    for (let i = 0; i < row.length; i += stride) {
      const luminance = row[i + 1];
      if (row[i] === 0 && row[i + 2] === 0) {
        row.fill(luminance, i, i + 3);
        continue;
      }
      const red = row[i] + 1;
      const blue = row[i + 2] + 1;
      row[i] = red * luminance;
      row[i + 1] = ((1 - red * redShare - blue * blueShare) / greenShare) * luminance;
      row[i + 2] = blue * luminance;
    }
  };
}

/**
 * Undefined if the part is in Rec. 709 already. Its `adoptedNeutral`, or else its white, becomes our white. CIE XYZ is
 * the exception: its white of equal energy only fixes the scale of its axes, and says nothing of the light.
 */
export function toRec709(part: Part): RowChange | undefined {
  const chromaticities = chromaticitiesOf(part);
  const adopted = floatsOf(part, 'adoptedNeutral', 2);
  const white = isNear(chromaticities, XYZ_PRIMARIES) ? D65 : chromaticities.slice(6);
  const neutral = adopted?.every((value) => value > 0 && value < 1) ? adopted : white;
  if (isNear(chromaticities, REC_709) && isNear(neutral, D65)) return undefined;
  const matrix = Float64Array.from(product(inverse(toXyz(REC_709)), adaptation(neutral), toXyz(chromaticities)));
  return (row, stride) => {
    for (let i = 0; i < row.length; i += stride) {
      const red = row[i];
      const green = row[i + 1];
      const blue = row[i + 2];
      // The matrix would turn an infinite sun into NaN.
      if (!Number.isFinite(red + green + blue)) continue;
      for (let color = 0; color < 3; color++)
        row[i + color] = matrix[color] * red + matrix[3 + color] * green + matrix[6 + color] * blue;
    }
  };
}
