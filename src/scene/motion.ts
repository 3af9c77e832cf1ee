/** Turns the expressions in a scene's camera, lights and transforms into numbers, for one moment. */
import type * as z from 'zod';
import type { Formula } from '../field/language/definition.js';
import { InputError, type Path, under } from '../support/input-error.js';
import { DECIMAL_COMMA, validate } from '../support/validate.js';
import type { Reader } from './names/reader.js';
import type { Moment } from './names/scope.js';
import { MOVING, type SceneData } from './schema.js';

/** One of the frames of an animation. A still image is the first of one. */
export interface Clock {
  readonly index: number;
  readonly frames: number;
}

export const STILL: Clock = { index: 0, frames: 1 };

/** The last frame is one short of a phase of 1, so that a loop does not show its seam twice. */
export const momentOf = ({ start, fps }: SceneData['animation'], { index, frames }: Clock): Moment => ({
  time: start + index / fps,
  phase: index / frames,
});

type Part = keyof typeof MOVING;
type Numbers<P extends Part> = { [Key in keyof (typeof MOVING)[P]]: z.output<(typeof MOVING)[P][Key]> };
type Settled<Values, P extends Part> = Values extends unknown
  ? {
      [Key in keyof Values]: Key extends keyof Numbers<P>
        ? Numbers<P>[Key] | Extract<Values[Key], undefined>
        : Values[Key];
    }
  : never;

export type CameraData = Settled<SceneData['camera'], 'camera'>;
export type LightData = Settled<NonNullable<SceneData['lights']>[number], 'light'>;

function numbersFor(formula: Formula, path: Path, reader: Reader): number | number[] {
  if ([formula].flat().some((part) => /^\s*-?\d+,\d+\s*$/.test(String(part))))
    throw new InputError(DECIMAL_COMMA, { path });
  const numbers = reader.numbers(formula, path);
  return numbers.length === 1 ? numbers[0] : numbers;
}

/** Evaluates the keys of `values` that are expressions. Each must come within the limits of a number typed in its place. */
export function settled<Values extends object, P extends Part>(
  values: Values,
  part: P,
  path: Path,
  reader: Reader,
): Settled<Values, P> {
  const result = { ...values } as Record<string, unknown>;
  for (const [key, schema] of Object.entries<z.ZodType>(MOVING[part])) {
    const formula = result[key] as Formula | undefined;
    if (typeof formula !== 'string' && !(Array.isArray(formula) && formula.some((entry) => typeof entry === 'string')))
      continue;
    const numbers = numbersFor(formula, [...path, key], reader);
    result[key] = under([...path, key], () => validate(schema, numbers));
  }
  return result as Settled<Values, P>;
}
