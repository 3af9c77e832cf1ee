/** What a shader cannot know of a shape, at each vertex: its curvature, its occlusion and its mean normal. */
import { float, truth } from '../../field/algebra.js';
import { compileKernel } from '../../field/backend/wasm/batch.js';
import { uniform } from '../../field/kernel/lanes.js';
import { Program } from '../../field/kernel/program.js';
import { bind } from '../../field/kernel/statements.js';
import { meanNormalsOfTriangles } from '../../geometry/mean-normals/of-triangles.js';
import { filledFrom, finestCellIn, requestsAt } from '../../geometry/mean-normals/request.js';
import { callsTo } from '../../geometry/mean-normals/source.js';
import { lengthFor } from '../../geometry/mesh/refine.js';
import { surveyPart } from '../../geometry/mesh/source.js';
import { meanScaleOf } from '../../geometry/transform.js';
import type { Wear } from '../../io/mesh/write-wear.js';
import { contextOfInputs } from '../../material/context.js';
import { MaterialSpace } from '../../material/space.js';
import { meanOf } from '../../material/stock.js';
import { WEAR_RADII, wearOf } from '../../scene/names/surface-names.js';
import type { Work } from '../../support/work.js';
import type { MappedPiece } from './painter.js';

/** In millimetres: the unit of the built-in metals, which are what shows wear. */
const TYPICAL_UNIT = 150;

/** It is measured at the size of the piece's pattern. `scale` is the file's units in one of the scene's, and about `spare` triangles may be added. */
export function* wearOn({ mesh, instances: [{ owner }] }: MappedPiece, scale: number, spare: number): Work<Wear> {
  const { stretch, sizing } = owner.blankOf(0);
  const unit = (meanScaleOf(owner.transform) * (sizing === 'true' ? TYPICAL_UNIT : 1)) / meanOf(stretch);
  const context = contextOfInputs();
  const { position, normal } = context;
  const { curvature, occlusion } = wearOf(new MaterialSpace(context), unit);
  const mean = requestsAt(position)(float(WEAR_RADII.curvature * unit), truth(true));
  const fields = [curvature().over(scale), occlusion(), ...mean.parts];
  const program = new Program({ shared: false, isScattered: true });
  const demand = { finestCell: finestCellIn(fields).constant as number, sharers: 1 };
  const { procedure, data } = yield* meanNormalsOfTriangles(program, [{ mesh }], demand);
  const evaluate = compileKernel(program, [3, 3], fields.length, (values) => {
    bind([...position.parts, ...normal.parts], values.flat());
    return fields.map(
      filledFrom((cell, needed, place) => callsTo(uniform(procedure), uniform(data), place)(cell, needed)),
    );
  });
  const { area } = yield* surveyPart(mesh);
  return {
    spacing: scale * Math.max(WEAR_RADII.curvature * unit, lengthFor(area, spare)),
    growth: 1 + (2 * spare) / (mesh.indices.length / 3),
    at(positions, normals) {
      const count = positions.length / 3;
      const rows = new Float32Array(fields.length * count);
      evaluate(rows, [positions.map((part) => part / scale), normals]);
      const columns = (first: number, width: number): Float32Array<ArrayBuffer> =>
        new Float32Array(width * count).map(
          (_, i) => rows[fields.length * Math.floor(i / width) + first + (i % width)] || 0,
        );
      return { _CURVATURE: columns(0, 1), _OCCLUSION: columns(1, 1), _MEAN_NORMAL: columns(2, 3) };
    },
  };
}
