import { type Field, float, largest } from '../field/algebra.js';
import { type Triple, Vector } from '../field/vector.js';
import type { SamplePoint } from '../material/sample-point.js';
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

function lensShift({ right, up, aperture }: Camera, [area, turn]: SamplePoint): Vector {
  const radius = area.sqrt().times(aperture / 2);
  const angle = turn.times(2 * Math.PI);
  return Vector.of(right).times(angle.cos()).plus(Vector.of(up).times(angle.sin())).times(radius);
}

/** The ray through a point that is `x` pixels right of the image's centre and `y` pixels below it. */
export function cameraRay(camera: Camera, frame: Frame, x: Field, y: Field, onLens: () => SamplePoint): Ray {
  const pixelSize = camera.height / frame.height;
  const spacing = float(frame.footprint ? pixelSize * frame.footprint : pixelSize / Math.sqrt(frame.samples));
  const position = Vector.of(camera.position);
  const forward = Vector.of(camera.forward);
  const offset = Vector.of(camera.right)
    .times(pixelSize)
    .times(x)
    .minus(Vector.of(camera.up).times(pixelSize).times(y));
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
  const shift = camera.aperture > 0 ? lensShift(camera, onLens()) : Vector.all(0);
  const through = camera.aperture > 0 ? pinhole.minus(shift.times(1 / camera.focus)) : pinhole;
  const inverseLength = through.length().reciprocal();
  return {
    origin: position.plus(shift),
    direction: through.times(inverseLength),
    width: float(0),
    spread: spacing.times(inverseLength),
  };
}
