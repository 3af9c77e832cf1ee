import { float } from '../field/algebra.js';
import { RecordLayout } from '../field/kernel/layout.js';
import type { Program } from '../field/kernel/program.js';
import { type Triple, Vector } from '../field/vector.js';
import { COMPUTE_INTERACTION, type Geometry, INTERSECT } from './geometry.js';
import { MEAN_NORMAL, type MeanNormalSource } from './mean-normals/source.js';
import type { ClosedForm } from './shapes/shape.js';

const DATA = new RecordLayout({ size: 'vector' });

/** The geometry of an analytic shape. Objects of one shape share its procedures, and differ only in `size`. */
export function closedFormGeometry(program: Program, form: Omit<ClosedForm, 'meanNormal'>, size: Triple): Geometry {
  const intersect = () =>
    INTERSECT.define(form.name, ({ data, origin, direction }) => form.intersect(origin, direction, DATA.at(data).size));
  const computeInteraction = () =>
    COMPUTE_INTERACTION.define(`${form.name}Surface`, (hit) => {
      const { position, normal } = form.computeInteraction(hit.position, DATA.at(hit.data).size);
      return { position, normal, faceNormal: normal, clearance: float(0), lift: Vector.all(0) };
    });
  return {
    intersect: program.slot(intersect, form.intersect),
    computeInteraction: program.slot(computeInteraction, form.computeInteraction),
    data: DATA.place(program.arena, [{ size }]),
    inline: (origin, direction) => form.intersect(origin, direction, Vector.of(size.map(Math.fround))),
  };
}

export function closedFormMeanNormals(program: Program, form: ClosedForm, size: Triple): MeanNormalSource {
  const define = () =>
    MEAN_NORMAL.define(`${form.name}MeanNormal`, ({ data, position, cell }) => ({
      normal: form.meanNormal(position, DATA.at(data).size, cell),
    }));
  return { procedure: program.slot(define, form.meanNormal), data: DATA.place(program.arena, [{ size }]) };
}
