/** A crop is traced with all that its pixels depend on, so that its floats are those of the whole image. */
import type { Frame } from '../../render/camera.js';
import type { Rectangle } from '../../render/tile-renderer.js';

/** `region` with a margin, and then out to multiples of `step`. */
export function widened(region: Rectangle, frame: Frame, margin: number, step: number): Rectangle {
  const [x, y] = [region.x, region.y].map((start) => Math.max(0, Math.floor((start - margin) / step) * step));
  const endOf = (end: number, most: number): number => Math.min(most, Math.ceil((end + margin) / step) * step);
  return {
    x,
    y,
    width: endOf(region.x + region.width, frame.width) - x,
    height: endOf(region.y + region.height, frame.height) - y,
  };
}

/** The part of `values`, which cover `whole`, that lies in `part`. */
export function cropped(values: Float32Array, whole: Rectangle, part: Rectangle): Float32Array {
  if (whole.width === part.width && whole.height === part.height) return values;
  const channels = values.length / (whole.width * whole.height);
  const result = new Float32Array(part.width * part.height * channels);
  for (let row = 0; row < part.height; row++) {
    const first = ((part.y - whole.y + row) * whole.width + part.x - whole.x) * channels;
    result.set(values.subarray(first, first + part.width * channels), row * part.width * channels);
  }
  return result;
}
