/** From a material as a scene gives it, by name or by its keys, to its fields. */

import type { Field } from '../../field/algebra.js';
import type { Definition, Formula } from '../../field/language/definition.js';
import { cycleError } from '../../field/language/user-functions.js';
import type { Value } from '../../field/language/value.js';
import { Vector } from '../../field/vector.js';
import { coordinatesOf } from '../../geometry/chart.js';
import { requestsAt } from '../../geometry/mean-normals/request.js';
import type { Transform } from '../../geometry/transform.js';
import { allFieldsOf, type MaterialFields, mixed, withDefaults } from '../../material/material.js';
import type { WrittenName } from '../../material/properties.js';
import { ROWS } from '../../material/properties.js';
import { MaterialSpace } from '../../material/space.js';
import { calling } from '../../support/calls.js';
import { at, InputError, type Path } from '../../support/input-error.js';
import { matchName, unknownName } from '../../support/names.js';
import { SMALLEST_LENGTH } from '../../support/schemas.js';
import { isMapping } from '../../support/validate.js';
import { definitionsIn } from '../names/definitions.js';
import type { Reader } from '../names/reader.js';
import type { Namespace, Place, Scope } from '../names/scope.js';
import type { Variables } from '../names/surface-names.js';
import { LIMITS, type MaterialData, type MaterialReference } from '../schema.js';
import { checkSize } from '../size.js';
import type { WrittenMaterial } from './build.js';
import type { LibraryFile } from './library.js';
import type { Own } from './own.js';
import { isOwn, mentionsOwn, ownFields } from './own.js';

/** A colour of 0 would need an infinite extinction. */
const DARKEST = 1e-30;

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
  const entries = ROWS.flatMap(([name, { kind, within }]): [string, Field | Vector][] => {
    if (name === 'absorption') return data[name] ? [[name, extinctionOf(data[name], [...path, name], reader)]] : [];
    const [outer, inner] = within?.key ? [within.name, within.key] : [name, 'weight'];
    const written: unknown = data[outer as WrittenName];
    // A layer is written as its weight alone, or as a mapping.
    const formula = (isMapping(written) ? written[inner] : outer === name ? written : undefined) as Formula | undefined;
    if (formula === undefined) return [];
    const place = [...path, outer, ...(isMapping(written) ? [inner] : [])];
    return [[name, kind === 'vector' ? reader.color(formula, place) : reader.scalar(formula, place)]];
  });
  return Object.fromEntries(entries);
}

/** Reads materials in one space. Equal ones are read once. */
export class MaterialReader {
  private readonly reader: Reader;
  private readonly written = new Map<string, WrittenMaterial>();
  private readonly named = new Map<string, Stated>();
  /** The names being read, outermost first. */
  private readonly pending: string[] = [];

  private readonly place: Place;

  /** `namespaces` has those of the built-in materials that the scene has used, which share their noises. */
  constructor(
    private readonly scope: Scope,
    private readonly space: MaterialSpace,
    variables: Variables = {},
    private readonly namespaces: Map<string, Namespace> = new Map(),
    /** What `own` stands for. Only a mesh from a file has it. */
    private readonly own?: Own,
  ) {
    const { context } = space;
    const inOwnSpace = (slope: Vector): Vector => space.covector(slope);
    const uv = (): Value => coordinatesOf(context.chart, context.position);
    const site = { ...context, meanNormal: requestsAt(context.position), inOwnSpace };
    this.place = { site, variables: { uv, ...variables }, space };
    this.reader = scope.readerIn(this.place);
  }

  /** A reader for a part that has this place within its object. */
  within(transform: Transform, variables: Variables = {}, uvAt?: (position: Vector) => Value): MaterialReader {
    const space = new MaterialSpace(this.space.context, transform);
    const uv = uvAt && { uv: () => uvAt(space.position) };
    return new MaterialReader(this.scope, space, { ...variables, ...uv }, this.namespaces);
  }

  /** A reader for triangles that have this material in their file. */
  owning(own: Own): MaterialReader {
    return new MaterialReader(this.scope, this.space, {}, this.namespaces, own);
  }

  /** Reads all that the scene names, so that its faults are found even if nothing uses it. */
  readDefinitions(): WrittenMaterial[] {
    const { definitions } = this.scope.own;
    for (const name of definitions.let.keys()) this.reader.touch(name);
    const blank = this.owning({ unit: 1 });
    return [...definitions.materials].map(([name, { path }]) =>
      (mentionsOwn(name, definitions.materials) ? blank : this).read(name, path),
    );
  }

  read(reference: MaterialReference, path: Path): WrittenMaterial {
    const key = JSON.stringify(reference);
    const known = this.written.get(key);
    if (known) return known;
    const own = typeof reference === 'string' ? this.scope.own.definitions.materials.get(reference)?.path : undefined;
    const material = {
      ...this.space.inObject(withDefaults(this.stated(reference, path))),
      context: this.space.context,
    };
    checkSize(allFieldsOf(material), own ?? path);
    const written = { material, path: own ?? path };
    this.written.set(key, written);
    return written;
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
    if (preset !== undefined && isOwn(preset)) {
      const unused = (['scale', 'seed', 'colors'] as const).find((key) => reference[key] !== undefined);
      if (unused) refuse(unused, `"${unused}" adjusts a built-in material, and not a model's own. Leave it out.`);
      return { ...this.fromFile([...path, 'preset']), ...statedIn(reference, path, this.reader) };
    }
    if (preset !== undefined)
      return { ...this.fromLibrary(preset, reference, path), ...statedIn(rest, path, this.reader) };
    const own = statedIn(reference, path, this.reader);
    if (!pair) return own;
    const [first, second] = pair.map((each, i) => withDefaults(this.stated(each, [...path, 'mix', i])));
    return { ...mixed(first, second, this.reader.scalar(mask as Formula, [...path, 'mask']).clamp()), ...own };
  }

  private fromFile(path: Path): Stated {
    const { own, space } = this;
    if (own) return at(path, () => ownFields(own, space.context));
    throw new InputError('only a mesh from a file has a material of its own. Name another material.', { path });
  }

  private byName(typed: string, path: Path): Stated {
    const { materials } = this.scope.own.definitions;
    const name = matchName(typed, materials);
    const entry = name === undefined ? undefined : materials.get(name);
    if (name === undefined || !entry) {
      if (isOwn(typed)) return this.fromFile(path);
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
