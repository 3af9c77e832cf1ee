/** From a material as a scene gives it, by name or by its keys, to its fields. */

import { truth } from '../../field/algebra.js';
import type { Definition, Formula } from '../../field/language/definition.js';
import { cycleError } from '../../field/language/user-functions.js';
import type { Value } from '../../field/language/value.js';
import type { Vector } from '../../field/vector.js';
import { coordinatesOf } from '../../geometry/chart.js';
import { localPosition } from '../../geometry/shapes/combine.js';
import { type Transform, UNMOVED } from '../../geometry/transform.js';
import type { ShadingContext } from '../../material/context.js';
import type { Cutting, Sizing } from '../../material/cutting.js';
import { cutFor } from '../../material/cutting.js';
import { allFieldsOf, mixed, withDefaults, withoutIdleDirections } from '../../material/material.js';
import type { MaterialSpace } from '../../material/space.js';
import { calling } from '../../support/calls.js';
import { at, InputError, type Path } from '../../support/input-error.js';
import { matchName, unknownName } from '../../support/names.js';
import { definitionsIn } from '../names/definitions.js';
import type { Reader } from '../names/reader.js';
import type { Namespace, Scope } from '../names/scope.js';
import type { Variables } from '../names/surface-names.js';
import { copyVariables } from '../names/surface-names.js';
import { LIMITS, type MaterialData, type MaterialReference } from '../schema.js';
import { checkSize } from '../size.js';
import type { WrittenMaterial } from './build.js';
import type { LibraryFile } from './library.js';
import { isOwn, mentionsOwn, type Own, ownFields } from './own.js';
import { keyOfCutting, placed } from './placement.js';
import { ADJUSTMENTS, type Settings, settingsFor } from './settings.js';
import { type Stated, statedIn } from './stated.js';

/** Mixes that each turn another twice would otherwise take exponential time. */
const MOST_INGREDIENTS = 1024;

/** What a material lies on, as far as its fields depend on that. */
export interface Ground {
  /** The place of a solid's part within its object. */
  readonly transform?: Transform;
  readonly variables?: Variables;
  /** Its texture coordinates, unless they are a mesh's. */
  uvAt?(position: Vector): Value;
  /** What `own` stands for. Only a mesh from a file has it. */
  readonly own?: Own;
  /** May replace the seed and each colour of a built-in material. */
  expose?(name: string, value: Value): Value;
}

/** Where one mapping is read. */
interface Within {
  readonly cutting: Cutting;
  readonly namespace: Namespace;
  /** The included file that it is in. */
  readonly home?: string;
}

function checkKeys(data: MaterialData, path: Path): void {
  const { preset, mix: pair, mask } = data;
  const refuse = (key: string, reason: string): never => {
    throw new InputError(reason, { path: [...path, key], isKey: true });
  };
  const adjustment = ADJUSTMENTS.find((key) => data[key] !== undefined);
  if (adjustment && preset === undefined)
    refuse(
      adjustment,
      `"${adjustment}" adjusts a built-in material. Name one with "preset"${adjustment === 'scale' ? ', or move this key to the object' : ''}.`,
    );
  if (preset !== undefined && pair)
    refuse('mix', 'a material has a "preset" or a "mix", and not both. Put the preset inside the mix.');
  if (!pair !== (mask === undefined))
    refuse(
      pair ? 'mix' : 'mask',
      '"mix" lists two materials, and "mask" says how much there is of the second. Give both.',
    );
  if (adjustment && isOwn(preset ?? ''))
    refuse(adjustment, `"${adjustment}" adjusts a built-in material, and not a model's own. Leave it out.`);
  if (preset !== undefined && data.unit !== undefined)
    refuse('unit', 'a built-in material states its own "unit". Use "scale" to change its size.');
}

/** Reads materials for one ground. Equal ones are read once. */
export class MaterialReader {
  private readonly written = new Map<string, WrittenMaterial>();
  private readonly named = new Map<string, Stated>();
  private readonly readers = new Map<string, { space: MaterialSpace; reader: Reader }>();
  private readonly fromFiles = new WeakSet<Stated>();
  /** The names being read, outermost first. */
  private readonly pending: string[] = [];

