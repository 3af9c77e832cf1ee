/** The functions that a shader's fields call, such as its noises. Each is printed once for each set of outputs in use. */
import { capitalized } from '../../../support/names.js';
import type { Field } from '../../algebra.js';
import { bodyOf } from '../../derivative.js';
import { FieldFunction, type Output } from '../../function.js';
import { Names } from '../names.js';
import { Body, type PrintCall } from './body.js';
import { definition } from './expression.js';
import type { Tables } from './tables.js';

const GROUP_NAMES = ['p', 'n'];

export class Functions {
  /** In an order in which each comes after those that it calls. */
  readonly definitions: string[] = [];
  private readonly names = new Names();
  private readonly known = new Map<string, string>();
  private readonly twins = new Map<FieldFunction, FieldFunction>();

  /** `hints` are given to each function as it is defined again for the shader. */
  constructor(
    private readonly prefix: string,
    private readonly tables: Tables,
    private readonly hints: object,
  ) {}

  readonly printCall: PrintCall = ({ variant, needed, values, outputs }, textOf, declare) => {
    const { vectorOf, passed } = this.tables.dialect;
    const callee = outputs[0].operands[0].detail as FieldFunction;
    const paths = outputs.map((output) => output.detail as Output);
    const name = this.known.get(variant.key) ?? this.define(this.twinOf(callee), paths);
    this.known.set(variant.key, name);
    const declarations = outputs.map(declare);
    const texts = values.map(textOf);
    const groups = callee.groupSizes.map((length) => `${vectorOf(length)}(${texts.splice(0, length).join(', ')})`);
    const call = `${name}(${[...groups, ...outputs.map(textOf).map(passed)].join(', ')});`;
    return [...declarations, needed.constant ? call : `if (${textOf(needed)}) { ${call} }`];
  };

  private twinOf(callee: FieldFunction): FieldFunction {
    const { name, groupSizes, define, limits } = callee;
    if (!this.twins.has(callee))
      this.twins.set(callee, new FieldFunction(name, groupSizes, (own) => define(own, this.hints), limits));
    return this.twins.get(callee) as FieldFunction;
  }

  private define(callee: FieldFunction, outputs: readonly Output[]): string {
    const opened = callee.open();
    const { groups } = opened;
    const parameters = new Map(
      groups.flatMap((group, i) =>
        group.map((part, axis): [Field, string] => [
          part,
          group.length > 1 ? `${GROUP_NAMES[i]}.${'xyzw'[axis]}` : GROUP_NAMES[i],
        ]),
      ),
    );
    const results = outputs.map((output) => bodyOf(opened, output));
    const body = new Body(parameters, results, this.tables, this.printCall);
    const words = [
      ...callee.name.split(/[^a-z]+/i),
      ...(outputs.some(({ path }) => path.length > 0) ? ['sloped'] : []),
    ];
    const name = this.names.claim(this.prefix + words.map(capitalized).join(''));
    const outNames = outputs.map(({ path }) => `out_${path.length > 0 ? `by_${path.join('_')}` : 'value'}`);
    const { signature, vectorOf, assigned } = this.tables.dialect;
    const heading = signature(undefined, name, [
      ...groups.map(({ length }, i) => ({ type: vectorOf(length), name: GROUP_NAMES[i] })),
      ...outNames.map((each) => ({ type: vectorOf(1), name: each, isOut: true })),
    ]);
    const assignments = results.map((result, i) => `${assigned(outNames[i])} = ${body.expressionFor(result).text};`);
    this.definitions.push(definition(heading, [...body.lines, ...assignments]));
    return name;
  }
}
