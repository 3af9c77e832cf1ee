/**
 * The denoiser's features. A path is followed through mirrors and clear glass, and they come from the first other surface
 * that it meets. Its `glow` is the emission and the sky that it sees up to there, which has no grain and is not filtered.
 */
import { complement, type Field, float, type Mask, select } from '../field/algebra.js';
import { when } from '../field/kernel/statements.js';
import { Vector } from '../field/vector.js';
import { paintShare } from '../material/lobes/layering.js';
import type { Bsdf } from '../material/lobes/lobe.js';
import type { RayRows } from './ray-rows.js';

/** A surface shows a picture of others if it is this smooth, and has this little paint. */
const MIRROR = { roughness: 0.1, paint: 0.2 };

export const freshGuides = () => ({
  isGuiding: float(1),
  glow: Vector.all(0),
  guideAlbedo: Vector.all(0),
  guideNormal: Vector.all(0),
  guideDepth: float(0),
});

/** `radiance` has been weighted by the path's throughput. */
export function recordGlow(rows: RayRows, radiance: Vector): void {
  const isGuiding = rows.read('isGuiding').isGuiding.greaterThan(0);
  when(isGuiding, () => {
    const { glow } = rows.read('glow');
    rows.write({ glow: Vector.select(isGuiding, glow.plus(radiance), glow) });
  });
}

interface Feature {
  /** Weighted by the path's throughput. */
  readonly albedo: Vector;
  readonly normal: Vector;
  readonly isMirror: Mask;
}

export const featureOf = (bsdf: Bsdf, throughput: Vector): Feature => ({
  albedo: bsdf.color.times(throughput),
  normal: bsdf.normal,
  isMirror: bsdf.roughness.atMost(MIRROR.roughness).and(paintShare(bsdf).atMost(MIRROR.paint)),
});

/** `goesOn` is where the path has a next ray that the features may follow. Media with this `clearness` count as white. */
export function recordFeature(
  rows: RayRows,
  { albedo, normal, isMirror }: Feature,
  distance: Field,
  goesOn: Mask,
  clearness: Field,
): void {
  const isGuiding = rows.read('isGuiding').isGuiding.greaterThan(0);
  when(isGuiding, () => {
    const before = rows.read('guideAlbedo', 'guideNormal', 'guideDepth');
    const faded = (own: Vector): Vector => own.times(clearness).plus(complement(clearness));
    const ofMirror = clearness.is(1)
      ? before.guideAlbedo
      : Vector.select(isGuiding, faded(before.guideAlbedo), before.guideAlbedo);
    rows.write({
      isGuiding: select(isGuiding.and(isMirror).and(goesOn), 1, 0),
      guideAlbedo: Vector.select(isGuiding.and(isMirror.not()), faded(albedo), ofMirror),
      guideNormal: Vector.select(isGuiding, normal.times(clearness), before.guideNormal),
      guideDepth: before.guideDepth.plus(select(isGuiding, distance, 0)),
    });
  });
}
