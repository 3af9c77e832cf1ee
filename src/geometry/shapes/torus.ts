import { float } from '../../field/algebra.js';
import { length, normalize } from '../../field/compounds/norm.js';
import { Vector } from '../../field/vector.js';
import { extent } from '../../support/schemas.js';
import { centeredBox } from '../box.js';
import { roundMeanNormal } from '../mean-normals/closed-forms.js';
import { across } from './cylinder.js';
import { arc, lathed } from './lathe.js';
import { defineShape } from './shape.js';

export const torus = defineShape({
  summary: 'a ring about the y axis',
  keys: {
    radius: extent.default(1).describe('The distance from the axis to the middle of the tube.'),
    tube: extent.default(0.25).describe('The radius of the tube.'),
  },
  create({ radius, tube }, { position }) {
    const fromCore = [across(position).length().minus(radius), position.y];
    const [outward, upward] = normalize(fromCore);
    const radial = across(position).normalize();
    return {
      kind: 'solid',
      field: length(fromCore).minus(tube),
      normal: Vector.of([radial.x.times(outward), upward, radial.z.times(outward)]),
      meanNormal(cell) {
        const [away, up] = roundMeanNormal(fromCore, float(tube), float(cell));
        const [alongX, alongZ] = roundMeanNormal([position.x, position.z], float(radius), float(cell));
        return Vector.of([alongX.times(away), up, alongZ.times(away)]);
      },
      bounds: centeredBox([radius + tube, tube, radius + tube]),
      tessellate: tube < radius ? (segments) => lathed(arc([radius, 0], tube, [0, 1], segments), segments) : undefined,
      creaseDepth: tube >= radius ? 0 : undefined,
    };
  },
});
