import { type Field, float, select } from '../../field/algebra.js';
import { boxDistance } from '../../field/compounds/box-distance.js';
import { Vector } from '../../field/vector.js';
import { extent } from '../../support/schemas.js';
import { centeredBox, inverseOf } from '../box.js';
import { hitOnSpan } from '../geometry.js';
import { edgeReachOf, roundMeanNormal, sharesOf, sideOf } from '../mean-normals/closed-forms.js';
import { checkRounding, roundingSchema } from './box.js';
import { arc, lathed } from './lathe.js';
import { type ClosedForm, defineShape } from './shape.js';
import { spanInBall } from './sphere.js';

/** The component of a vector that is perpendicular to the y axis. */
export const across = ({ x, z }: Vector): Vector => Vector.of([x, 0, z]);

function meanNormal({ x, y, z }: Vector, { x: radius, y: halfHeight }: Vector, cell: Field, rounding = 0): Vector {
  const reach = edgeReachOf(cell, rounding);
  const walls = [
    { offset: [x, z], half: radius },
    { offset: [y], half: halfHeight },
  ];
  const [side, cap] = sharesOf(walls, reach);
  const [alongX, alongZ] = roundMeanNormal([x, z], radius, cell);
  return Vector.of([alongX.times(side), sideOf(y, reach).times(cap), alongZ.times(side)]);
}

const form: ClosedForm = {
  name: 'cylinder',
  intersect(origin, direction, { x: radius, y: halfHeight }) {
    const side = spanInBall(across(origin), across(direction), radius);
    const [first, second] = [halfHeight, halfHeight.negate()].map((cap) =>
      cap.minus(origin.y).times(inverseOf(direction).y),
    );
    return hitOnSpan({ enter: side.enter.max(first.min(second)), leave: side.leave.min(first.max(second)) });
  },
  computeInteraction(position, { x: radius, y: halfHeight }) {
    const isCap = position.y.abs().minus(halfHeight).greaterThan(across(position).length().minus(radius));
    const outward = across(position).normalize();
    const up = select(position.y.lessThan(0), -1, 1);
    const onCap = Vector.of([position.x, up.times(halfHeight), position.z]);
    const onSide = Vector.of([outward.x.times(radius), position.y, outward.z.times(radius)]);
    return {
      position: Vector.select(isCap, onCap, onSide),
      normal: Vector.select(isCap, Vector.of([0, up, 0]), outward),
    };
  },
  meanNormal,
};

export const cylinder = defineShape({
  summary: 'a capped cylinder about the y axis',
  keys: {
    radius: extent.default(1).describe("The cylinder's radius."),
    height: extent.default(2).describe("The cylinder's full height."),
    rounding: roundingSchema,
  },
  create({ radius, height, rounding }, { position, refuse }) {
    const half = [radius, height / 2, radius] as const;
    checkRounding(rounding, half, refuse);
    const excesses = [across(position).length(), position.y.abs()].map((part, axis) =>
      part.minus(half[axis] - rounding),
    );
    return {
      kind: 'solid',
      field: boxDistance(excesses).minus(rounding),
      meanNormal: (cell) => meanNormal(position, Vector.of(half), float(cell), rounding),
      bounds: centeredBox(half),
      creaseDepth: rounding,
      tessellate(segments) {
        const rims = [-1, 1].flatMap((side) =>
          arc([radius - rounding, side * (half[1] - rounding)], rounding, [(side - 1) / 8, (side + 1) / 8], segments),
        );
        return lathed([[0, rims[0][1], 0, -1], ...rims, [0, -rims[0][1], 0, 1]], segments);
      },
      exact: rounding === 0 ? { form, size: half } : undefined,
    };
  },
});
