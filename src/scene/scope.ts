/** The names that a scene's expressions can use, and their values in each kind of place. */
import { float } from '../field/algebra.js';
import { BUILTINS } from '../field/language/builtins.js';
import { byName } from '../field/language/define.js';
import { Environment } from '../field/language/environment.js';
import { PATTERNS } from '../field/language/patterns.js';
import type { Builtin, Value } from '../field/language/value.js';
import { Vector } from '../field/vector.js';
import type { Names } from '../files/files.js';
import { derivativeFunctions, derivedFunctions } from '../noise/derived-functions.js';
import { noiseFunctions } from '../noise/functions.js';
import { figures } from '../noise/kept-figures.js';
import { NoiseField } from '../noise/noise-field.js';
import type { Site } from '../noise/noise-space.js';
import { RANDOM_PATTERNS } from '../noise/pattern-functions.js';
import { PRESETS } from '../noise/presets.js';
import type { FullRecipe } from '../noise/recipe.js';
import { type ReadBytes, resolveRecipe } from '../noise/resolve.js';
import type { SurfaceInputs } from '../render/material.js';
import { InputError, under } from '../support/input-error.js';
import { lazy } from '../support/lazy.js';
import { type Definitions, definitionsIn, type Sections } from './definitions.js';
import type { Library } from './materials/library.js';
import { Origins } from './origins.js';
import { PRESET_FIGURES } from './preset-figures.js';
import { Reader } from './reader.js';
import type { SceneData } from './schema.js';
import { ABSENT_VARIABLES, surfaceFunctions, surfaceVariables, type Variables } from './surface-names.js';
import { type Defaults, defaultsOf } from './versions.js';

figures.known = PRESET_FIGURES;

/** `time` is in seconds. `phase` runs from 0 towards 1 over an animation. */
export interface Moment {
  readonly time: number;
  readonly phase: number;
}

/** Where expressions are read. */
export interface Place {
  readonly site: Site;
  readonly variables: Variables;
  /** Set in a material. */
  readonly surface?: SurfaceInputs;
}

/** One set of names: the scene's, or those of a built-in material. */
export interface Namespace {
  readonly definitions: Definitions;
  readonly noise: NoiseField;
  readonly namedNoises: ReadonlyMap<string, NoiseField>;
}

interface Sources {
  /** The scene's definitions with those that it includes. Default: its own. */
  readonly definitions?: Definitions;
  readonly origins?: Origins;
  /** Default: none, as in a browser. */
  readonly library?: Library;
  /** Reads the tables that are named in the file which `chain` leads to. */
  tablesFrom?(chain: Names): ReadBytes;
}

/** A preset's name as an expression can spell it. */
export const callableName = (preset: string): string => preset.replaceAll('-', '_');

/** The functions that were added after the first release, but for those of each noise by name. */
export const laterFunctions = (
  noise: ReadonlyMap<string, Builtin>,
  { site, surface }: Omit<Place, 'variables'>,
): Builtin[] => [
  ...derivedFunctions(noise.get('noise') as Builtin, noise.get('fbm') as Builtin),
  ...derivativeFunctions(site),
  ...RANDOM_PATTERNS,
  ...PATTERNS,
  ...surfaceFunctions(surface),
];

export class Scope {
  /** Whether an expression has used the moment so far. */
  usesTime = false;
  private moment: Moment = { time: 0, phase: 0 };
  /** Whether an expression has called the scene's own noise so far. */
  usesNoise = false;
  readonly defaults: Defaults;
  readonly origins: Origins;
  readonly library: Library;
  readonly own: Namespace;
  private readonly presets = new Map<string, NoiseField>();
  private readonly libraryNoise = lazy(() => (this.replacement ? this.own.noise : this.presetNoise('surface')));

  /** `replacement` takes the place of the scene's `noise`. */
  constructor(
    data: Sections & Pick<SceneData, 'version' | 'noise'>,
    private readonly replacement?: FullRecipe,
    private readonly sources: Sources = {},
  ) {
    this.defaults = defaultsOf(data.version);
    this.origins = sources.origins ?? new Origins();
    this.library = sources.library ?? (() => new Map());
    const definitions = sources.definitions ?? definitionsIn(data);
    const recipe = under(['noise'], () => resolveRecipe(data.noise, sources.tablesFrom?.([]), this.defaults.preset));
    this.own = this.namespaceOf(definitions, new NoiseField(replacement ?? recipe));
  }

