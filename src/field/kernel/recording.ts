/**
 * The blocks of statements that are being recorded, and the checks that keep a value inside the block that made it.
 * A value that is read from a variable or from memory would otherwise be read again, later, wherever it escaped to.
 */
import { type Node, walk } from '../graph.js';
import type { Statement } from './syntax.js';

type BlockKind = 'procedure' | 'branch' | 'loop';

/** A mistake in kernel code. It is thrown while the kernel is defined, so its stack leads to the faulty line. */
export class KernelError extends Error {
  override readonly name = 'KernelError';
}

class Block {
  readonly statements: Statement[] = [];
  readonly depth: number;
  readonly procedure: Block;
  /** For each node met in the procedure so far, the innermost block that it depends on. */
  readonly innermost: Map<Node, Block>;
  /** The inputs that `bind` has given a value in this block. */
  readonly bound = new Set<Node>();
  isOpen = true;

  constructor(
    readonly kind: BlockKind,
    readonly outer?: Block,
  ) {
    this.depth = outer ? outer.depth + 1 : 0;
    this.procedure = outer?.procedure ?? this;
    this.innermost = outer?.innermost ?? new Map();
  }

  /** Whether this block, or one around it, passes `test`. */
  isWithin(test: (block: Block) => boolean): boolean {
    return test(this) || (this.outer?.isWithin(test) ?? false);
  }
}

let recording: Block | undefined;
const homes = new WeakMap<Node, Block>();

function current(): Block {
  if (recording) return recording;
  throw new KernelError('A statement was made outside any procedure. Make it within the body given to `define`.');
}

const ESCAPES: Record<BlockKind, string> = {
  procedure: 'A value of one procedure is used in another. Pass it as an input of the signature.',
  branch:
    'A value that was read or made inside `when` is used outside it. Carry it out in a `variable`, or use `either`.',
  loop: 'A value that was read or made inside a loop is used after it. Carry it out in a `variable`.',
};

function checkOpen(home: Block, here: Block): void {
  if (home.procedure !== here.procedure) throw new KernelError(ESCAPES.procedure);
  if (!home.isOpen) throw new KernelError(ESCAPES[home.kind]);
}

/** Throws unless every one of `nodes` can be computed at this point of the procedure. */
export function checkInScope(nodes: readonly Node[]): void {
  const here = current();
  const { innermost } = here;
  const visit = (node: Node): void => {
    let deepest = homes.get(node) ?? here.procedure;
    checkOpen(deepest, here);
    for (const operand of node.operands) {
      const block = innermost.get(operand) as Block;
      checkOpen(block, here);
      if (block.depth > deepest.depth) deepest = block;
    }
    innermost.set(node, deepest);
  };
  walk(nodes, (node) => innermost.has(node), visit);
  for (const node of nodes) checkOpen(innermost.get(node) as Block, here);
}

/** Says that `nodes` have their values only within the present block. */
export function confine(nodes: readonly Node[]): void {
  const here = current();
  for (const node of nodes) homes.set(node, here);
}

/** Fields are computed once, so one that uses an input would keep its first value if the input were bound again. */
export function checkBoundOnce(inputs: readonly Node[]): void {
  const here = current();
  for (const input of inputs) {
    if (input.operation !== 'input') throw new KernelError('Only an input can be given a value by `bind`.');
    if (here.isWithin(({ bound }) => bound.has(input)))
      throw new KernelError('An input is bound twice. Put the field in a procedure, and call that twice.');
    here.bound.add(input);
  }
}

export function checkInLoop(): void {
  if (!current().isWithin(({ kind }) => kind === 'loop')) throw new KernelError('`exitUnless` is outside any loop.');
}

export function append(statement: Statement): void {
  current().statements.push(statement);
}

/** Runs `body`, and gives the statements that it made. */
export function record(kind: BlockKind, body: () => void): Statement[] {
  const outer = recording;
  const block = new Block(kind, kind === 'procedure' ? undefined : current());
  recording = block;
  try {
    body();
  } finally {
    block.isOpen = false;
    recording = outer;
  }
  if (kind === 'procedure') block.innermost.clear();
  return block.statements;
}
