/**
 * Builds one thing, such as a procedure, for all the graphs that differ only in their constants. Each graph's constants
 * are still folded in float64, so shared code gives the floats that code of its own would have given.
 */

import type { Work } from '../support/work.js';
import { Field } from './algebra.js';
import { classOf, detailKey, intern, type Node, reachable } from './graph.js';
import { ConstantBuffer } from './kernel/constant-buffer.js';
import { type Constant, Family } from './parameter.js';

export interface Graph {
  readonly roots: readonly Field[];
  /** Anything else that the build depends on. Graphs share only if it is equal. */
  readonly variant?: string;
}

export interface Template<Code> {
  readonly code: Code;
  /** Constants whose value in each graph is wanted. */
  readonly figures?: readonly Field[];
}

/** One graph's part in a template. */
export interface Specialization<Code> {
  readonly code: Code;
  /** The contents of its constant buffer. */
  readonly constants: Float32Array;
  readonly figures: readonly number[];
}

/** Builds a family's template. `roots` are those of `graph`, with a parameter for each constant that differs. */
type Build<G, Code> = (roots: readonly Field[], graph: G, buffer: ConstantBuffer) => Template<Code>;

interface Member<G> {
  readonly index: number;
  readonly graph: G;
  /** Every float constant in it, in the order that `copyGraph` meets them. */
  readonly values: readonly number[];
}

/** A family holds a number for each member and each constant that its build makes, so this bounds its memory. */
const MOST_MEMBERS = 4096;

/** Makes something for each node under `roots`, operands first. A float constant is met afresh at each of its uses. */
function copyGraph<T>(
  roots: readonly Field[],
  ofConstant: (value: number) => T,
  ofNode: (node: Node, operands: T[]) => T,
): T[] {
  const copies = new Map<Node, T>();
  const isFloatConstant = (node: Node): boolean => node.isConstant && node.type === 'float';
  const copyOf = (node: Node): T =>
    isFloatConstant(node) ? ofConstant(node.constant as number) : (copies.get(node) as T);
  for (const node of reachable(roots)) {
    if (!isFloatConstant(node)) copies.set(node, ofNode(node, node.operands.map(copyOf)));
  }
  return roots.map(copyOf);
}

/** `shape` is equal for two graphs if they differ at most in `values`. */
function takeApart({ roots, variant }: Graph): { shape: string; values: number[] } {
  const lines: string[] = [];
  const values: number[] = [];
  const describe = ({ type, operation, detail, key }: Node, operands: readonly number[]): string =>
    operands.length === 0 ? key : `${type} ${operation} ${detailKey(detail)} ${operands}`;
  const places = copyGraph(
    roots,
    (value) => -values.push(value),
    (node, operands: number[]) => lines.push(describe(node, operands)),
  );
  return { shape: `${variant}\n${places}\n${lines.join('\n')}`, values };
}

function rootsFor<G extends Graph>(members: readonly Member<G>[], family: Family): readonly Field[] {
  const [{ graph, values }] = members;
  const constants = values.map((_, place) => family.constantFor((member) => members[member].values[place]));
  if (constants.every((constant) => typeof constant === 'number')) return graph.roots;
  let place = 0;
  return copyGraph<Node>(
    graph.roots,
    () => new Field('constant', [], constants[place++]),
    (node, operands) => (operands.length === 0 ? node : intern(classOf(node), node.operation, operands, node.detail)),
  ) as Field[];
}

function familiesAmong<G extends Graph>(graphs: readonly G[]): Member<G>[][] {
  const families: Member<G>[][] = [];
  const latest = new Map<string, Member<G>[]>();
  for (const [index, graph] of graphs.entries()) {
    const { shape, values } = takeApart(graph);
    let members = latest.get(shape);
    if (!members || members.length === MOST_MEMBERS) {
      members = [];
      families.push(members);
      latest.set(shape, members);
    }
    members.push({ index, graph, values });
  }
  return families;
}

/** Gives each of `graphs` its specialization, in order. A graph that is like no other keeps its constants in its code. */
export function* buildShared<G extends Graph, Code>(
  graphs: readonly G[],
  build: Build<G, Code>,
): Work<Specialization<Code>[]> {
  const specializations: Specialization<Code>[] = [];
  const waiting = familiesAmong(graphs);
  for (const members of waiting) {
    const family = new Family(members.length);
    const roots = rootsFor(members, family);
    const buffer = new ConstantBuffer(roots !== members[0].graph.roots);
    const { code, figures = [] } = build(roots, members[0].graph, buffer);
    for (const member of family.members) {
      specializations[members[member].index] = {
        code,
        constants: Float32Array.from(buffer.parameters, (parameter) => family.valueFor(parameter, member)),
        figures: figures.map(({ detail }) => family.valueFor(detail as Constant, member)),
      };
    }
    for (const splinter of family.splinters) waiting.push(splinter.map((member) => members[member]));
    family.close();
    yield;
  }
  return specializations;
}
