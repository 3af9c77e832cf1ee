/** Calls from SIMD code to JavaScript, one lane at a time. A module that makes none imports no function. */
import type { HostCall } from '../../host.js';
import { EACH_LANE } from '../../kernel/lanes.js';
import type { ModuleCode } from './assemble.js';

/** Until `withImports` has run, import i is called as function −1 − i. */
export const hostCallText = (index: number, operands: readonly string[]): string =>
  EACH_LANE.reduce((vector, lane) => {
    const values = operands.map((operand) => `${operand} f32x4.extract_lane ${lane}`);
    return `${vector} ${values.join(' ')} call ${-1 - index} f32x4.replace_lane ${lane}`;
  }, operands[0]);

/** Imports take the first function indices and the first types, so all the others move up. */
export function withImports(code: ModuleCode, hosts: readonly HostCall[]): ModuleCode {
  if (hosts.length === 0) return code;
  const moved = (index: number): number => (index < 0 ? -1 - index : index + hosts.length);
  return {
    ...code,
    hosts,
    imports: hosts.map(({ key }) => key),
    types: [
      ...hosts.map(({ arity }) => ({ parameters: Array(arity).fill('f32'), results: ['f32' as const] })),
      ...code.types,
    ],
    functions: code.functions.map(({ words, type, ...rest }) => ({
      ...rest,
      type: moved(type),
      words: words.map((word, i) => (['call', 'type'].includes(words[i - 1]) ? `${moved(Number(word))}` : word)),
    })),
    exports: code.exports.map(([name, index]) => [name, moved(index)]),
    table: code.table.map(moved),
  };
}
