/** Draws a picture so that it tiles, and measures whether it does. */
import type { Work } from '../../support/work.js';
import { quilt, WORK_OF_QUILTING } from './seams.js';
import type { Drawing, Layers, Region } from './slice.js';

interface Tileable {
  readonly plain: Drawing;
  /** The same pattern with noises that repeat, if that is enough to make all of it repeat. */
  repeating(): Drawing | undefined;
  /** How much a difference in each layer shows. */
  readonly weights: readonly number[];
}

type Size = Pick<Region, 'width' | 'height'>;

/** A pattern repeats if it differs from its continuation by less than this share of its size. That allows for rounding at its jumps. */
const MOST_DIFFERENCE = 2e-3;
/** The step across an edge may be this many times the greatest between two lines inside. */
const MOST_STEP = 1.1;

const totalOf = (values: Float32Array, term: (value: number, i: number) => number): number =>
  values.reduce((total, value, i) => total + Math.abs(term(value, i)), 0);

/** Whether the pattern goes on past the right and the bottom edge as it began. */
export function* repeats(draw: Drawing, { width, height }: Size): Work<boolean> {
  const lines = [
    [{ left: 0, top: 0, width: 1, height }, { left: width }],
    [{ left: 0, top: 0, width, height: 1 }, { top: height }],
  ] as const;
  for (const [line, moved] of lines) {
    const [own, beyond] = [yield* draw(line), yield* draw({ ...line, ...moved })];
    const differs = (values: Float32Array, layer: number): boolean =>
      totalOf(values, (value, i) => value - beyond[layer][i]) > MOST_DIFFERENCE * totalOf(values, (value) => value);
    if (own.some(differs)) return false;
  }
  return true;
}

/** Whether a picture's first layer steps by no more across its edges than it does somewhere inside. */
export function isSeamless([values]: Layers, { width, height }: Size): boolean {
  const channels = values.length / (width * height);
  const [columns, rows] = [new Float64Array(width), new Float64Array(height)];
  const stride = channels * width;
  for (let row = 0, at = 0; row < height; row++) {
    const down = row === height - 1 ? stride - values.length : stride;
    for (let column = 0; column < width; column++) {
      const right = column === width - 1 ? channels - stride : channels;
      for (let channel = 0; channel < channels; channel++, at++) {
        columns[column] += Math.abs(values[at + right] - values[at]);
        rows[row] += Math.abs(values[at + down] - values[at]);
      }
    }
  }
  return [columns, rows].every(
    (steps) => steps.length < 3 || steps.subarray(0, -1).some((step) => (steps.at(-1) as number) <= MOST_STEP * step),
  );
}

export function* drawTile(
  { plain, repeating, weights }: Tileable,
  size: Size,
  onFraction: (fraction: number) => void,
): Work<{ layers: Layers; seamless: boolean }> {
  const whole = { left: 0, top: 0, width: size.width, height: size.height };
  const ready = (yield* repeats(plain, size)) ? plain : repeating();
  const work = size.width * size.height * (ready ? 1 : WORK_OF_QUILTING);
  let done = 0;
  const counted: Drawing = function* (region) {
    const pixels = region.width * region.height;
    const layers = yield* (ready ?? plain)(region, (fraction) =>
      onFraction(Math.min(1, (done + fraction * pixels) / work)),
    );
    done += pixels;
    return layers;
  };
  const layers = ready ? yield* counted(whole) : yield* quilt(counted, whole, weights);
  onFraction(1);
  return { layers, seamless: ready ? ready === plain || (yield* repeats(ready, size)) : isSeamless(layers, size) };
}
