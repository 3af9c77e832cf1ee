/** What a scene has between its surfaces and inside them. Kernels have code only for the parts that are set. */
import type { Fog } from './fog.js';
import type { Halos } from './halos.js';
import type { Interiors } from './interiors.js';
import type { Volumes } from './volumes.js';

export interface Media {
  readonly volumes?: Volumes;
  readonly fog?: Fog;
  /** Set if each ray samples the lamps in the fog along its way, and not at its collision. */
  readonly halos?: Halos;
  readonly interiors?: Interiors;
  /** Whether any material's opacity may be under 1. */
  readonly hasOpacity: boolean;
  /** Whether the camera's rays pass through any object. */
  readonly hasHidden: boolean;
  /** Whether a walk under one surface may come out inside another that has subsurface scattering. */
  readonly mayHandOver: boolean;
  /** Whether any light starts inside the scene, as that of a sun or the sky does not. */
  readonly hasLamps: boolean;
}

/** Whether a ray can end before it meets a surface. */
export const mayCollide = ({ volumes, fog }: Media): boolean => Boolean(volumes ?? fog);

/** Whether a ray can go on past a surface, or be dimmed on its way to one. */
export const mayCross = ({ interiors, hasOpacity }: Media): boolean => hasOpacity || interiors !== undefined;

export const hasMedia = (media: Media): boolean => mayCollide(media) || mayCross(media) || media.hasHidden;
