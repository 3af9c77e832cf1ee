/** Orders a graph into steps that a back end can print one after another. */
import { lazy } from '../../support/lazy.js';
import type { Field } from '../algebra.js';
import type { Compound } from '../compound.js';
import { bodyOf } from '../derivative.js';
import type { FieldFunction, Output } from '../function.js';
import { type Node, reachable, walk } from '../graph.js';
import type { Block } from '../sum.js';

/** A field function, cut down to the outputs that one call uses. */
export interface Variant {
  readonly name: string;
  readonly key: string;
  readonly parameters: readonly Field[];
  readonly results: readonly Field[];
}

export type Step =
  | { kind: 'compute'; node: Node }
  | { kind: 'call'; variant: Variant; needed: Node; values: readonly Node[]; outputs: readonly Node[] }
  /** A guarded block that is not worth its branch. */
  | { kind: 'run'; sums: readonly Node[]; steps: readonly Step[] }
  | { kind: 'block'; block: Block; hoisted: readonly Node[]; sums: readonly Node[]; steps: readonly Step[] };

/** Rewrites a node that a back end has no instruction for, or returns nothing to keep it. */
export type Lowering = (node: Node) => Node | undefined;

/** Most nodes just pass on an operand's list, so a new one is made only if need be. */
function unionOf(first: readonly Node[], second: readonly Node[] = first): readonly Node[] {
  return first.length === 0 || first === second ? second : [...new Set([...first, ...second])];
}

export class Schedule {
  private readonly available = new Set<Node>();
  private readonly scopes: Node[][] = [[]];
  private readonly lowered = new Map<Node, Node>();
  private readonly operands = new Map<Node, Node[]>();
  private readonly contents = new Map<Block, Set<Node>>();
  private readonly hoisted = new Map<Block, Node[]>();
  /** How many guarded blocks need each node. */
  private readonly guardCounts = new Map<Node, number>();
  /** The outputs in use of each call, and the sums in use of each block. */
  private readonly members = new Map<Node | Block, Node[]>();

  /**
   * `roots` are all the nodes that will be required, so that work they share can be done in one pass. With
   * `isScattered`, a guarded block that is often needed always runs.
   */
  constructor(
    roots: readonly Node[],
    private readonly lowering: Lowering = () => undefined,
    private readonly isScattered = false,
  ) {
    for (const node of this.under(roots)) {
      if (node.operation !== 'output' && node.operation !== 'sum') continue;
      const group = node.operation === 'sum' ? (node.detail as Block) : node.operands[0];
      this.members.set(group, [...(this.members.get(group) ?? []), node]);
    }
    for (const group of this.members.keys()) {
      if (!('kind' in group) || group.kind !== 'guard') continue;
      for (const node of this.guardedBy(group)) this.guardCounts.set(node, (this.guardCounts.get(node) ?? 0) + 1);
    }
  }

  /** The node that really holds `node`'s value. */
  resolve(node: Node): Node {
    let resolved = this.lowered.get(node);
    if (!resolved) {
      let simpler: Node | undefined;
      if (node.operation === 'detach') simpler = node.operands[0];
      else if (node.operation === 'compound') simpler = (node.detail as Compound).expand(node.operands as Field[]);
      else simpler = this.lowering(node);
      resolved = simpler ? this.resolve(simpler) : node;
      this.lowered.set(node, resolved);
    }
    return resolved;
  }

  /** Records that the code so far has given `nodes` their values. */
  provide(nodes: readonly Node[]): void {
    for (const node of nodes) {
      if (this.available.has(node)) continue;
      this.available.add(node);
      this.scopes[this.scopes.length - 1].push(node);
    }
  }

  /** Runs `body` for a branch or loop, whose values are gone once it ends. */
  scoped<T>(body: () => T): T {
    this.scopes.push([]);
    const result = body();
    for (const node of this.scopes.pop() ?? []) this.available.delete(node);
    return result;
  }

  /** The values already computed that `nodes` would be computed from. */
  readyUnder(nodes: readonly Node[]): Node[] {
    const roots = nodes.map((node) => this.resolve(node));
    return [...reachable(roots, (node) => (this.isReady(node) ? [] : this.operandsOf(node)))].filter((node) =>
      this.available.has(node),
    );
  }

  /** The steps still needed to compute `nodes`. */
  require(nodes: readonly Node[]): Step[] {
    const steps: Step[] = [];
    walk(
      nodes.map((node) => this.resolve(node)),
      (node) => this.isReady(node),
      (node) => steps.push(this.stepFor(node)),
      (node) => this.prerequisites(node),
    );
    return steps;
  }

  private operandsOf(node: Node): Node[] {
    let operands = this.operands.get(node);
    if (!operands) {
      operands = node.operands.map((operand) => this.resolve(operand));
      this.operands.set(node, operands);
    }
    return operands;
  }

  /** Every node that `roots` depend on, after lowering. */
  private under(roots: readonly Node[]): Set<Node> {
    return reachable(
      roots.map((node) => this.resolve(node)),
      (node) => this.operandsOf(node),
    );
  }

  private isReady(node: Node): boolean {
    return node.operation === 'constant' || this.available.has(node);
  }

