/** Joins a scene's definitions with those of the files that it includes. */
import { posix } from 'node:path';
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
import { type Definitions, definitionsIn, type Sections } from './definitions.js';
import type { Origins } from './origins.js';

interface Included {
  readonly name: string;
  readonly path: Path;
  readonly definitions: Definitions;
}

/** A file's own definitions win. Two files that it includes must agree, because neither has a better claim. */
function joined(own: Definitions, included: readonly Included[]): Definitions {
  const join = <Section extends keyof Definitions>(section: Section): Definitions[Section] => {
    const all = new Map<string, object>();
    const sources = new Map<string, string>();
    const contentOf = (entry: object): string => JSON.stringify({ ...entry, path: undefined, chain: undefined });
    for (const { name: file, path, definitions } of included) {
      for (const [name, entry] of definitions[section]) {
        const earlier = all.get(name);
        if (earlier && earlier !== entry && !own[section].has(name) && contentOf(earlier) !== contentOf(entry)) {
          const both = `${quote(sources.get(name) as string)} and ${quote(file)} both define ${quote(name)} under "${section}"`;
          throw new InputError(`${both}. Rename one, or define it here to settle it.`, { path });
        }
        all.set(name, entry);
        sources.set(name, file);
      }
    }
    return new Map([...all, ...own[section]]) as unknown as Definitions[Section];
  };
  return { let: join('let'), functions: join('functions'), noises: join('noises'), materials: join('materials') };
}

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
  const read = new Map<string, Definitions>();
  let count = 0;

  function include(chain: Names, path: Path): Definitions {
    const trail = chain.map((_, i) => pathOf(chain.slice(0, i + 1)));
    const own = trail[trail.length - 1];
    if (trail.indexOf(own) < trail.length - 1)
      throw new InputError(
        `the files include each other, in the cycle ${trail.slice(trail.indexOf(own)).join(' → ')}. Break the cycle.`,
        { path },
      );
    const known = read.get(own);
    if (known) return known;
    if (++count > LIMITS.includes)
      throw new InputError(`this is past the limit of ${LIMITS.includes} included files.`, { path });
    const file = files.placeOf(own);
    const bytes = readIncluded(files, chain, path);
    const text = reblame(
      (blame) => ({ ...blame, file }),
      () => decodeText(bytes),
    );
    const document = new Document(file, text);
    const definitions = gather(sectionsOf(document), origins.rootOf(document), chain);
    read.set(own, definitions);
    return definitions;
  }

  function gather(data: Sections, root: Path, chain: Names): Definitions {
    const included = (data.include ?? []).map((name, i) => {
      const path = [...root, 'include', i];
      return { name, path, definitions: include([...chain, name], path) };
    });
    return joined(definitionsIn(data, root, chain), included);
  }

  const definitions = gather(scene, [], []);
  checkForCycles(definitions.functions);
  return definitions;
}
