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

/** The functions that were added after the first release, but for those of each noise by name. */
export const laterFunctions = (own: ReadonlyMap<string, Builtin>, site: Site): Builtin[] => [
  ...derivedFunctions(own.get('noise') as Builtin, own.get('fbm') as Builtin),
  ...derivativeFunctions(site),
  ...RANDOM_PATTERNS,
  ...PATTERNS,
];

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
  readonly namedNoises?: ReadonlyMap<string, CallableNoise>;
  readonly presets: PresetNoises;
  /** Further functions that a scene's own may hide. */
  readonly others?: readonly Builtin[];
}

export function functionsAt(
  site: Site,
  { own, namedNoises = new Map(), presets, others = [] }: Sources,
): Pick<Vocabulary, 'functions' | 'laterFunctions'> {
  const named = [...namedNoises].flatMap(([name, each]) => noiseFunctions(each, site, name));
  const later = lazy(() => {
    const unhidden = Object.keys(PRESETS).filter((preset) => !namedNoises.has(callableName(preset)));
    const ofPresets = unhidden.flatMap((preset) => noiseFunctions(presets.get(preset), site, callableName(preset)));
    const byNoise = new Map([...ofPresets, ...named]);
    const derived = [...unhidden.map(callableName), ...namedNoises.keys()].flatMap((name) =>
      derivedFunctions(byNoise.get(name) as Builtin, byNoise.get(`${name}.fbm`) as Builtin, `${name}.`),
    );
    return new Map([...ofPresets, ...byName([...laterFunctions(own, site), ...others, ...derived])]);
  });
  return { functions: new Map([...BUILTINS, ...own, ...named]), laterFunctions: later };
}
