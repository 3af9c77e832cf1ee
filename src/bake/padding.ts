/** Gives each texel between the charts the value of the nearest in one, so that no filter or mipmap meets a background. */
import type { Maps } from '../render/texels/tiles.js';
import type { Work } from '../support/work.js';

const TEXELS_PER_PAUSE = 1 << 20;
const LEVEL_NORMAL = Buffer.from([128, 128, 255]);

/** `repeats` says whether the maps wrap round along u, and along v. */
export function* pad({ isPainted, ...maps }: Maps, side: number, repeats: readonly boolean[]): Work<void> {
  if (!isPainted.includes(0)) return;
  // With nothing to copy the maps stay black, which as a normal would point into the surface.
  if (!isPainted.includes(1)) Buffer.from(maps.normal.buffer).fill(LEVEL_NORMAL);
  // A flood outwards from the charts. Each entry is a texel, and the painted one that it copies.
  const count = side * side;
  const texels = new Uint32Array(count);
  const sources = new Uint32Array(count);
  const isReached = isPainted.slice();
  let end = 0;
  const reach = (texel: number, source: number): void => {
    if (isReached[texel]) return;
    isReached[texel] = 1;
    texels[end] = texel;
    sources[end++] = source;
  };
  const spread = (texel: number, source: number): void => {
    if (texel % side > 0) reach(texel - 1, source);
    else if (repeats[0]) reach(texel + side - 1, source);
    if (texel % side < side - 1) reach(texel + 1, source);
    else if (repeats[0]) reach(texel - side + 1, source);
    if (texel >= side) reach(texel - side, source);
    else if (repeats[1]) reach(texel + count - side, source);
    if (texel < count - side) reach(texel + side, source);
    else if (repeats[1]) reach(texel - count + side, source);
  };
  for (let texel = 0; texel < count; texel++) if (isPainted[texel]) spread(texel, texel);
  for (let next = 0; next < end; next++) {
    spread(texels[next], sources[next]);
    if (next % TEXELS_PER_PAUSE === 0) yield;
  }
  for (const map of Object.values(maps).filter((each) => each !== undefined)) {
    const channels = map.length / count;
    for (let i = 0; i < end; i++)
      for (let channel = 0; channel < channels; channel++)
        map[channels * texels[i] + channel] = map[channels * sources[i] + channel];
    yield;
  }
}