  private termsOf(block: Block): Node[] {
    const terms = (this.members.get(block) ?? []).map((member) => member.operands[0]);
    return block.kind === 'loop' && block.score ? [...terms, block.score] : terms;
  }

  private contentsOf(block: Block): Set<Node> {
    if (!this.contents.has(block)) this.contents.set(block, this.under(this.termsOf(block)));
    return this.contents.get(block) as Set<Node>;
  }

  /** A guarded block's contents, without those of any other guarded block whose sum it reads. */
  private guardedBy(block: Block): Set<Node> {
    const isGuarded = ({ operation, detail }: Node): boolean =>
      operation === 'sum' && (detail as Block).kind === 'guard';
    return reachable(
      this.termsOf(block).map((node) => this.resolve(node)),
      (node) => this.operandsOf(node).slice(Number(isGuarded(node))),
    );
  }

  private isShared(node: Node): boolean {
    return (this.guardCounts.get(node) ?? 0) > 1;
  }

  private alwaysRuns(block: Block): boolean {
    return this.isScattered && block.kind === 'guard' && block.isOftenNeeded;
  }

  private prerequisites(node: Node): readonly Node[] {
    if (node.operation === 'output') return this.operandsOf(node.operands[0]);
    if (node.operation !== 'sum') return this.operandsOf(node);
    const block = node.detail as Block;
    const starts = (this.members.get(block) ?? []).map((member) => this.resolve(member.operands[1]));
    const test = block.kind === 'guard' && !this.alwaysRuns(block) ? [this.resolve(block.isZero)] : [];
    return [...starts, ...test, ...this.hoistedFrom(block)];
  }

  /** The parts of a block's terms that are computed before it, so that they are computed once. */
  private hoistedFrom(block: Block): Node[] {
    const nodes = this.hoisted.get(block) ?? [
      ...new Set(block.kind === 'loop' ? this.invariantsOf(block) : this.sharedBy(block)),
    ];
    this.hoisted.set(block, nodes);
    return nodes;
  }

  /** The nodes that a guarded block has in common with other guarded blocks. */
  private sharedBy(block: Block): Node[] {
    const contents = this.guardedBy(block);
    const inLoops = this.openIndicesIn(contents);
    return [...contents]
      .filter((node) => !this.isShared(node))
      .flatMap((node) => this.operandsOf(node).filter((operand) => this.isShared(operand) && !inLoops.has(operand)));
  }

  /** A loop's invariants: the nodes that depend on no loop index that is still unset. */
  private invariantsOf(block: Block): Node[] {
    const inLoops = this.openIndicesIn(this.contentsOf(block));
    return [...inLoops.keys()].flatMap((node) => this.operandsOf(node).filter((operand) => !inLoops.has(operand)));
  }

  /** Those of `nodes` that depend on loop indices that are still unset, with those indices. */
  private openIndicesIn(nodes: ReadonlySet<Node>): Map<Node, readonly Node[]> {
    const openIndices = new Map<Node, readonly Node[]>();
    for (const node of nodes) {
      let open: readonly Node[] = node.operation === 'index' && !this.available.has(node) ? [node] : [];
      for (const operand of this.operandsOf(node)) open = unionOf(open, openIndices.get(operand));
      if (node.operation === 'sum') open = open.filter((index) => index !== node.operands[2]);
      if (open.length > 0) openIndices.set(node, open);
    }
    return openIndices;
  }

  private stepFor(node: Node): Step {
    if (node.operation === 'input' || node.operation === 'index')
      throw new Error(
        'A field uses an input that has no value here. Give it one with `bind`, in this block or one around it.',
      );
    if (node.operation === 'output') return this.callStep(node.operands[0]);
    if (node.operation === 'sum') return this.blockStep(node.detail as Block);
    this.provide([node]);
    return { kind: 'compute', node };
  }

  private callStep(call: Node): Step {
    const target = call.detail as FieldFunction;
    const keyOf = (output: Node): string => (output.detail as Output).key;
    const outputs = (this.members.get(call) ?? []).toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
    const hasDerivatives = outputs.some((output) => (output.detail as Output).path.length > 0);
    const definition = lazy(() => target.open());
    const variant: Variant = {
      name: hasDerivatives ? `${target.name}WithDerivatives` : target.name,
      key: `${target.key} ${outputs.map(keyOf).join(';')}`,
      get parameters() {
        return definition().parameters;
      },
      get results() {
        return outputs.map((output) => bodyOf(definition(), output.detail as Output));
      },
    };
    this.provide(outputs);
    return { kind: 'call', variant, needed: call.operands[0], values: call.operands.slice(1), outputs };
  }

  private blockStep(block: Block): Step {
    const steps = this.scoped(() => {
      if (block.kind === 'loop') this.provide([block.index]);
      return this.require(this.termsOf(block));
    });
    const sums = this.members.get(block) ?? [];
    this.provide(sums);
    if (this.alwaysRuns(block)) return { kind: 'run', sums, steps };
    return { kind: 'block', block, hoisted: this.hoistedFrom(block), sums, steps };
  }
}
