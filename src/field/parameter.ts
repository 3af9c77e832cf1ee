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

/** Graphs of one shape, numbered from 0, while one template is built for them all. */
export class Family {
  /** The members that have agreed with member 0 on every branch so far. */
  members: readonly number[];
  /** The groups that have not. Each needs a template of its own. */
  readonly splinters: number[][] = [];
  private readonly columns = new Map<Parameter, Float64Array>();
  private readonly byFirstValue = new Map<number, Parameter[]>();
  private readonly results = new Map<string, unknown>();

  constructor(private readonly size: number) {
    this.members = Array.from({ length: size }, (_, member) => member);
  }

  valueFor(constant: Constant, member: number): number {
    if (typeof constant === 'number') return constant;
    const column = this.columns.get(constant);
    if (!column) throw new Error('A parameter was used after its template was finished.');
    return column[member];
  }

  /** A plain number if all members have the same value, and otherwise the one parameter that has these values. */
  constantFor(valueFor: (member: number) => number): Constant {
    const column = new Float64Array(this.size);
    for (const member of this.members) column[member] = valueFor(member);
    const matches = (constant: Constant): boolean =>
      this.members.every((member) => Object.is(this.valueFor(constant, member), column[member]));
    if (matches(column[0])) return column[0];
    const candidates = this.byFirstValue.get(column[0]) ?? [];
    const known = candidates.find(matches);
    if (known) return known;
    const parameter = new Parameter(this);
    this.columns.set(parameter, column);
    this.byFirstValue.set(column[0], [...candidates, parameter]);
    return parameter;
  }

  /** Gives the answer of member 0, and splits off the members whose answers differ. */
  agreeOn<T>(answerFor: (member: number) => T): T {
    const groups = new Map<T, number[]>();
    for (const member of this.members) {
      const answer = answerFor(member);
      const group = groups.get(answer);
      if (group) group.push(member);
      else groups.set(answer, [member]);
    }
    const [[answer, kept], ...others] = groups;
    this.members = kept;
    for (const [, group] of others) this.splinters.push(group);
    return answer;
  }

  /** Each result takes a pass over all members, so it is worked out only once for each `key`. */
  remember<T>(key: string, find: () => T): T {
    if (!this.results.has(key)) this.results.set(key, find());
    return this.results.get(key) as T;
  }

  /** Frees the values, which the template's nodes would otherwise keep alive. */
  close(): void {
    this.columns.clear();
    this.byFirstValue.clear();
    this.results.clear();
  }
}
