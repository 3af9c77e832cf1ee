/** A YAML or JSON file, kept with its syntax tree so that any fault in its data can be given a line. */
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  type Document as Yaml,
} from 'yaml';
import { type Blame, InputError, reblame } from '../../support/input-error.js';
import { fold } from '../../support/names.js';
import { NOT_UTF8, readText } from './text.js';
import { findYamlTrap } from './yaml-traps.js';

/** This limit is far above any honest use of anchors, and low enough to stop aliases that expand exponentially. */
const MAXIMUM_ALIAS_USES = 1_000_000;
const MAXIMUM_BRACKET_DEPTH = 64;

/** Blanks out the comments that editors allow in JSON, keeping every position. */
const withoutJsonComments = (text: string): string =>
  text.replace(/"(?:[^"\\\n]|\\.)*"?|\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/g, (token) =>
    token[0] === '"' ? token : token.replace(/[^\n]/g, ' '),
  );

/** The offset at which lists and mappings first nest too deep, if they do. The parser would recurse through them. */
function tooDeepAt(text: string): number | undefined {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"[^"\n]*"|(?<!\S)#[^\n]*|[[\]{}]|(?:- +){2,}/g)) {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    if (depth > MAXIMUM_BRACKET_DEPTH || (token[0] === '-' && token.split('-').length > MAXIMUM_BRACKET_DEPTH))
      return index;
  }
  return undefined;
}

export class Document {
  readonly data: unknown;
  private readonly lines = new LineCounter();
  private readonly yaml: Yaml;
  private readonly text: string;

  constructor(
    readonly file: string,
    source: string,
    /** A generated text has no lines that a user could look at. */
    private readonly options: { readonly isGenerated?: boolean } = {},
  ) {
    if (source.includes('\0')) throw new InputError(`${NOT_UTF8} Give a YAML or JSON file, saved as UTF-8.`, { file });
    const text = /\.jsonc?$/i.test(file) || /^\s*(\{|\/[/*])/.test(source) ? withoutJsonComments(source) : source;
    this.text = text;
    const deep = tooDeepAt(text);
    if (deep !== undefined) {
      const line = text.slice(0, deep).split('\n').length;
      throw new InputError(`lists and mappings nest past the limit of ${MAXIMUM_BRACKET_DEPTH} levels.`, {
        file,
        line,
      });
    }
    // The parser's own check for repeated keys takes quadratic time, so `findYamlTrap` does it.
    this.yaml = parseDocument(text, {
      lineCounter: this.lines,
      merge: true,
      prettyErrors: false,
      uniqueKeys: false,
      logLevel: 'error',
    });
    const trap = findYamlTrap(this.yaml, text);
    if (trap) throw new InputError(trap.reason, this.placeOf(trap.offset));
    try {
      this.data = this.yaml.toJS({ maxAliasCount: MAXIMUM_ALIAS_USES });
    } catch (error) {
      throw new InputError(`the anchors and aliases cannot be expanded: ${(error as Error).message}.`, this.placeOf(0));
    }
  }

  static async read(file: string): Promise<Document> {
    return new Document(file, await readText(file));
  }

  /** Runs `action`, and gives its input errors the file, line and column of their path. */
  blame<T>(action: () => T): T {
    return reblame((blame) => this.locate(blame), action);
  }

  locate(blame: Blame): Blame {
    return { ...blame, ...this.placeOf(this.offsetOf(blame)) };
  }

  private placeOf(offset: number): Blame {
    if (this.options.isGenerated) return { file: this.file };
    const { line, col } = this.lines.linePos(offset);
    return { file: this.file, line: Math.max(1, line), column: col };
  }

  /** Follows `path` as far as the file has it, then looks for the offending word there. */
  private offsetOf({ path = [], word, isKey }: Blame): number {
    let node = this.yaml.contents;
    let keyStart: number | undefined;
    for (const step of path) {
      const parent = isAlias(node) ? node.resolve(this.yaml) : node;
      const named = (matches: (key: string) => boolean) =>
        isMap(parent) ? parent.items.find(({ key }) => isScalar(key) && matches(String(key.value))) : undefined;
      const pair = named((key) => key === step) ?? named((key) => fold(key) === fold(String(step)));
      const child = isSeq(parent) ? parent.items[step as number] : (pair?.value ?? pair?.key);
      if (!isNode(child)) break;
      node = child;
      keyStart = (pair?.key as Node | undefined)?.range?.[0];
    }
    const [start = 0, end = 0] = node?.range ?? [];
    if (isKey || !isScalar(node)) return keyStart ?? start;
    return start + (word ? indexOfWord(this.text.slice(start, end), word) : 0);
  }
}

function indexOfWord(text: string, word: string): number {
  const isLetter = (character = ''): boolean => /\w/.test(character);
  for (let index = text.indexOf(word); index >= 0; index = text.indexOf(word, index + 1)) {
    const runsOn =
      (isLetter(word[0]) && isLetter(text[index - 1])) ||
      (isLetter(word.at(-1)) && isLetter(text[index + word.length]));
    if (!runsOn) return index;
  }
  return 0;
}
