/**
 * A random walk under a surface, in object space: "Practical and Controllable Subsurface Scattering for Production Path
 * Tracing", by Chiang, Kutz and Burley. Light enters as it would leave paint, and scatters evenly until it comes out.
 */

import { complement, type Field, float, integer, largest, select, sum, truth } from '../../field/algebra.js';
import { uniform } from '../../field/kernel/lanes.js';
import { Signature, variables } from '../../field/kernel/signature.js';
import { exitUnless, loop, variable } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import type { Matrix } from '../../field/vector.js';
import { applyMatrix, applyTranspose, Vector } from '../../field/vector.js';
import { INTERSECT } from '../../geometry/geometry.js';
import { sampleCosineHemisphere } from '../../material/lobes/diffuse.js';
import { DICE_KINDS, freeDepth, roll, seedOf, streamFrom } from './dice.js';
import { samplePhase } from './phase.js';

/**
 * Where `hasLeft`, the walk met the surface at `position`. Elsewhere its `weight` is to be used at the place that it began.
 * Light scatters evenly in the space of its material, which a part may stretch. `meanFreePath` is along `inward`. */
export const WALK = new Signature(
  {
    intersect: 'uniform',
    data: 'uniform',
    lanes: 'mask',
    start: 'vector',
    inward: 'vector',
    fromPartX: 'vector',
    fromPartY: 'vector',
    fromPartZ: 'vector',
    color: 'vector',
    meanFreePath: 'vector',
    ...DICE_KINDS,
  },
  {
    hasLeft: 'mask',
    position: 'vector',
    direction: 'vector',
    primitiveId: 'integer',
    weight: 'vector',
    faults: 'integer',
  },
);

const MOST_STEPS = 256;
/** A walk that is dimmer than this plays Russian roulette. */
const LEAST_WEIGHT = 0.1;
const DARKEST = 1e-6;
/** Diffusion theory puts the surface this many mean free paths further out than it is. */
const EXTRAPOLATION = 0.71;
const DECISION = { direction: 0, firstStep: 1, choices: 2 } as const;

/**
 * The root of the share that each collision absorbs, in a deep material that looks this colour. It inverts the fit in
 * "Multiple Light Scattering", by van de Hulst: colour = (1 − s)(1 − 0.139 s) / (1 + 1.17 s).
 */
function similarityFor(color: Field): Field {
  const slope = color.times(1.17).plus(1.139);
  const root = slope
    .squared()
    .minus(complement(color).times(4 * 0.139))
    .sqrt();
  return complement(color).times(2).over(slope.plus(root));
}

/** One channel's steps serve all three. This is each one's MIS weight by the balance heuristic, over the whole walk. */
function channelWeights(extinction: Vector, steps: Field, length: Field): Vector {
  const logPdfs = extinction.map((each) => each.log().times(steps).minus(each.times(length)));
  const pdfs = logPdfs.minus(largest(logPdfs.parts)).map((each) => each.exp());
  return pdfs.times(float(3).over(sum(pdfs.parts)));
}

export const defineWalk = (): Procedure =>
  WALK.define('walk', (walk) => {
    const { data, start, inward, meanFreePath } = walk;
    const fromPart: Matrix = [walk.fromPartX, walk.fromPartY, walk.fromPartZ];
    const inPart = applyTranspose(fromPart, inward);
    const toObject = (direction: Vector): Vector =>
      applyMatrix(fromPart, direction).times(inPart.length().reciprocal());
    const similarity = walk.color.map((part) => similarityFor(part.clamp(DARKEST, 1)));
    const logAlbedo = similarity.map((part) => complement(part.squared()).max(DARKEST).log());
    const [channel, luck] = roll(walk, integer(DECISION.choices));
    const stride = select(
      channel.lessThan(1 / 3),
      meanFreePath.x,
      select(channel.lessThan(2 / 3), meanFreePath.y, meanFreePath.z),
    );
    const leastLogWeight = complement(luck).times(LEAST_WEIGHT).log();
    const random = streamFrom(seedOf(walk, integer(0)));

    const ray = variables({
      position: start,
      direction: toObject(
        sampleCosineHemisphere(inPart.normalize(), roll(walk, integer(DECISION.direction))).normalize(),
      ),
      depth: freeDepth(roll(walk, integer(DECISION.firstStep))[0]),
    });
    const way = variables({
      steps: float(0),
      length: float(0),
      primitiveId: integer(0),
      hasLeft: truth(false),
      faults: integer(0),
    });
    const isGoing = variable(walk.lanes);
    const rounds = variable(uniform(0));
    loop(() => {
      const going = isGoing.get();
      const { position, direction, depth } = ray.get();
      const far = select(going, depth.times(stride), -1);
      const hit = INTERSECT.call(walk.intersect, { data, origin: position, direction, far, anyHit: uniform(0) });
      const hasLeft = hit.distance.atMost(far);
      const step = select(hasLeft, hit.distance, far);
      const before = way.get();
      const steps = before.steps.plus(select(hasLeft, 0, 1));
      way.setWhere(going, {
        steps,
        length: before.length.plus(step),
        primitiveId: hit.primitiveId,
        hasLeft,
        faults: before.faults.or(hit.faults),
      });
      const onward = toObject(samplePhase(float(0), Vector.of([0, 0, 1]), [random(), random()]));
      ray.setWhere(going, {
        position: position.plus(direction.times(step)),
        direction: Vector.select(hasLeft, direction, onward),
        depth: freeDepth(random()),
      });
      isGoing.set(going.and(hasLeft.not()).and(largest(logAlbedo.parts).times(steps).atLeast(leastLogWeight)));
      rounds.set(rounds.get().plus(1));
      exitUnless(isGoing.get());
      exitUnless(rounds.get().lessThan(MOST_STEPS));
    });

    const { steps, length, ...end } = way.get();
    const { position, direction } = ray.get();
    const extinction = meanFreePath.map((part) => part.reciprocal());
    const left = logAlbedo.map((part) => part.times(steps).exp());
    const survival = largest(left.parts).over(LEAST_WEIGHT).min(1);
    // A walk that is still going is given the share that diffusion would bring back from its depth.
    const sunk = position.minus(start).dot(inward).max(0);
    const returning = similarity.map((part, i) =>
      part.times(-Math.sqrt(3)).times(sunk.times(extinction.parts[i]).plus(EXTRAPOLATION)).exp(),
    );
    const weight = left.times(channelWeights(extinction, steps, length)).times(survival.reciprocal());
    const unfinished = Vector.select(isGoing.get(), weight.times(returning), Vector.all(0));
    return { ...end, position, direction, weight: Vector.select(end.hasLeft, weight, unfinished) };
  });
