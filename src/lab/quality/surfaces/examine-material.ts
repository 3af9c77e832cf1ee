/** Measures a material as the renderer shades it on an object. */
import { Vector } from '../../../field/vector.js';
import { centeredBox, halfSizeOf } from '../../../geometry/box.js';
import { atOrigin, scalesOf, worldBounds } from '../../../geometry/transform.js';
import { luminanceOf } from '../../../io/image/stored-image.js';
import { isConstant, type Material, withDefaults } from '../../../material/material.js';
import { compiled } from '../../../scene/materials/build.js';
import { materialsOf } from '../../../scene/objects/read.js';
import { InputError, NON_FINITE_REMEDY } from '../../../support/input-error.js';
import { optionName } from '../../../support/option-names.js';
import { perAxis } from '../../../support/schemas.js';
import type { Work } from '../../../support/work.js';
import { CONSTANT, type Examination, examineGrids, withFindings } from '../examine.js';
import { momentsOf } from '../samples.js';
import { casterFor } from './caster.js';
import type { Sample } from './material-sample.js';
import { findPatches, USUAL_RADIUS_CELLS } from './patches.js';
import { type Channel, channelAt, proveMaterial, withoutGround } from './proving-ground.js';

const MATERIAL_CHANNELS = ['luminance', 'red', 'green', 'blue', 'bump'] as const;
type ChannelName = (typeof MATERIAL_CHANNELS)[number];

/** A noise's median frequency in cycles per cell, by which a material's pattern is given a size of cell. */
const USUAL_MEDIAN = 0.58;
/** In cycles per sample. */
const WANTED_MEDIAN = 0.09;
/** The RMS step between neighbouring samples, over the deviation, that coarser sampling may lead to. */
const LARGEST_STEP = 0.5;
/** The sampling is not adjusted by a smaller factor than this. */
const LEEWAY = 1.7;
const MOST_PASSES = 4;
/** How much finer the next pass is, if the object had no flat patch of the last one's size. */
const BLIND_REFINEMENT = 4;
const ENDLESS_HALF_CELLS = 128;
const NO_LATTICE = 'a material has no one lattice. Measure its noise';
const WITHOUT_LATTICE = {
  striation: NO_LATTICE,
  contrastSpread: NO_LATTICE,
  latticePinning: NO_LATTICE,
  continuity: NO_LATTICE,
};

const luminance: Channel = (colors) => luminanceOf([0, 1, 2].map((index) => channelAt(index)(colors)));

/** A material that glows by the height of this one's bump. */
const showingBump = ({ bump, context }: Material): Material =>
  compiled({ ...withDefaults({ emission: Vector.all(bump) }), context });

const hasVaryingColor = ({ color, emission }: Material): boolean => !isConstant(color) || !isConstant(emission);

function withChannel(sample: Sample, name: ChannelName): Pick<Sample, 'object'> & { channel: Channel } {
  const { object } = sample;
  if (name !== 'bump')
    return { object, channel: name === 'luminance' ? luminance : channelAt(MATERIAL_CHANNELS.indexOf(name) - 1) };
  const [material, ...partMaterials] = materialsOf(object).map(showingBump);
  return { object: { ...object, material, partMaterials }, channel: channelAt(0) };
}

const spanOf = ({ grids: [{ width, spacing }] }: Examination): number => width * spacing;

/** The factor by which the samples should be made finer. */
function refinementFor({ analysis: { metrics }, grids }: Examination): number {
  if (!metrics.medianFrequency) return 1;
  const steps = grids.map(({ values, width }) => values.subarray(width).map((value, i) => value - values[i]));
  // A slow trend lowers the median, but must not make the samples too coarse for the detail on it.
  const least = Math.min(1, momentsOf(...steps).deviation / metrics.deviation / LARGEST_STEP);
  return Math.max(least, (metrics.medianFrequency * grids[0].spacing) / WANTED_MEDIAN);
}

/** A material does not say how fine it is, so the sampling is adjusted to what each pass finds. */
function* focused(
  examineAt: (frequency: number) => Work<Examination | undefined>,
  first: number,
): Work<Examination | undefined> {
  let best: Examination | undefined;
  for (let pass = 0, frequency = first, factor = 1; pass < MOST_PASSES; pass++, frequency *= factor) {
    const found = yield* examineAt(frequency);
    // Coarser samples are a gain only if the object has room for a larger patch.
    if (best && (!found || (factor < 1 && spanOf(found) < LEEWAY * spanOf(best)))) break;
    best = found;
    factor = found ? refinementFor(found) : BLIND_REFINEMENT;
    if (factor < LEEWAY && factor > 1 / LEEWAY) break;
  }
  return best;
}

/** `frequency` fixes the sampling, at four samples for each of that many cells to a unit. */
export function* examineMaterial(
  sample: Sample,
  options: { readonly channel?: ChannelName; readonly frequency?: number },
): Work<Examination> {
  const isColored = materialsOf(sample.object).some(hasVaryingColor);
  const { channel: name = isColored || isConstant(sample.object.material.bump) ? 'luminance' : 'bump' } = options;
  const { object, channel } = withChannel(sample, name);
  const transform = atOrigin(object.transform);
  const box = object.form.extent && worldBounds(transform, object.form.extent);
  const cast = yield* casterFor([object], sample.inputs, true);

  function* examineAt(frequency: number): Work<Examination | undefined> {
    const found = yield* findPatches(cast, box ?? centeredBox(perAxis(ENDLESS_HALF_CELLS / frequency)), frequency);
    if (!found) return undefined;
    const { patches, side } = found;
    const spacing = found.spacing / frequency;
    const grids = patches.map(({ colors }) => ({ width: side, height: side, spacing, values: channel(colors) }));
    if (!grids.every(({ values }) => values.every(Number.isFinite)))
      throw new InputError(`the material is NaN or infinite in places. ${NON_FINITE_REMEDY}`, { file: sample.file });
    const size = Number((side * spacing).toPrecision(3));
    return yield* examineGrids(grids, 'hann', WITHOUT_LATTICE, {
      frequencyUnit: 'cycles per unit',
      sampled: `the ${name} of ${sample.name}, in ${patches.length} patches of ${side}² samples and ${size} units`,
    });
  }

  const first = USUAL_RADIUS_CELLS / (box ? Math.max(...halfSizeOf(box)) : 1);
  const examination = options.frequency ? yield* examineAt(options.frequency) : yield* focused(examineAt, first);
  if (!examination)
    throw new InputError(
      `the ${object.shapeName} has no nearly flat patch to measure. Raise ${optionName('frequency')}, or measure the material on a plane.`,
      { file: sample.file },
    );

  const { medianFrequency } = examination.analysis.metrics;
  if (!medianFrequency) return withFindings(examination, withoutGround(CONSTANT));
  const scale = Math.cbrt(scalesOf(transform).reduce((product, factor) => product * factor));
  const cell = USUAL_MEDIAN / medianFrequency / scale;
  const label = Math.max(
    0,
    materialsOf(object).findIndex(({ code }) => code),
  );
  return withFindings(
    examination,
    yield* proveMaterial(materialsOf(object)[label], object.blankOf(label), cell, channel, name === 'bump'),
  );
}
