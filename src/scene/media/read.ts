/** Reads the scene's fog, and the volumes of its objects. */
import { select } from '../../field/algebra.js';
import { applyMatrix, Vector } from '../../field/vector.js';
import { matrixOf, type Transform } from '../../geometry/transform.js';
import type { Fog } from '../../render/media/fog.js';
import type { VolumeFields } from '../../render/media/volume.js';
import { InputError, type Path } from '../../support/input-error.js';
import { settled } from '../motion.js';
import type { Reader } from '../names/reader.js';
import type { Scope } from '../names/scope.js';
import { type Variables, watched } from '../names/surface-names.js';
import type { Form } from '../objects/form.js';
import type { SceneData, VolumeData } from '../schema.js';
import { checkSize } from '../size.js';
import { findPole } from './poles.js';

export interface Volume extends VolumeFields {
  readonly anisotropy: number;
}

/** Fog of no density is none. */
export function readFog({ fog }: SceneData, numbers: Reader): Fog | undefined {
  if (!fog) return undefined;
  const { density, height, anisotropy } = settled(fog, 'fog', ['fog'], numbers);
  const color = numbers.share(fog.color, ['fog', 'color'], 'For haze that varies, use a "volume" in a wide box.');
  return density > 0 ? { density, height, anisotropy, color, floor: 0 } : undefined;
}

/** An implicit solid ends its volume by its field, which costs less than tracing its surface would. */
export const hasTracedBoundary = ({ shape }: Form): boolean => shape.kind === 'mesh' || shape.exact !== undefined;

function checkClosed({ shape }: Form, path: Path): void {
  if (shape.kind === 'solid' && shape.isEndless)
    throw new InputError('a volume needs a closed shape, and this one is endless. Use a wide box, or "fog".', {
      path,
      isKey: true,
    });
  if (shape.kind === 'mesh' && !shape.isClosed())
    throw new InputError(
      'a volume needs a closed mesh, and this one is open: it has a hole. Fill its holes in a modelling program.',
      { path, isKey: true },
    );
}

function refuseNormal(): never {
  throw new InputError('"n" has no value in a volume, which has no surface inside it. Use p.', { word: 'n' });
}

/** Reads volumes. Equal ones in one form are read once, unless they use `index`, `random` or `world`. */
export class VolumeReader {
  private readonly shared = new Map<Form, Map<string, Volume>>();

  constructor(
    private readonly scope: Scope,
    private readonly position: Vector,
  ) {}

  read(data: VolumeData, path: Path, form: Form, transform: Transform, ofCopy: Variables): Volume {
    const known = this.shared.get(form) ?? new Map<string, Volume>();
    const key = JSON.stringify(data);
    if (known.has(key)) return known.get(key) as Volume;
    checkClosed(form, path);
    const world = () =>
      applyMatrix(matrixOf(transform.worldFromObject), this.position).plus(Vector.of(transform.origin)).parts;
    const { variables, wasRead } = watched({ ...ofCopy, world });
    const volume = this.fieldsOf(data, path, form, { ...variables, n: refuseNormal });
    if (!wasRead()) this.shared.set(form, known.set(key, volume));
    return volume;
  }

  private fieldsOf(data: VolumeData, path: Path, form: Form, variables: Variables): Volume {
    const { position } = this;
    const reader = this.scope.readerAt({ position }, undefined, variables);
    const written = reader.scalar(data.density, [...path, 'density']);
    const color = reader.color(data.color ?? (data.emission === undefined ? 1 : 0), [...path, 'color']);
    const emission = reader.color(data.emission ?? 0, [...path, 'emission']);
    checkSize([written, ...color.parts, ...emission.parts], path);

    const inside = form.shape.kind === 'solid' ? select(form.shape.field.lessThan(0), written, 0) : written;
    const pole = findPole(inside, position, form.shape.bounds);
    if (pole)
      throw new InputError(
        `the density has no finite bound near p = (${pole.join(', ')}), so no ray could be tracked through it. Limit it, as in min(d, 100).`,
        { path: [...path, 'density'] },
      );
    return { density: hasTracedBoundary(form) ? written : inside, color, emission, anisotropy: data.anisotropy };
  }
}
