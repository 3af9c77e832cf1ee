/**
 * Constants that stand for a different number in each of several graphs. Arithmetic on them is done for every graph at
 * once. Code that branches on one is followed for the first graph, and the graphs that would have gone another way are
 * split off. So what is built is exactly what each remaining graph would have built alone. See `templates.ts`.
 */

let created = 0;

/** The detail of a constant node whose value differs between the members of a family. */
export class Parameter {
  readonly key: string = `$${created++}`;

  constructor(readonly family: Family) {}
}

/** The detail of any constant node. */
export type Constant = number | Parameter;

export type Fold = (first: number, second: number, third: number) => number;

/** Graphs of one shape, numbered from 0, while one template is built for them all. */
export class Family {
  /** The members that have agreed with member 0 on every branch so far. */
  members: readonly number[];
  /** The groups that have not. Each needs a template of its own. */
  readonly splinters: number[][] = [];
  private readonly columns = new Map<Parameter, Float64Array>();
  private readonly byFirstValue = new Map<number, Parameter[]>();

  constructor(private readonly size: number) {
    this.members = Array.from({ length: size }, (_, member) => member);
  }

  valueFor(constant: Constant, member: number): number {
    return typeof constant === 'number' ? constant : this.columnOf(constant)[member];
  }

  /** A plain number if all members have the same value, and otherwise the one parameter that has these values. */
  constantFor(valueFor: (member: number) => number): Constant {
    const column = new Float64Array(this.size);
    for (const member of this.members) column[member] = valueFor(member);
    return this.intern(column);
  }

  /** The result of `fold` for each member. */
  combine(fold: Fold, ...operands: [Constant, Constant, Constant]): Constant {
    const [first, second, third] = operands.map((operand) =>
      typeof operand === 'number' ? new Float64Array(this.size).fill(operand) : this.columnOf(operand),
    );
    const column = new Float64Array(this.size);
    for (const member of this.members) column[member] = fold(first[member], second[member], third[member]);
    return this.intern(column);
  }

  /** Gives the answer of member 0, and splits off the members whose answers differ. */
  agreeOn<T>(answerFor: (member: number) => T): T {
    const answer = answerFor(0);
    if (this.members.every((member) => answerFor(member) === answer)) return answer;
    const groups = new Map<T, number[]>();
    for (const member of this.members) {
      const own = answerFor(member);
      const group = groups.get(own);
      if (group) group.push(member);
      else groups.set(own, [member]);
    }
    const [kept, ...others] = groups.values();
    this.members = kept;
    for (const group of others) this.splinters.push(group);
    return answer;
  }

  /** Frees the values, which the template's nodes would otherwise keep alive. */
  close(): void {
    this.columns.clear();
    this.byFirstValue.clear();
  }

  private columnOf(parameter: Parameter): Float64Array {
    const column = this.columns.get(parameter);
    if (!column) throw new Error('A parameter was used after its template was finished.');
    return column;
  }

  private intern(column: Float64Array): Constant {
    const [first] = column;
    if (this.members.every((member) => Object.is(column[member], first))) return first;
    const candidates = this.byFirstValue.get(first) ?? [];
    for (const candidate of candidates) {
      const known = this.columnOf(candidate);
      if (this.members.every((member) => Object.is(column[member], known[member]))) return candidate;
    }
    const parameter = new Parameter(this);
    this.columns.set(parameter, column);
    this.byFirstValue.set(first, [...candidates, parameter]);
    return parameter;
  }
}