  /** `namespaces` has those of the built-in materials that the scene has used, which share their noises. */
  constructor(
    private readonly scope: Scope,
    private readonly context: ShadingContext,
    private readonly ground: Ground = {},
    private readonly namespaces: Map<string, Namespace> = new Map(),
  ) {}

  on(ground: Ground): MaterialReader {
    return new MaterialReader(this.scope, this.context, ground, this.namespaces);
  }

  /** Reads all that the scene names, so that its faults are found even if nothing uses it. */
  readDefinitions(sizing: Sizing): WrittenMaterial[] {
    const { definitions } = this.scope.own;
    const { reader } = this.readerFor({ cutting: { moves: [], sizing }, namespace: this.scope.own });
    for (const [name, { rivals }] of definitions.let) if (!rivals) reader.touch(name);
    const blank = this.on({ own: { unit: 1 } });
    return [...definitions.materials].map(([name, { path }]) =>
      (mentionsOwn(name, definitions.materials) ? blank : this).read(name, path, sizing),
    );
  }

  read(reference: MaterialReference, path: Path, sizing: Sizing): WrittenMaterial {
    const key = JSON.stringify([reference, sizing]);
    const known = this.written.get(key);
    if (known) return known;
    this.named.clear();
    const own = typeof reference === 'string' ? this.scope.own.definitions.materials.get(reference)?.path : undefined;
    const stated = this.stated(reference, path, { cutting: { moves: [], sizing }, namespace: this.scope.own });
    const material = {
      ...withoutIdleDirections(withDefaults(stated)),
      context: this.context,
      isOwn: this.fromFiles.has(stated),
    };
    checkSize(allFieldsOf(material), own ?? path);
    const written = { material, path: own ?? path };
    this.written.set(key, written);
    return written;
  }

  private readerFor({ cutting, namespace, home }: Within): { space: MaterialSpace; reader: Reader } {
    const { scope, context } = this;
    const key = namespace === scope.own ? `${home} ${keyOfCutting(cutting)}` : undefined;
    const known = key && this.readers.get(key);
    if (known) return known;
    const { transform = UNMOVED, variables, uvAt } = this.ground;
    const { space, piece } = cutFor(context, transform, cutting);
    const place = {
      site: space.site,
      space,
      variables: {
        uv: () =>
          uvAt?.(localPosition(transform, space.inObjectSpace)) ?? coordinatesOf(context.chart, space.inObjectSpace),
        piece: () => [piece.number],
        piece_center: () => piece.center.parts,
        piece_size: () => piece.size.parts,
        tiled: () => truth(false),
        true_size: () => truth(cutting.sizing === 'true'),
        ...variables,
      },
    };
    const made = { space, reader: scope.readerIn(place, namespace, home) };
    if (key) this.readers.set(key, made);
    return made;
  }

  private stated(reference: MaterialReference, path: Path, outer: Within, settings: Settings = new Map()): Stated {
    if (typeof reference === 'string') return this.byName(reference, path, outer);
    checkKeys(reference, path);
    const { preset, mix: pair, mask, unit } = reference;
    const variables = { ...copyVariables(this.context.index), ...this.ground.variables };
    const cutting = placed(outer.cutting, reference, path, () =>
      this.scope.readerOfNumbers(variables, outer.namespace, outer.home),
    );
    const within = { ...outer, cutting };
    const { space, reader } = this.readerFor({ ...within, cutting: { ...cutting, unit } });
    const keysOf = (data: MaterialData, usual?: Stated): Stated =>
      space.inObject({ ...usual, ...statedIn(data, path, reader) });
    if (preset !== undefined && isOwn(preset)) {
      const [files, changes] = [this.fromFile([...path, 'preset']), keysOf(reference)];
      return Object.keys(changes).length > 0 ? { ...files, ...changes } : files;
    }
    if (preset !== undefined) {
      const [name, file] = this.libraryFile(preset, path);
      const all = new Map([...settingsFor(file, reference, path, reader), ...settings]);
      return { ...this.fromLibrary(name, file, all, path, cutting), ...keysOf({ ...reference, color: undefined }) };
    }
    if (!pair) {
      const { tangent, fibreDirection } = withDefaults({});
      return keysOf(reference, { tangent, fibreDirection });
    }
    const own = keysOf(reference);
    const [first, second] = pair.map((each, i) => withDefaults(this.stated(each, [...path, 'mix', i], within)));
    return { ...mixed(first, second, reader.scalar(mask as Formula, [...path, 'mask']).clamp()), ...own };
  }

