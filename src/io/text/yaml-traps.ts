/** Finds the places where YAML reads a scene differently from what its author meant, and gives the remedy for each. */
import { type Document, isAlias, isMap, isScalar, type Node, visit, type YAMLError } from 'yaml';
import { bracketDepth } from '../../field/language/parse.js';
import { quote } from '../../support/names.js';
import { DECIMAL_COMMA } from '../../support/validate.js';

interface Trap {
  readonly offset: number;
  readonly reason: string;
}

const HEX_COLOR = /^[ \t]*(#[0-9a-f]{3,8})\b/i;

function lineAround(text: string, offset: number): string {
  const end = text.indexOf('\n', offset);
  return text.slice(text.lastIndexOf('\n', offset - 1) + 1, end < 0 ? undefined : end);
}

const splitExpression = (offset: number, start: string, mark: string): Trap => ({
  offset,
  reason: `YAML has split the expression that starts ${quote(start)} at a ${mark}. Quote the whole expression, as in "fbm(p, 5)".`,
});

const commentedColor = (offset: number, color: string): Trap => ({
  offset,
  reason: `YAML reads ${color} as a comment. Quote it, as "${color}", or as color("${color}") inside an expression.`,
});

function trapInScalar(node: Node, text: string, isInFlow: boolean): Trap | undefined {
  if (!isScalar(node) || !node.range) return undefined;
  const [start, end] = node.range;
  const source = text.slice(start, end);
  if (source.includes('\ufffd')) return { offset: start, reason: 'this is not valid UTF-8. Save the file as UTF-8.' };
  if (node.type !== 'PLAIN') return undefined;
  const after = text.slice(end, end + 80);
  const isMapValue = isInFlow && /:\s*$/.test(text.slice(Math.max(0, start - 8), start));
  const isCutShort = bracketDepth(source).last > 0;
  const color = HEX_COLOR.exec(after)?.[1];
  if (color && (source === '' || isCutShort)) return commentedColor(start, color);
  if (isInFlow && isCutShort && /^\s*[,[]/.test(after)) return splitExpression(start, source, 'comma');
  if (isMapValue && /^-?\d+$/.test(source) && /^,\d+\s*[,}]/.test(after))
    return { offset: start, reason: DECIMAL_COMMA };
  if (/^\s*:/.test(after) && source.includes('?')) return splitExpression(start, source, 'colon');
  return undefined;
}

function trapInNode(node: Node, text: string, isInFlow: boolean, anchors: Set<string>): Trap | undefined {
  const offset = node.range?.[0] ?? 0;
  if (isAlias(node)) {
    return anchors.has(node.source)
      ? undefined
      : { offset, reason: `no anchor &${node.source} comes before this alias. Define it first.` };
  }
  if (node.anchor) anchors.add(node.anchor);
  if (node.tag && !node.tag.startsWith('tag:yaml.org')) {
    return { offset, reason: 'YAML reads a leading "!" as a tag. Quote the whole expression.' };
  }
  return trapInScalar(node, text, isInFlow);
}

function repeatedKey(node: Node): Trap | undefined {
  const seen = new Set<string>();
  for (const { key } of isMap(node) ? node.items : []) {
    if (!isScalar(key) || key.source === '<<') continue;
    const name = String(key.value).trim();
    if (seen.has(name))
      return { offset: key.range?.[0] ?? 0, reason: `the key ${quote(name)} is given twice. Remove one.` };
    seen.add(name);
  }
  return undefined;
}

function explain({ code, message, pos: [offset] }: YAMLError, text: string): Trap {
  const line = lineAround(text, offset);
  if (code === 'TAB_AS_INDENT') return { offset, reason: 'YAML cannot be indented with tabs. Use spaces.' };
  if (code === 'MULTIPLE_DOCS')
    return { offset, reason: 'the file holds several YAML documents. Put each in a file of its own.' };
  if (/^[\s-]*\w+:\S/.test(line)) return { offset, reason: 'YAML needs a space after the colon of a key. Add one.' };
  const choice = /:\s+([^:#]*\?[^:]*):/.exec(line.slice(0, 2000));
  if (choice) return splitExpression(offset, choice[1].trim(), 'colon');
  const hint = /[(*]/.test(line)
    ? 'If this is an expression, quote all of it.'
    : 'Check the indentation, brackets and quotes here and just above.';
  return { offset, reason: `this is not valid YAML or JSON: ${message.split('\n')[0]}. ${hint}` };
}

/** The first thing wrong with a parsed document. A trap explains any syntax errors that follow it. */
export function findYamlTrap(document: Document, text: string): Trap | undefined {
  const [error] = document.errors;
  const lastOffset = error ? error.pos[0] + lineAround(text, error.pos[0]).length : Infinity;
  if (error?.code === 'RESOURCE_EXHAUSTION')
    return { offset: error.pos[0], reason: 'lists and mappings nest too deeply. Flatten them.' };
  const anchors = new Set<string>();
  let trap: Trap | undefined;
  // A repeated key is reported last, because the pieces of a split expression can repeat too.
  let repeat: Trap | undefined;
  visit(document, {
    Node(_, node, parents) {
      trap = trapInNode(
        node,
        text,
        parents.some((parent) => 'flow' in parent && parent.flow),
        anchors,
      );
      repeat ??= repeatedKey(node);
      return trap && visit.BREAK;
    },
  });
  if (trap && trap.offset <= lastOffset) return trap;
  return error ? explain(error, text) : repeat;
}
