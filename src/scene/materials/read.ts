/** From a material as a scene gives it, by name or by its keys, to its fields. */
import { type Field, float, mix } from '../../field/algebra.js';
import { partsOf } from '../../field/kernel/signature.js';
import type { Definition, Formula } from '../../field/language/definition.js';
import { cycleError } from '../../field/language/user-functions.js';
import type { Value } from '../../field/language/value.js';
import { Vector } from '../../field/vector.js';
import type { MaterialFields } from '../../render/material.js';
import { calling } from '../../support/calls.js';
import { InputError, type Path } from '../../support/input-error.js';
import { matchName, unknownName } from '../../support/names.js';
import { SMALLEST_LENGTH } from '../../support/schemas.js';
import { definitionsIn } from '../names/definitions.js';
import type { Reader } from '../names/reader.js';
import type { Namespace, Place, Scope } from '../names/scope.js';
import { LIMITS, type MaterialData, type MaterialReference } from '../schema.js';
import { checkSize } from '../size.js';
import type { LibraryFile } from './library.js';

const DEFAULT_COLOR = 0.8;
const DEFAULT_ROUGHNESS = 0.4;
const DEFAULT_IOR = 1.5;
const SCALARS = ['bump', 'roughness', 'specular', 'metallic', 'transmission', 'ior', 'opacity'] as const;
const COLORS = ['color', 'emission', 'subsurface'] as const;
/** A colour of 0 would need an infinite extinction. */
const DARKEST = 1e-30;

export interface WrittenMaterial {
  readonly fields: MaterialFields;
  readonly path: Path;
  readonly isGlass: boolean;
}

/** The properties that a material states. The others' defaults depend on these. */
type Stated = Partial<MaterialFields>;

function extinctionOf(
  { color, distance }: NonNullable<MaterialData['absorption']>,
  path: Path,
  reader: Reader,
): Vector {
  const length = reader.scalar(distance, [...path, 'distance']).constant ?? Number.NaN;
  if (!(length >= SMALLEST_LENGTH))
    throw new InputError(`the distance must be a constant of at least ${SMALLEST_LENGTH}.`, {
      path: [...path, 'distance'],
    });
  const left = reader.share(color, [...path, 'color'], 'For a colour that varies inside, give the object a "volume".');
  return Vector.of(left.map((share) => (0 - Math.log(Math.max(share, DARKEST))) / length));
}

function statedIn(data: MaterialData, path: Path, reader: Reader): Stated {
  const colors = COLORS.flatMap((key) =>
    data[key] === undefined ? [] : [[key, reader.color(data[key], [...path, key])]],
  );
  const scalars = SCALARS.flatMap((key) =>
    data[key] === undefined ? [] : [[key, reader.scalar(data[key], [...path, key])]],
  );
  const absorption = data.absorption && extinctionOf(data.absorption, [...path, 'absorption'], reader);
  return { ...Object.fromEntries([...colors, ...scalars]), ...(absorption && { absorption }) };
}

function withDefaults(stated: Stated): MaterialFields {
  // Only light that gets inside can be absorbed, so absorption asks for glass.
  const { transmission = float(stated.absorption ? 1 : 0) } = stated;
  const isGlass = !transmission.is(0);
  return {
    color: Vector.all(isGlass ? 1 : stated.emission ? 0 : DEFAULT_COLOR),
    emission: Vector.all(0),
    bump: float(0),
    roughness: float(isGlass ? 0 : DEFAULT_ROUGHNESS),
    // Setting a property of the gloss asks for gloss.
    specular: float(stated.roughness || stated.ior ? 1 : 0),
    metallic: float(0),
    transmission,
    ior: float(DEFAULT_IOR),
    opacity: float(1),
    subsurface: Vector.all(0),
    absorption: Vector.all(0),
    ...stated,
  };
}

/** An object has one index of refraction and one absorption, which matter most to glass. */
function mixed(first: MaterialFields, second: MaterialFields, mask: Field): MaterialFields {
  const blend = (from: Field, to: Field): Field => (from.key === to.key ? from : mix(from, to, mask));
  const colors = COLORS.map((key) => [key, first[key].map((part, i) => blend(part, second[key].parts[i]))]);
  const scalars = SCALARS.map((key) => [key, blend(first[key], second[key])]);
  const { ior, absorption } = first.transmission.is(0) && !second.transmission.is(0) ? second : first;
  return { ...Object.fromEntries([...colors, ...scalars]), ior, absorption };
}

/** Reads materials in one place. Equal ones are read once. */
export class MaterialReader {
  private readonly reader: Reader;
  private readonly written = new Map<string, WrittenMaterial>();
  private readonly named = new Map<string, Stated>();
  /** The names being read, outermost first. */
  private readonly pending: string[] = [];

  /** `namespaces` has those of the built-in materials that the scene has used, which share their noises. */
  constructor(
    private readonly scope: Scope,
    private readonly place: Place,
    private readonly namespaces: Map<string, Namespace>,
  ) {
    this.reader = scope.readerIn(place);
  }