  private fromFile(path: Path): Stated {
    const { own } = this.ground;
    if (!own)
      throw new InputError('only a mesh from a file has a material of its own. Name another material.', { path });
    const stated = at(path, () => ownFields(own, this.context));
    this.fromFiles.add(stated);
    return stated;
  }

  private byName(typed: string, path: Path, { cutting }: Within): Stated {
    const { materials } = this.scope.own.definitions;
    const name = matchName(typed, materials);
    const entry = name === undefined ? undefined : materials.get(name);
    if (name === undefined || !entry) {
      if (isOwn(typed)) return this.fromFile(path);
      if (matchName(typed, this.scope.library()) !== undefined)
        return this.fromLibrary(...this.libraryFile(typed, path), new Map(), path, cutting);
      throw unknownName('material', typed, [...materials.keys(), ...this.scope.library().keys()], { path });
    }
    if (this.pending.includes(name)) {
      const advice = this.scope.library().has(name) ? ` For the built-in material, write { preset: ${name} }.` : '';
      throw new InputError(cycleError(this.pending, name) + advice, { path });
    }
    if (this.pending.length > LIMITS.nesting)
      throw new InputError(`materials name each other past the limit of ${LIMITS.nesting} deep.`, { path });
    const key = `${name} ${keyOfCutting(cutting)}`;
    if (!this.named.has(key)) {
      if (this.named.size > MOST_INGREDIENTS)
        throw new InputError(`this mixes more than the limit of ${MOST_INGREDIENTS} materials. Simplify it.`, { path });
      this.pending.push(name);
      this.named.set(
        key,
        this.stated(entry.material, entry.path, { cutting, namespace: this.scope.own, home: entry.home }),
      );
      this.pending.pop();
    }
    return this.named.get(key) as Stated;
  }

  private libraryFile(typed: string, path: Path): [name: string, file: LibraryFile] {
    const library = this.scope.library();
    const name = matchName(typed, library);
    if (name === undefined)
      throw unknownName('built-in material', typed, library.keys(), { path: [...path, 'preset'] });
    return [name, library.get(name)?.() as LibraryFile];
  }

  private fromLibrary(name: string, file: LibraryFile, settings: Settings, path: Path, outer: Cutting): Stated {
    const { scope, namespaces } = this;
    const plain =
      namespaces.get(name) ?? scope.namespaceOf(definitionsIn(file.sections, scope.origins.rootOf(file.document)));
    namespaces.set(name, plain);
    const names = new Map([...plain.definitions.let, ...settings]);
    const { expose } = this.ground;
    for (const key of expose && plain.definitions.let.size > 0 ? ['seed', ...file.colors] : []) {
      const { formula, value = scope.readerOfNumbers().value(formula, path) } = names.get(key) as Definition;
      names.set(key, { formula, path, value: expose?.(key, value) });
    }
    const definitions = { ...plain.definitions, let: names };
    const [{ material, path: inFile }] = definitions.materials.values();
    // The file's grain is only a default, and a `scale` that was asked for is not shrunk.
    const data = { ...(material as MaterialData), ...(outer.grain && { grain: undefined }) };
    const cutting: Cutting = outer.sizing === 'shrunk' && settings.has('scale') ? { ...outer, sizing: 'none' } : outer;
    return calling({ word: name, path }, () =>
      this.stated(data, inFile, { cutting, namespace: { ...plain, definitions } }, settings),
    );
  }
}
