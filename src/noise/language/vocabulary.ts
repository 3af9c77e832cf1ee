/** The functions that an expression can call, given the noises that it may use. */
import { BUILTINS } from '../../field/language/builtins.js';
import { byName } from '../../field/language/define.js';
import type { Vocabulary } from '../../field/language/environment.js';
import { PATTERNS } from '../../field/language/patterns.js';
import type { Builtin } from '../../field/language/value.js';
import { lazy } from '../../support/lazy.js';
import { NoiseField } from '../noise-field.js';
import type { Site } from '../noise-space.js';
import { PRESETS } from '../presets.js';
import { resolveRecipe } from '../resolve.js';
import { derivativeFunctions, derivedFunctions } from './derived-functions.js';
import { type CallableNoise, noiseFunctions } from './functions.js';
import { RANDOM_PATTERNS } from './pattern-functions.js';

/** A preset's name as an expression can spell it. */
export const callableName = (preset: string): string => preset.replaceAll('-', '_');

const PLAIN_FUNCTIONS = new Map([...BUILTINS, ...byName([...RANDOM_PATTERNS, ...PATTERNS])]);

/** Makes each preset's noise once, so that a module compiles it once. */
export class PresetNoises {
  private readonly made = new Map<string, NoiseField>();

  get(preset: string): NoiseField {
    if (!this.made.has(preset)) this.made.set(preset, new NoiseField(resolveRecipe(preset)));
    return this.made.get(preset) as NoiseField;
  }
}

interface Sources {
  /** `noise`, `fbm` and the rest. */
  readonly own: ReadonlyMap<string, Builtin>;
  readonly presets: PresetNoises;
  /** Further built-in functions. */
  readonly others?: readonly Builtin[];
}

/** All the functions of one noise, such as `grain`, `grain.fbm` and `grain.noise3`. */
export function functionsOfNoise(noise: CallableNoise, site: Site, name: string): [string, Builtin][] {
  const plain = noiseFunctions(noise, site, name);
  const derived = derivedFunctions(plain.get(name) as Builtin, plain.get(`${name}.fbm`) as Builtin, `${name}.`);
  return [...plain, ...byName(derived)];
}

export function functionsAt(site: Site, { own, presets, others = [] }: Sources): Vocabulary['functions'] {
  const ofSite = lazy(() =>
    byName([
      ...derivedFunctions(own.get('noise') as Builtin, own.get('fbm') as Builtin),
      ...derivativeFunctions(site),
      ...others,
    ]),
  );
  const ofPresets = lazy(
    () =>
      new Map(Object.keys(PRESETS).flatMap((name) => functionsOfNoise(presets.get(name), site, callableName(name)))),
  );
  return [() => own, () => PLAIN_FUNCTIONS, ofSite, ofPresets];
}