  read(reference: MaterialReference, path: Path): WrittenMaterial {
    const key = JSON.stringify(reference);
    const known = this.written.get(key);
    if (known) return known;
    const own = typeof reference === 'string' ? this.scope.own.definitions.materials.get(reference)?.path : undefined;
    const fields = withDefaults(this.stated(reference, path));
    checkSize(Object.values(fields).flatMap(partsOf) as Field[], own ?? path);
    const material = { fields, path: own ?? path, isGlass: !fields.transmission.is(0) };
    this.written.set(key, material);
    return material;
  }

  private stated(reference: MaterialReference, path: Path): Stated {
    if (typeof reference === 'string') return this.byName(reference, path);
    const { preset, mix: pair, mask, color, ...rest } = reference;
    const refuse = (key: string, reason: string): never => {
      throw new InputError(reason, { path: [...path, key], isKey: true });
    };
    const stray =
      preset === undefined && (['scale', 'seed', 'colors'] as const).find((key) => reference[key] !== undefined);
    if (stray)
      refuse(
        stray,
        `"${stray}" adjusts a built-in material. Name one with "preset"${stray === 'scale' ? ', or move this key to the object' : ''}.`,
      );
    if (preset !== undefined && pair)
      refuse('mix', 'a material has a "preset" or a "mix", and not both. Put the preset inside the mix.');
    if (!pair !== (mask === undefined))
      refuse(
        pair ? 'mix' : 'mask',
        '"mix" lists two materials, and "mask" says how much there is of the second. Give both.',
      );
    if (preset !== undefined)
      return { ...this.fromLibrary(preset, reference, path), ...statedIn(rest, path, this.reader) };
    const own = statedIn(reference, path, this.reader);
    if (!pair) return own;
    const [first, second] = pair.map((each, i) => withDefaults(this.stated(each, [...path, 'mix', i])));
    return { ...mixed(first, second, this.reader.scalar(mask as Formula, [...path, 'mask']).clamp()), ...own };
  }

  private byName(typed: string, path: Path): Stated {
    const { materials } = this.scope.own.definitions;
    const name = matchName(typed, materials);
    const entry = name === undefined ? undefined : materials.get(name);
    if (name === undefined || !entry) {
      if (matchName(typed, this.scope.library()) !== undefined) return this.fromLibrary(typed, {}, path);
      throw unknownName('material', typed, [...materials.keys(), ...this.scope.library().keys()], { path });
    }
    if (this.pending.includes(name)) {
      const advice = this.scope.library().has(name) ? ` For the built-in material, write { preset: ${name} }.` : '';
      throw new InputError(cycleError(this.pending, name) + advice, { path });
    }
    if (this.pending.length > LIMITS.nesting)
      throw new InputError(`materials name each other past the limit of ${LIMITS.nesting} deep.`, { path });
    if (!this.named.has(name)) {
      this.pending.push(name);
      this.named.set(name, this.stated(entry.material, entry.path));
      this.pending.pop();
    }
    return this.named.get(name) as Stated;
  }

  /** The values that `data` gives to names under the built-in file's `let`. */
  private settingsFor(
    { colors }: LibraryFile,
    { scale, seed, color, colors: given = {} }: MaterialData,
    path: Path,
  ): Map<string, Value> {
    const { reader } = this;
    const settings = new Map<string, Value>();
    if (scale !== undefined) settings.set('scale', [reader.scalar(scale, [...path, 'scale'])]);
    if (seed !== undefined) settings.set('seed', [reader.scalar(seed, [...path, 'seed'])]);
    if (color !== undefined) settings.set(colors[0], reader.color(color, [...path, 'color']).parts);
    for (const [typed, formula] of Object.entries(given)) {
      const place = [...path, 'colors', typed];
      const name = matchName(typed, new Set(colors));
      if (name === undefined) throw unknownName('colour of this material', typed, colors, { path: place, isKey: true });
      settings.set(name, reader.color(formula, place).parts);
    }
    return settings;
  }

  private fromLibrary(typed: string, data: MaterialData, path: Path): Stated {
    const name = matchName(typed, this.scope.library());
    const file = name === undefined ? undefined : this.scope.library().get(name)?.();
    if (name === undefined || !file)
      throw unknownName('built-in material', typed, this.scope.library().keys(), { path: [...path, 'preset'] });
    const { scope, namespaces } = this;
    const namespace =
      namespaces.get(name) ?? scope.namespaceOf(definitionsIn(file.sections, scope.origins.rootOf(file.document)));
    namespaces.set(name, namespace);
    const settings = [...this.settingsFor(file, data, path)].map(([key, value]): [string, Definition] => [
      key,
      { formula: 0, value, path },
    ]);
    const definitions = { ...namespace.definitions, let: new Map([...namespace.definitions.let, ...settings]) };
    const [{ material, path: inFile }] = definitions.materials.values();
    return calling({ word: name, path }, () =>
      statedIn(material as MaterialData, inFile, scope.readerIn(this.place, { ...namespace, definitions })),
    );
  }
}
