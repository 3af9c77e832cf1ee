/** Gives each texel between the charts the value of the nearest in one, so that no filter or mipmap meets a background. */

import type { Work } from '../../support/work.js';
import type { Maps } from './texels/tiles.js';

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
  const visitBeside = (texel: number, visit: (neighbor: number, other: number) => void, other: number): void => {
    const column = texel % side;
    if (column > 0) visit(texel - 1, other);
    else if (repeats[0]) visit(texel + side - 1, other);
    if (column < side - 1) visit(texel + 1, other);
    else if (repeats[0]) visit(texel - side + 1, other);
    if (texel >= side) visit(texel - side, other);
    else if (repeats[1]) visit(texel + count - side, other);
    if (texel < count - side) visit(texel + side, other);
    else if (repeats[1]) visit(texel - count + side, other);
  };
  const copyIfPainted = (source: number, texel: number): void => {
    if (isPainted[source]) reach(texel, source);
  };
  for (let texel = isPainted.indexOf(0); texel >= 0; texel = isPainted.indexOf(0, texel + 1))
    visitBeside(texel, copyIfPainted, texel);
  for (let next = 0; next < end; next++) {
    visitBeside(texels[next], reach, sources[next]);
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
