import type { Survey } from '../geometry/mesh/source.js';
import type { MeshShape } from '../geometry/shapes/shape.js';
import type { Work } from '../support/work.js';
import { frameFor } from './frame.js';
import type { Scene } from './scene.js';
import { FORMAT_VERSION } from './schema.js';

export interface ObjectSummary {
  readonly shape: string;
  readonly copies?: number;
  readonly triangles?: number;
  /** In the mesh's own units, before `fit`, `subdivisions`, `scale` and `displace`. */
  readonly area?: number;
}

interface SceneSummary {
  readonly file: string;
  readonly version: number;
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly lights: number;
  readonly objects: readonly ObjectSummary[];
  readonly notices: readonly string[];
}

export function* describeScene({ file, notices, model }: Scene): Work<SceneSummary> {
  const surveys = new Map<MeshShape, Survey>();
  const objects: ObjectSummary[] = [];
  for (const { shapeName, form, source, copy } of model.objects) {
    const { shape } = form;
    if (copy > 0) {
      objects[source] = { ...objects[source], copies: copy + 1 };
      continue;
    }
    if (shape.kind === 'mesh' && !surveys.has(shape)) surveys.set(shape, yield* shape.survey());
    objects.push({ shape: shapeName, ...(shape.kind === 'mesh' && surveys.get(shape)) });
  }
  const { width, height, samples } = frameFor(model.image).frame;
  return { file, version: FORMAT_VERSION, width, height, samples, lights: model.lights.length, objects, notices };
}
