/** Many of a scene's `lights`, all near or all suns. Each hit samples a few, which a light tree picks. */
import { type Field, float, truth } from '../../../field/algebra.js';
import { forEachLane } from '../../../field/kernel/each-lane.js';
import { uniform } from '../../../field/kernel/lanes.js';
import type { Program } from '../../../field/kernel/program.js';
import { variables } from '../../../field/kernel/signature.js';
import { forRange, vectorVariable, when } from '../../../field/kernel/statements.js';
import { Vector } from '../../../field/vector.js';
import type { Work } from '../../../support/work.js';
import type { PathState } from '../../wave.js';
import type { Light, Receiver, Viewpoint, Weigh } from '../light.js';
import { LightTree } from '../light-tree.js';
import { type AnalyticLight, boxOf, isNearLight, isSoft, LightTable } from './table.js';

const PICKS = 4;

export class PickedLights implements Light {
  readonly dimensions: number;
  readonly isNear: boolean;
  readonly usesFacing: boolean;

  /** One sampler dimension makes all the picks, and each pick then takes one more. */
  private constructor(
    private readonly program: Program,
    private readonly lights: readonly AnalyticLight[],
    private readonly firstDimension: number,
    private readonly table: LightTable,
    private readonly tree: LightTree,
  ) {
    this.dimensions = firstDimension + 1 + PICKS;
    this.usesFacing = lights.some(isSoft);
    this.isNear = this.usesFacing && isNearLight(lights[0]);
  }

  static *build(program: Program, lights: readonly AnalyticLight[], firstDimension: number): Work<PickedLights> {
    const table = new LightTable(program.arena, lights);
    const powers = lights.map((light) => ({
      box: boxOf(light),
      power: light.irradiance.reduce((sum, part) => sum + Math.abs(part), 0),
    }));
    const tree = yield* LightTree.build(program, powers, (index) => table.firstAddress + index * table.stride);
    return new PickedLights(program, lights, firstDimension, table, tree);
  }

  sample(receiver: Receiver): void {
    const { position, viewpoint, lanes, pointFor } = receiver;
    const [share] = pointFor(uniform(this.firstDimension));
    forRange(uniform(PICKS), 1, (pick) => {
      const choice = share.plus(pick.splat().toFloat()).over(PICKS);
      const [first, second] = pointFor(pick.plus(this.firstDimension + 1));
      const picked = variables({
        direction: Vector.all(0),
        distance: float(0),
        irradiance: Vector.all(0),
        pdf: float(0),
      });
      forEachLane(
        this.program,
        lanes,
        { ...this.inTree(viewpoint), lit: position, choice, first, second },
        (own, isOwn) =>
          this.tree.pick(own, own.choice, (address, chance) => {
            const sample = this.table.sample(this.table.at(address), own.lit, () => [own.first, own.second]);
            const rate = chance.times(PICKS);
            picked.setWhere(isOwn, {
              ...sample,
              irradiance: sample.irradiance.times(rate.reciprocal()),
              pdf: sample.pdf.times(rate),
            });
          }),
      );
      receiver.addIfUnshadowed({ ...picked.get(), softensTerminator: true });
    });
  }

  radianceAlong(ray: PathState, reach: Field, weigh: Weigh): Vector {
    if (!this.usesFacing) return Vector.all(0);
    const total = vectorVariable(Vector.all(0));
    const viewpoint = this.inTree({ position: ray.origin, facing: ray.facing as Vector });
    forEachLane(this.program, truth(true), { ...viewpoint, direction: ray.direction }, (own, isOwn) =>
      this.tree.forEachAlong(own, own.direction, (address, chance) => {
        const light = this.table.at(address);
        when(light.isSoft, () => {
          const { radiance } = this.table.radianceAlong(light, ray, reach, (pdf, distance) =>
            weigh(pdf.times(chance).times(PICKS), distance),
          );
          total.setWhere(isOwn, total.get().plus(radiance()));
        });
      }),
    );
    return total.get();
  }

  /** Suns lie on the unit sphere, and are seen from its middle. */
  private inTree(viewpoint: Viewpoint): Viewpoint {
    return isNearLight(this.lights[0]) ? viewpoint : { ...viewpoint, position: Vector.all(0) };
  }
}
