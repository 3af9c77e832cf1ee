/** Measures a noise as it lies on a shape, or on an object of a scene. */
import { centeredBox, halfSizeOf } from '../../../geometry/box.js';
import { UNMOVED } from '../../../geometry/transform.js';
import { withDefaults } from '../../../material/material.js';
import { evenProbe } from '../../../noise/figures/probes.js';
import { objectOf } from '../../../scene/objects/lone.js';
import { wearing } from '../../../scene/objects/read.js';
import type { Scene } from '../../../scene/scene.js';
import { InputError } from '../../../support/input-error.js';
import type { Work } from '../../../support/work.js';
import { type Examination, examineGrids, latticeFindings, type Sampling } from '../examine.js';
import { momentsOf, type Samples } from '../samples.js';
import { RadialPower } from '../spectra/bands.js';
import { spectrumOf } from '../spectra/spectrum.js';
import { type Subject, sampleAt, sampleGrid } from '../subject.js';
import { casterFor } from './caster.js';
import { leakByCurvature } from './curvature.js';
import { findPatches, TOTAL_SAMPLES, USUAL_RADIUS_CELLS } from './patches.js';

/**
 * A small object shows little of a noise, so its patches are measured again at other places in the noise, shifted by up
 * to this many cells.
 */
const SHIFT_CELLS = 200;

export function* examineSurface(subject: Subject, scene: Scene, options: Sampling): Work<Examination> {
  const { file, model } = scene;
  const object = objectOf(scene, options.object);
  const { shapeName: shape, form } = object;
  const bounds = form.extent ?? centeredBox([1, 1, 1]);
  const frequency = options.frequency ?? USUAL_RADIUS_CELLS / Math.max(...halfSizeOf(bounds));
  const plain = wearing(object, { ...withDefaults({}), context: model.inputs });
  const cast = yield* casterFor([{ ...plain, transform: UNMOVED }], model.inputs);
  const found = yield* findPatches(cast, bounds, frequency);
  if (!found) {
    throw new InputError(
      `the ${shape} has no nearly flat patch of even 2 cells at a frequency of ${frequency}. Raise the frequency.`,
      { file },
    );
  }

  const { patches, side, spacing } = found;
  const size = { width: side, height: side, spacing };
  const grids: Samples[] = [];
  // For each of `grids`, one of the same size on the patch's tangent plane.
  const flatGrids: Samples[] = [];
  for (let turn = 0; turn < Math.max(patches.length, TOTAL_SAMPLES / side ** 2); turn++) {
    const { plane, positions, normals } = patches[turn % patches.length];
    const shift = evenProbe(turn).map((part) => (turn < patches.length ? 0 : part * SHIFT_CELLS));
    const values = yield* sampleAt(subject, side * side, (ray, points, facing, first) => {
      for (let axis = 0; axis < 3; axis++) {
        points[first + axis] = positions[3 * ray + axis] * frequency + shift[axis];
        facing[first + axis] = normals[3 * ray + axis];
      }
    });
    const [x, y, z] = plane.origin.map((part, axis) => part * frequency + shift[axis]);
    grids.push({ ...size, values });
    flatGrids.push(yield* sampleGrid(subject, { ...plane, origin: [x, y, z] }, size));
  }

  const flat = yield* spectrumOf(flatGrids, momentsOf(...flatGrids.map(({ values }) => values)).mean, 'hann');
  const patchCells = side * spacing;
  return yield* examineGrids(grids, 'hann', yield* latticeFindings(subject), {
    frequencyUnit: 'cycles per cell',
    sampled: `${patches.length} patches of ${patchCells} cells on the ${shape}, at ${Number(frequency.toPrecision(4))} cells a unit`,
    surface: {
      shape,
      frequency,
      patches: patches.length,
      patchCells,
      flatLowLeak: flat ? RadialPower.of(flat).measures().lowLeak : null,
      curvature: flat ? yield* leakByCurvature(subject) : [],
    },
  });
}
