/** The names that a scene's expressions can use, and their values in each kind of place. */

import { float } from '../../field/algebra.js';
import type { OwnNames, Vocabulary } from '../../field/language/environment.js';
import { Environment, refuseRivals } from '../../field/language/environment.js';
import type { Builtin, Value } from '../../field/language/value.js';
import { Vector } from '../../field/vector.js';
import type { Names } from '../../io/files.js';
import type { MaterialSpace } from '../../material/space.js';
import { callableFrom, resolveAnyRecipe } from '../../noise/language/expression-noise.js';
import { type CallableNoise, noiseFunctions } from '../../noise/language/functions.js';
import { functionsAt, functionsOfNoise, PresetNoises } from '../../noise/language/vocabulary.js';
import type { Site } from '../../noise/noise-space.js';
import type { FullRecipe } from '../../noise/recipe.js';
import type { ReadBytes } from '../../noise/resolve.js';
import { InputError, under } from '../../support/input-error.js';
import { lazy } from '../../support/lazy.js';
import type { NamedImage } from '../images/named.js';
import { imageFunctions } from '../images/named.js';
import type { Library } from '../materials/library.js';
import type { SceneData } from '../schema.js';
import type { Tables } from './definitions.js';
import { type Definitions, definitionsIn, type Sections } from './definitions.js';
import { Origins } from './origins.js';
import { Reader } from './reader.js';
import { ABSENT_VARIABLES, surfaceFunctions, surfaceVariables, type Variables } from './surface-names.js';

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
  readonly space?: MaterialSpace;
}

/** One set of names: the scene's, or those of a built-in material. */
export interface Namespace {
  readonly definitions: Definitions;
  readonly noise: CallableNoise;
  /** By the file that each is in, and then by name. */
  readonly namedNoises: ReadonlyMap<string, CallableNoise>;
}

interface Sources {
  /** The scene's definitions with those that it includes. Default: its own. */
  readonly definitions?: Definitions;
  readonly origins?: Origins;
  /** Default: none, as in a browser. */
  readonly library?: Library;
  readonly images?: ReadonlyMap<string, NamedImage>;
  /** Reads the tables that are named in the file which `chain` leads to. */
  tablesFrom?(chain: Names): ReadBytes;
}

export class Scope {
  /** Whether an expression has used the moment so far. */
  usesTime = false;
  private moment: Moment = { time: 0, phase: 0 };
  /** Whether an expression has called the scene's own noise so far. */
  usesNoise = false;
  readonly origins: Origins;
  readonly library: Library;
  readonly own: Namespace;
  private readonly presets = new PresetNoises();
  private readonly libraryNoise = lazy(() => (this.replacement ? this.own.noise : this.presets.get('surface')));

  /** `replacement` takes the place of the scene's `noise`. */
  constructor(
    data: Sections & Pick<SceneData, 'noise'>,
    private readonly replacement?: FullRecipe,
    private readonly sources: Sources = {},
  ) {
    this.origins = sources.origins ?? new Origins();
    this.library = sources.library ?? (() => new Map());
    const definitions = sources.definitions ?? definitionsIn(data);
    const recipe = under(['noise'], () => resolveAnyRecipe(data.noise, sources.tablesFrom?.([])));
    this.own = this.namespaceOf(definitions, callableFrom(replacement ?? recipe));
  }

  /** A built-in material keeps to `surface`, so that it looks the same in any scene, unless that scene's noise is replaced. */
  namespaceOf(definitions: Definitions, noise: CallableNoise = this.libraryNoise()): Namespace {
    const all = [definitions, ...(definitions.homes?.values() ?? [])].flatMap(({ noises }) => [...noises]);
    const distinct = new Map(all.map(([name, entry]) => [`${entry.home} ${name}`, entry]));
    const named = [...distinct].map(([name, { noise: given, path, chain }]) => {
      const recipe = under(path, () => resolveAnyRecipe(given, this.sources.tablesFrom?.(chain)));
      return [name, callableFrom(recipe)] as const;
    });
    return { definitions, noise, namedNoises: new Map(named) };
  }

  /** Readers that are made in `action` see `moment`. The noises are shared by all moments. */
  during<T>(moment: Moment, action: () => T): T {
    this.moment = moment;
    return action();
  }

  /** A reader for values that are the same everywhere, such as the place of the camera. */
  readerOfNumbers(given: Variables = {}, namespace?: Namespace, home?: string): Reader {
    const variables = { p: () => refusePlace('p'), n: () => refusePlace('n'), ...given };
    return this.readerIn({ site: { position: Vector.input() }, variables }, namespace, home);
  }

  /** `normal` is the value of `n`, which noises may or may not be projected along. */
  readerAt(site: Site, normal: (() => Vector) | undefined, variables: Variables = {}): Reader {
    return this.readerIn({
      site,
      variables: { p: () => site.position.parts, n: () => normal?.().parts ?? refuseNormal(), ...variables },
    });
  }

  readerIn(place: Place, { definitions, noise, namedNoises }: Namespace = this.own, home?: string): Reader {
    const { site, space } = place;
    const ofMoment = Object.entries(this.moment).map(([name, value]): [string, () => Value] => [
      name,
      () => {
        this.usesTime = true;
        return [float(value)];
      },
    ]);
    const own = new Map(
      [...noiseFunctions(noise, site)].map(([name, builtin]): [string, Builtin] => {
        const apply: Builtin['apply'] = (values) => {
          this.usesNoise = true;
          return builtin.apply(values);
        };
        return [name, { ...builtin, apply }];
      }),
    );
    const images = definitions === this.own.definitions ? imageFunctions(this.sources.images ?? new Map(), site) : [];
    const sources = { own, presets: this.presets, others: surfaceFunctions(space) };
    const namesOf = (tables: Tables): OwnNames => {
      const ofNoises = [...tables.noises].flatMap(([name, entry]) =>
        functionsOfNoise(namedNoises.get(`${entry.home} ${name}`) as CallableNoise, site, name).map(
          ([key, builtin]): [string, Builtin] => [
            key,
            entry.rivals ? { ...builtin, apply: () => refuseRivals(name, entry.rivals) } : builtin,
          ],
        ),
      );
      return {
        definitions: tables.let,
        userFunctions: tables.functions,
        namedNoises: new Map([...ofNoises, ...images]),
      };
    };
    const homes = new Map([...(definitions.homes ?? [])].map(([name, tables]) => [name, lazy(() => namesOf(tables))]));
    const vocabulary: Vocabulary = {
      ...namesOf(definitions),
      namesIn: (name) => homes.get(name)?.() as OwnNames,
      variables: new Map([
        ...Object.entries({ ...ABSENT_VARIABLES, ...(space && surfaceVariables(space)), ...place.variables }),
        ...ofMoment,
      ]),
      functions: functionsAt(site, sources),
    };
    return new Reader(new Environment(vocabulary, home));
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
