/** The names that a scene's expressions can use, and their values in each kind of place. */
import { type Field, float } from '../field/algebra.js';
import { compileFloat64 } from '../field/backend/float64.js';
import { reachable } from '../field/graph.js';
import { BUILTINS } from '../field/language/builtins.js';
import { type Definition, Environment, type Formula } from '../field/language/environment.js';
import { type Builtin, floatOf, numbersOf, sized, type Value } from '../field/language/value.js';
import { Vector } from '../field/vector.js';
import { filterFor } from '../noise/antialiasing/filter.js';
import type { Uses } from '../noise/antialiasing/linearity.js';
import { noiseFunctions } from '../noise/functions.js';
import { figures } from '../noise/kept-figures.js';
import { NoiseField } from '../noise/noise-field.js';
import type { Site } from '../noise/noise-space.js';
import type { FullRecipe } from '../noise/recipe.js';
import { type ReadBytes, resolveRecipe } from '../noise/resolve.js';
import { at, InputError, type Path, under } from '../support/input-error.js';
import { quote } from '../support/names.js';
import { PRESET_FIGURES } from './preset-figures.js';
import { LIMITS, type SceneData } from './schema.js';
import { type Defaults, defaultsOf } from './versions.js';

// They are given here, and not in `noise`, to keep them out of the bundle of `surflet/noise`.
figures.known = PRESET_FIGURES;

const IDENTIFIER = /^[\p{L}_][\p{L}\p{N}_]*$/u;
const VARIABLES = ['p', 'n', 'time'];

function checkName(name: string, path: Path): void {
  const refuse = (reason: string): never => {
    throw new InputError(`${quote(name)} ${reason}`, { path, isKey: true });
  };
  if (!IDENTIFIER.test(name))
    refuse('cannot be used in an expression. Use only letters, digits and _, and start with a letter.');
  if (VARIABLES.includes(name)) refuse('is a built-in variable. Choose another name.');
}

export function checkSize(fields: readonly Field[], path: Path): void {
  const { size } = new Set([...reachable(fields)].filter((node) => !node.isConstant));
  if (size <= LIMITS.operations) return;
  throw new InputError(
    `its expressions come to ${size} operations, past the limit of ${LIMITS.operations}. Simplify them.`,
    { path },
  );
}

/** Does what `filterFor` does, and checks the size of the fields both before and after filtering. */
export function checkedFilter(uses: Uses, path: Path): (field: Field) => Field {
  const fields = Object.values(uses).flat();
  checkSize(fields, path);
  const filter = filterFor(uses);
  checkSize(fields.map(filter), path);
  return filter;
}

/** Reads the scene's values in one kind of place. Each fault is blamed on the `path` given. */
export class Reader {
  constructor(private readonly environment: Environment) {}

  value(formula: Formula, path: Path): Value {
    return at(path, () => this.environment.evaluate(formula));
  }

  scalar(formula: Formula, path: Path): Field {
    return at(path, () => floatOf(this.value(formula, path), 'the value'));
  }

  /** A float is a grey. */
  color(formula: Formula, path: Path): Vector {
    return at(path, () => {
      const parts = numbersOf(this.value(formula, path));
      return parts.length === 1 ? Vector.all(parts[0]) : Vector.of(sized(parts, 3, 'a colour that is not a float'));
    });
  }

  /** Evaluates a formula to numbers. The reader must be one that has no `p` and no `n`. */
  numbers(formula: Formula, path: Path): number[] {
    const parts = at(path, () => numbersOf(this.value(formula, path)));
    if (parts.every((part) => part.isConstant)) return parts.map((part) => part.constant as number);
    const { evaluate, results } = compileFloat64([], parts);
    const first = evaluate();
    return parts.map((_, i) => (i === 0 ? first : results[i]));
  }

  /** Evaluates a `let` name, so that its faults are found even if nothing uses it. */
  touch(name: string): void {
    this.environment.lookUp(name);
  }
}

/** `time` is in seconds. `phase` runs from 0 towards 1 over an animation. */
export interface Moment {
  readonly time: number;
  readonly phase: number;
}

export class Scope {
  /** Whether an expression has used the moment so far. */
  usesTime = false;
  private moment: Moment = { time: 0, phase: 0 };
  /** Whether an expression has called the scene's own noise so far. */
  usesNoise = false;
  readonly defaults: Defaults;
  private readonly definitions = new Map<string, Definition>();
  private readonly noise: NoiseField;
  private readonly namedNoises = new Map<string, NoiseField>();

  /** `replacement` takes the place of the scene's `noise`. */
  constructor(
    data: Pick<SceneData, 'version' | 'let' | 'noise' | 'noises'>,
    replacement?: FullRecipe,
    readBytes?: ReadBytes,
  ) {
    this.defaults = defaultsOf(data.version);
    for (const [name, formula] of Object.entries(data.let)) {
      checkName(name, ['let', name]);
      this.definitions.set(name, { formula, path: ['let', name] });
    }
    const resolve = (noise: unknown): FullRecipe => resolveRecipe(noise, readBytes, this.defaults.preset);
    const own = under(['noise'], () => resolve(data.noise));
    this.noise = new NoiseField(replacement ?? own);
    for (const [name, noise] of Object.entries(data.noises)) {
      checkName(name, ['noises', name]);
      this.namedNoises.set(name, new NoiseField(under(['noises', name], () => resolve(noise))));
    }
  }

  /** Readers that are made in `action` see `moment`. The noises are shared by all moments. */
  during<T>(moment: Moment, action: () => T): T {
    this.moment = moment;
    return action();
  }

  /** A reader for values that are the same everywhere, such as the place of the camera. */
  readerOfNumbers(): Reader {
    return this.readerFor({ position: Vector.input() }, [
      ['p', () => refusePlace('p')],
      ['n', () => refusePlace('n')],
    ]);
  }

  /** `normal` is the value of `n`, which noises may or may not be projected along. */
  readerAt(site: Site, normal: (() => Vector) | undefined): Reader {
    return this.readerFor(site, [
      ['p', () => site.position.parts],
      ['n', () => normal?.().parts ?? refuseNormal()],
    ]);
  }

  private readerFor(site: Site, ofPlace: readonly [string, () => Value][]): Reader {
    const ofMoment = Object.entries(this.moment).map(([name, value]): [string, () => Value] => [
      name,
      () => {
        this.usesTime = true;
        return [float(value)];
      },
    ]);
    const variables = new Map([...ofPlace, ...ofMoment]);
    const named = [...this.namedNoises].flatMap(([name, noise]) => noiseFunctions(noise, site, name));
    const own = noiseFunctions(this.noise, site).map(([name, builtin]): [string, Builtin] => {
      const apply: Builtin['apply'] = (values) => {
        this.usesNoise = true;
        return builtin.apply(values);
      };
      return [name, { ...builtin, apply }];
    });
    const functions = new Map([...BUILTINS, ...own, ...named]);
    return new Reader(new Environment(variables, this.definitions, functions));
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
