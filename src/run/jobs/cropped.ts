import type { Rectangle } from '../../render/tile-renderer.js';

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
