/** What a scene has between its surfaces and inside them. Kernels have code only for the parts that are set. */
import type { Fog } from './fog.js';
import type { Volumes } from './volumes.js';

export interface Media {
  readonly volumes?: Volumes;
  readonly fog?: Fog;
}

/** Whether a ray can end before it meets a surface. */
export const mayCollide = ({ volumes, fog }: Media): boolean => Boolean(volumes ?? fog);
