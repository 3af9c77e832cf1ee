import type { Triple } from '../field/vector.js';
import { halfSizeOf } from '../geometry/box.js';
import type { Survey } from '../geometry/mesh/source.js';
import type { MeshShape } from '../geometry/shapes/shape.js';
import { scalesOf } from '../geometry/transform.js';
import { triple } from '../support/schemas.js';
import type { Work } from '../support/work.js';
import { frameFor } from './frame.js';
import type { Scene } from './scene.js';
import { FORMAT_VERSION } from './schema.js';

export interface ObjectSummary {
  readonly shape: string;
  readonly copies?: number;
  /** Its first copy's width, height and depth in scene units, after `scale` and before `rotate`. An endless object has none. */
  readonly size?: Triple;
  readonly triangles?: number;
  /** In the mesh's own units, before `fit`, `subdivisions`, `scale` and `displace`. */
  readonly area?: number;
}

interface SceneSummary {
  readonly file: string;
  readonly version: number;
  readonly units?: string;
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
  for (const { shapeName, form, source, copy, transform } of model.objects) {
    const { shape } = form;
    if (copy > 0) {
      objects[source] = { ...objects[source], copies: copy + 1 };
      continue;
    }
    if (shape.kind === 'mesh' && !surveys.has(shape)) surveys.set(shape, yield* shape.survey());
    const { bounds } = shape.kind === 'mesh' ? shape : form.outline;
    const size = form.extent && triple((axis) => 2 * halfSizeOf(bounds)[axis] * scalesOf(transform)[axis]);
    objects.push({ shape: shapeName, size, ...(shape.kind === 'mesh' && surveys.get(shape)) });
  }
  const { width, height, samples } = frameFor(model.image).frame;
  return {
    file,
    version: FORMAT_VERSION,
    units: model.units,
    width,
    height,
    samples,
    lights: model.lights.length,
    objects,
    notices,
  };
}