  /** A built-in material keeps to `surface`, so that it looks the same in any scene, unless that scene's noise is replaced. */
  namespaceOf(definitions: Definitions, noise: NoiseField = this.libraryNoise()): Namespace {
    const named = [...definitions.noises].map(([name, { noise: given, path, chain }]) => {
      const recipe = under(path, () => resolveRecipe(given, this.sources.tablesFrom?.(chain), this.defaults.preset));
      return [name, new NoiseField(recipe)] as const;
    });
    return { definitions, noise, namedNoises: new Map(named) };
  }

  /** Readers that are made in `action` see `moment`. The noises are shared by all moments. */
  during<T>(moment: Moment, action: () => T): T {
    this.moment = moment;
    return action();
  }

  /** A reader for values that are the same everywhere, such as the place of the camera. */
  readerOfNumbers(): Reader {
    return this.readerIn({
      site: { position: Vector.input() },
      variables: { p: () => refusePlace('p'), n: () => refusePlace('n') },
    });
  }

  /** `normal` is the value of `n`, which noises may or may not be projected along. */
  readerAt(site: Site, normal: (() => Vector) | undefined, variables: Variables = {}): Reader {
    return this.readerIn({
      site,
      variables: { p: () => site.position.parts, n: () => normal?.().parts ?? refuseNormal(), ...variables },
    });
  }

  readerIn(place: Place, { definitions, noise, namedNoises }: Namespace = this.own): Reader {
    const { site, surface } = place;
    const ofMoment = Object.entries(this.moment).map(([name, value]): [string, () => Value] => [
      name,
      () => {
        this.usesTime = true;
        return [float(value)];
      },
    ]);
    const { p, n, ...others } = place.variables;
    const own = new Map(
      noiseFunctions(noise, site).map(([name, builtin]): [string, Builtin] => {
        const apply: Builtin['apply'] = (values) => {
          this.usesNoise = true;
          return builtin.apply(values);
        };
        return [name, { ...builtin, apply }];
      }),
    );
    const named = [...namedNoises].flatMap(([name, each]) => noiseFunctions(each, site, name));
    const later = lazy(() => {
      const presets = Object.keys(PRESETS).filter((preset) => !namedNoises.has(callableName(preset)));
      const ofPresets = presets.flatMap((preset) =>
        noiseFunctions(this.presetNoise(preset), site, callableName(preset)),
      );
      const byNoise = new Map([...ofPresets, ...named]);
      const derived = [...presets.map(callableName), ...namedNoises.keys()].flatMap((name) =>
        derivedFunctions(byNoise.get(name) as Builtin, byNoise.get(`${name}.fbm`) as Builtin, `${name}.`),
      );
      return new Map([...ofPresets, ...byName([...laterFunctions(own, place), ...derived])]);
    });
    return new Reader(
      new Environment({
        definitions: definitions.let,
        userFunctions: definitions.functions,
        variables: new Map([['p', p], ['n', n], ...ofMoment]),
        functions: new Map([...BUILTINS, ...own, ...named]),
        laterVariables: new Map(
          Object.entries({ ...ABSENT_VARIABLES, ...(surface && surfaceVariables(surface)), ...others }),
        ),
        laterFunctions: later,
      }),
    );
  }

  private presetNoise(preset: string): NoiseField {
    if (!this.presets.has(preset)) this.presets.set(preset, new NoiseField(resolveRecipe(preset)));
    return this.presets.get(preset) as NoiseField;
  }
}

function refusePlace(word: string): never {
  throw new InputError(`"${word}" has no value here, away from any surface. Use time, phase and numbers.`, { word });
}

function refuseNormal(): never {
  throw new InputError('"n" has no value in a field, since the field defines the surface. Use it in "displace".', {
    word: 'n',
  });
}
