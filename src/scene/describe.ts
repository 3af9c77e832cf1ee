import { areaOf } from '../geometry/mesh/mesh.js';
import type { Work } from '../support/work.js';
import { frameFor } from './frame.js';
import type { Scene } from './load.js';

export interface ObjectSummary {
  readonly shape: string;
  readonly triangles?: number;
  /** In the mesh's own units, before `scale` and `displace`. */
  readonly area?: number;
}

export interface SceneSummary {
  readonly file: string;
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly lights: number;
  readonly objects: readonly ObjectSummary[];
  readonly notices: readonly string[];
}

export function* describeScene({ file, notices, model }: Scene): Work<SceneSummary> {
  const areas = new Map<string, number>();
  const objects: ObjectSummary[] = [];
  for (const { shapeName, form } of model.objects) {
    const { shape } = form;
    if (shape.kind === 'mesh' && !areas.has(shape.key)) areas.set(shape.key, yield* areaOf(yield* shape.build()));
    objects.push({
      shape: shapeName,
      ...(shape.kind === 'mesh' && { triangles: shape.triangles, area: areas.get(shape.key) }),
    });
  }
  const { width, height, samples } = frameFor(model.image).frame;
  return { file, width, height, samples, lights: model.lights.length, objects, notices };
}
