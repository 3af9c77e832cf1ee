/** What a material's expressions know of a hit. */
import { type Field, float, sum } from '../../field/algebra.js';
import { define } from '../../field/language/define.js';
import { type Builtin, floatOf, type Value } from '../../field/language/value.js';
import type { MaterialSpace } from '../../material/space.js';
import { hashOf } from '../../noise/hash.js';
import { InputError } from '../../support/input-error.js';

export type Variables = Readonly<Record<string, () => Value>>;

/** In object units. */
export const WEAR_RADII = { curvature: 0.05, occlusion: 0.2 };
/** Makes the inside of a right-angled corner about ½, which is the share of the sky that it hides. */
const OCCLUSION_GAIN = 2.2;
const OCCLUSION_SCALES = [1, 0.4];

export const copyVariables = (index: Field): Variables => ({ index: () => [index], random: () => [hashOf([index])] });

/** The same variables, and a way to tell whether any was read. What was made without them can be shared. */
export function watched(given: Variables): { variables: Variables; wasRead(): boolean } {
  let wasRead = false;
  const entries = Object.entries(given).map(([name, value]) => [
    name,
    () => {
      wasRead = true;
      return value();
    },
  ]);
  return { variables: Object.fromEntries(entries), wasRead: () => wasRead };
}

function occlusion(space: MaterialSpace, radius: Field): Field {
  if (space.context.wear) return space.context.wear.occlusion;
  const hollows = OCCLUSION_SCALES.map((share) =>
    space.meanCurvature(radius.times(share)).times(radius.times(-share)).max(0),
  );
  return sum(hollows)
    .times(OCCLUSION_GAIN / hollows.length)
    .min(1);
}

/** The variables `curvature` and `occlusion` of a pattern whose unit is this long. */
export const wearOf = (space: MaterialSpace, unit = 1): Record<keyof typeof WEAR_RADII, () => Field> => ({
  curvature: () => space.meanCurvature(float(WEAR_RADII.curvature * unit)),
  occlusion: () => occlusion(space, float(WEAR_RADII.occlusion * unit)),
});

export function surfaceVariables(space: MaterialSpace): Variables {
  return {
    p: () => space.position.parts,
    n: () => space.normal.parts,
    ...copyVariables(space.context.index),
    world: () => space.world().parts,
    view: () => space.view.parts,
    curvature: () => [wearOf(space).curvature()],
    occlusion: () => [wearOf(space).occlusion()],
  };
}

function refuse(word: string, where: string): never {
  throw new InputError(`"${word}" has a value only ${where}.`, { word });
}

const IN_MATERIALS = 'in a material';
const IN_COPIES = 'in the transform, displace, field, material and volume of an object with "copies"';

/** The same names, anywhere else. */
export const ABSENT_VARIABLES: Variables = Object.fromEntries([
  ...['world', 'view', 'curvature', 'occlusion', 'piece', 'piece_center', 'piece_size', 'true_size', 'tiled'].map(
    (word) => [word, () => refuse(word, IN_MATERIALS)],
  ),
  ['uv', () => refuse('uv', 'in a material, and in displace')],
  ...['index', 'random'].map((word) => [word, () => refuse(word, IN_COPIES)]),
]);

/** Without `space`, they are refused when called. */
export function surfaceFunctions(space?: MaterialSpace): Builtin[] {
  const over = (name: string, summary: string, measure: (space: MaterialSpace, radius: Field) => Field): Builtin =>
    define(`${name}(radius)`, summary, ([given]) => {
      const radius = floatOf(given, 'the radius');
      if (radius.isConstant && !((radius.constant as number) > 0))
        throw new InputError('the radius must be more than 0.');
      return [measure(space ?? refuse(name, IN_MATERIALS), radius)];
    });
  return [
    over(
      'curvature',
      "the surface's mean curvature over this distance: 1 / r on a ball, and negative in a hollow",
      (own, radius) => own.meanCurvature(radius),
    ),
    over(
      'occlusion',
      'from 0 in the open to 1 in a crevice of this size, judged by the shape of the object alone',
      occlusion,
    ),
  ];
}
