import { type Field, float, largest } from '../field/algebra.js';
import { uniform } from '../field/kernel/lanes.js';
import type { Numbers } from '../field/kernel/layout.js';
import { RecordLayout } from '../field/kernel/layout.js';
import type { Program } from '../field/kernel/program.js';
import type { Kinds, Values } from '../field/kernel/signature.js';
import { type Triple, Vector } from '../field/vector.js';
import type { SamplePoint } from '../material/sample-point.js';
import { triple } from '../support/schemas.js';
import type { FilterName } from './filters.js';

/** `right`, `up` and `forward` are unit vectors at right angles. */
export interface Camera {
  readonly position: Triple;
  readonly right: Triple;
  readonly up: Triple;
  readonly forward: Triple;
  readonly isOrthographic: boolean;
  /** The height of the view: at distance 1, unless it is orthographic. */
  readonly height: number;
  /** The diameter of the lens, and the distance along `forward` that is sharp. */
  readonly aperture: number;
  readonly focus: number;
  /** A ray that would start under one of these planes starts further back, where it is above them. */
  readonly floors?: readonly Floor[];
}

export interface Floor {
  readonly normal: Triple;
  readonly height: number;
}

export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly seed: number | string;
  readonly filter: FilterName;
  /** The width in pixels that noises are filtered for. Default: the distance between samples. */
  readonly footprint?: number;
}

/** At distance t, neighbouring samples' rays are `width` + t × `spread` apart. */
export interface Ray {
  readonly origin: Vector;
  readonly direction: Vector;
  readonly width: Field;
  readonly spread: Field;
}

/** The camera is data and not code, so that it can move without a new module. */
const VIEW = new RecordLayout({ position: 'vector', right: 'vector', up: 'vector', forward: 'vector' });
const OPTICS = new RecordLayout({
  across: 'vector',
  down: 'vector',
  spacing: 'float',
  radius: 'float',
  nearness: 'float',
});

const recordOf = <K extends Kinds>(program: Program, layout: RecordLayout<K>, numbers: Numbers<K>): Values<K> =>
  layout.at(uniform(program.once(({ arena }) => layout.place(arena, [numbers]), layout)));

/** A program has one camera. */
export const viewOf = (program: Program, camera: Camera): Record<'position' | 'right' | 'up' | 'forward', Vector> =>
  recordOf(program, VIEW, camera);

/** The ray through a point that is `x` pixels right of the image's centre and `y` pixels below it. */
export function cameraRay(
  program: Program,
  camera: Camera,
  frame: Frame,
  x: Field,
  y: Field,
  onLens: () => SamplePoint,
): Ray {
  const pixelSize = camera.height / frame.height;
  const view = viewOf(program, camera);
  const { position, forward } = view;
  const optics = recordOf(program, OPTICS, {
    across: triple((axis) => camera.right[axis] * pixelSize),
    down: triple((axis) => camera.up[axis] * pixelSize),
    spacing: frame.footprint ? pixelSize * frame.footprint : pixelSize / Math.sqrt(frame.samples),
    radius: camera.aperture / 2,
    nearness: 1 / camera.focus,
  });
  const { spacing } = optics;
  const offset = optics.across.times(x).minus(optics.down.times(y));
  const lensShift = ([area, turn]: SamplePoint): Vector => {
    const angle = turn.times(2 * Math.PI);
    return view.right.times(angle.cos()).plus(view.up.times(angle.sin())).times(area.sqrt().times(optics.radius));
  };
  if (camera.isOrthographic) {
    const onFilm = position.plus(offset);
    const setbacks = (camera.floors ?? []).map(({ normal, height }) =>
      onFilm
        .dot(Vector.of(normal))
        .minus(height)
        .over(forward.dot(Vector.of(normal))),
    );
    const origin = onFilm.minus(forward.times(largest([float(0), ...setbacks])));
    return { origin, direction: forward, width: spacing, spread: float(0) };
  }
  const pinhole = forward.plus(offset);
  const shift = camera.aperture > 0 ? lensShift(onLens()) : Vector.all(0);
  const through = camera.aperture > 0 ? pinhole.minus(shift.times(optics.nearness)) : pinhole;
  const inverseLength = through.length().reciprocal();
  return {
    origin: position.plus(shift),
    direction: through.times(inverseLength),
    width: float(0),
    spread: spacing.times(inverseLength),
  };
}
