/** Joins a scene's definitions with those of the files that it includes. */

import { posix } from 'node:path';
import type { Housed } from '../../field/language/definition.js';
import { checkForCycles } from '../../field/language/user-functions.js';
import type { Files, Names } from '../../io/files.js';
import { Document } from '../../io/text/document.js';
import { decodeText, TEXT_LIMIT } from '../../io/text/text.js';
import { advising } from '../../support/advice.js';
import { InputError, type Path, reblame } from '../../support/input-error.js';
import { quote } from '../../support/names.js';
import { validate } from '../../support/validate.js';
import { sceneAdvice } from '../advice/words.js';
import { includedSchema, LIMITS } from '../schema.js';
import type { Tables } from './definitions.js';
import { type Definitions, definitionsIn, type Sections } from './definitions.js';
import type { Origins } from './origins.js';

interface Included {
  readonly name: string;
  readonly path: Path;
  readonly tables: Tables;
}

/** Set on a name that several included files define. Each of those keeps to its own. */
type Entry = Housed & { readonly isShared?: boolean };
type Entries = ReadonlyMap<string, Entry>;

const SECTIONS = ['let', 'functions', 'noises', 'materials'] as const;

const eachSection = (make: (section: keyof Tables) => Entries): Tables =>
  Object.fromEntries(SECTIONS.map((section) => [section, make(section)])) as unknown as Tables;

const contentOf = (entry: Entry): string =>
  JSON.stringify({ ...entry, path: undefined, chain: undefined, home: undefined, isShared: undefined });

/** A file's own definitions win. Of two files that it includes, neither has a better claim to a name. */
function joined(own: Tables, included: readonly Included[]): Tables {
  const disputed = new Set<string>();
  const join = (section: keyof Tables): Entries => {
    const all = new Map<string, Entry>();
    const sources = new Map<string, string>();
    for (const { name: file, path, tables } of included) {
      for (const [name, entry] of tables[section] as Entries) {
        const earlier = all.get(name);
        if (own[section].has(name) || (earlier && earlier.home === entry.home)) continue;
        const both = [sources.get(name) as string, file];
        // Equal words may mean different things if the names that they use differ.
        const mayDiffer = both.every((each) => disputed.has(each));
        const rivals = earlier && (mayDiffer || contentOf(earlier) !== contentOf(entry)) ? both : undefined;
        if (rivals && section === 'materials')
          throw new InputError(
            `${both.map(quote).join(' and ')} both define ${quote(name)} under "materials". Rename one, or define it here to settle it.`,
            { path },
          );
        for (const rival of rivals ?? []) disputed.add(rival);
        all.set(name, earlier ? { ...entry, isShared: true, rivals: earlier.rivals ?? rivals } : entry);
        sources.set(name, file);
      }
    }
    return new Map<string, Entry>([...all, ...own[section]]);
  };
  // The first pass only finds the files that disagree.
  eachSection(join);
  return eachSection(join);
}

/** The names of the file that includes one with these `own` names, as that one sees them. */
const seenFrom = (own: Tables, outer: Tables): Tables =>
  eachSection((section) => {
    const shared = [...own[section]].filter(([name]) => (outer[section] as Entries).get(name)?.isShared);
    return shared.length > 0 ? new Map<string, Entry>([...outer[section], ...shared]) : outer[section];
  });

/** Reads a document as a file of definitions. Any other part of a scene in it is checked, and not used. */
export const sectionsOf = (document: Document): Sections =>
  document.blame(() => advising(sceneAdvice(document.data), () => validate(includedSchema, document.data ?? {})));

/** A chain of names as one path from the scene's folder, which is the same on any machine. */
const pathOf = (chain: Names): string =>
  chain
    .map((name) => name.trim().replaceAll('\\', '/'))
    .reduce(
      (outer, name) => (/^(\/|\w:)/.test(name) ? posix.normalize(name) : posix.join(posix.dirname(outer), name)),
      '',
    );

function readIncluded(files: Files, chain: Names, path: Path): Buffer {
  try {
    return files.read(chain, { limit: TEXT_LIMIT });
  } catch (error) {
    throw new InputError(`${quote(chain[chain.length - 1])}: ${(error as InputError).reason}`, { path });
  }
}

export function gatherDefinitions(scene: Sections, files: Files, origins: Origins): Definitions {
  const read = new Map<string, { tables: Tables; includer: string }>();
  let count = 0;

  function include(chain: Names, path: Path): Tables {
    const trail = chain.map((_, i) => pathOf(chain.slice(0, i + 1)));
    const own = trail[trail.length - 1];
    if (trail.indexOf(own) < trail.length - 1)
      throw new InputError(
        `the files include each other, in the cycle ${trail.slice(trail.indexOf(own)).join(' → ')}. Break the cycle.`,
        { path },
      );
    const known = read.get(own);
    if (known) return known.tables;
    if (++count > LIMITS.includes)
      throw new InputError(`this is past the limit of ${LIMITS.includes} included files.`, { path });
    const file = files.placeOf(own);
    const bytes = readIncluded(files, chain, path);
    const text = reblame(
      (blame) => ({ ...blame, file }),
      () => decodeText(bytes),
    );
    const document = new Document(file, text);
    const tables = gather(sectionsOf(document), origins.rootOf(document), chain);
    read.set(own, { tables, includer: pathOf(chain.slice(0, -1)) });
    return tables;
  }

  function gather(data: Sections, root: Path, chain: Names): Tables {
    const included = (data.include ?? []).map((name, i) => {
      const path = [...root, 'include', i];
      return { name, path, tables: include([...chain, name], path) };
    });
    return joined(definitionsIn(data, root, chain, pathOf(chain) || undefined), included);
  }

  const definitions = gather(scene, [], []);
  const homes = new Map<string, Tables>();
  // A file is read to its end before the one that includes it.
  for (const [home, { tables, includer }] of [...read].reverse())
    homes.set(home, seenFrom(tables, homes.get(includer) ?? definitions));
  for (const functions of new Set([definitions, ...homes.values()].map(({ functions }) => functions)))
    checkForCycles(new Map([...functions].filter(([, { rivals }]) => !rivals)));
  return { ...definitions, homes };
}
