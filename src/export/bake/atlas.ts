/** One square of texels as files, with what its maps tell of each glTF material. */

import { encodeLevels } from '../../io/image/compressed.js';
import type { Pictures } from '../../io/mesh/write-gltf-material.js';
import { PICTURES } from '../../io/mesh/write-gltf-material.js';
import { srgbByte } from '../../support/srgb.js';
import type { Maps } from './texels/tiles.js';

export interface Tally {
  /** The radiance that white stands for in the emission map. */
  brightest: number;
  /** In texels: how much is partly opaque, and how much light the opacity lets past. */
  veiled: number;
  open: number;
}

export interface Atlas {
  readonly pictures: Pictures;
  /** By the number of each coating. It is empty if nothing glows or has an opacity. */
  readonly tallies: ReadonlyMap<number, Tally>;
  readonly hasOcclusion: boolean;
}

function talliesOf({ isPainted, coatings, emission, veil, color }: Maps): Map<number, Tally> {
  const tallies = new Map<number, Tally>();
  for (let texel = 0; coatings && texel < coatings.length; texel++) {
    if (!isPainted[texel]) continue;
    if (!tallies.has(coatings[texel])) tallies.set(coatings[texel], { brightest: 0, veiled: 0, open: 0 });
    const tally = tallies.get(coatings[texel]) as Tally;
    if (emission)
      tally.brightest = Math.max(
        tally.brightest,
        emission[3 * texel],
        emission[3 * texel + 1],
        emission[3 * texel + 2],
      );
    if (!veil) continue;
    tally.veiled += veil[texel] / 255;
    tally.open += 1 - color[4 * texel + 3] / 255;
  }
  return tallies;
}

export async function atlasOf(all: Maps, side: number, hasOcclusion: boolean, signal: AbortSignal): Promise<Atlas> {
  const { isPainted, emission, coatings = new Float32Array(), veil, ...maps } = all;
  const tallies = talliesOf(all);
  const toSrgb = srgbByte();
  // Each material's emission has a scale of its own, so that a dim one is not lost beside a bright one.
  const glow =
    emission &&
    new Uint8Array(emission.length).map((_, i) =>
      emission[i] > 0 ? toSrgb(emission[i] / (tallies.get(coatings[Math.floor(i / 3)]) as Tally).brightest) : 0,
    );
  const levels: Pictures = { ...maps, emission: glow };
  const encoding = (Object.keys(PICTURES) as (keyof Pictures)[]).flatMap((name) =>
    levels[name]
      ? encodeLevels(levels[name], side, side, signal).then((parts) => [name, new Uint8Array(Buffer.concat(parts))])
      : [],
  );
  return { pictures: Object.fromEntries(await Promise.all(encoding)), tallies, hasOcclusion };
}
