/** A scene's model at any frame. */
import { float } from '../field/algebra.js';
import type { Box } from '../geometry/box.js';
import { worldBounds } from '../geometry/transform.js';
import { InputError } from '../support/input-error.js';
import type { Assets } from './assets.js';
import { buildModel, type Model } from './model.js';
import { type Clock, momentOf, STILL } from './motion.js';
import type { Scope } from './names/scope.js';
import { copyVariables } from './names/surface-names.js';
import { FormReader } from './objects/shapes.js';
import type { SceneData } from './schema.js';

const MOST_FRAMED_MOMENTS = 32;

export function animate(data: SceneData, scope: Scope, assets: Assets): (clock: Clock) => Model {
  function during<T>(clock: Clock, action: () => T): T {
    const moment = momentOf(data.animation, clock);
    try {
      return scope.during(moment, action);
    } catch (error) {
      if (!(error instanceof InputError) || clock.index === 0) throw error;
      throw new InputError(`at time ${Number(moment.time.toPrecision(6))}, ${error.reason}`, error.blame);
    }
  }

  const first = during(STILL, () => buildModel(data, scope, assets));
  const sweeps = new Map<number, Box[]>();

  /** A camera that frames the objects must hold still, so it frames all the places that they go. */
  function sweptExtents(frames: number): Box[] {
    const count = Math.min(frames, MOST_FRAMED_MOMENTS);
    const extentsAt = (clock: Clock): Box[] =>
      during(clock, () => {
        const forms = new FormReader(scope, first.inputs, assets);
        return first.objects.flatMap(({ form, source, copy, isHidden }) => {
          const transform = forms.placementOf(
            data.objects[source],
            ['objects', source],
            form,
            copyVariables(float(copy)),
          );
          return form.extent && !isHidden ? [worldBounds(transform, form.extent)] : [];
        });
      });
    const indices = Array.from({ length: count }, (_, i) => Math.round((i * (frames - 1)) / Math.max(1, count - 1)));
    const extents = sweeps.get(frames) ?? indices.flatMap((index) => extentsAt({ index, frames }));
    sweeps.set(frames, extents);
    return extents;
  }

  return (clock) => {
    if (!scope.usesTime || clock.frames === 1) return first;
    const model = during(clock, () => buildModel(data, scope, assets, first));
    const isFramed = !data.camera.position || (data.camera.type === 'orthographic' && !data.camera.height);
    return isFramed ? { ...model, extents: sweptExtents(clock.frames) } : model;
  };
}
