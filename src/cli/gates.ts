import type { GateResult } from '../lab/quality/gates.js';
import { EXIT, type OutputFlags, printMessage } from './output.js';

/** Prints each gate's outcome, and sets the exit status if one failed. `about` names what was measured. */
export function reportGates(results: readonly GateResult[], { quiet }: OutputFlags, about = ''): void {
  for (const { require, measure, value, passed } of results) {
    const found = value === null ? 'cannot be measured here' : `is ${Number(value.toPrecision(4))}`;
    if (!passed || !quiet) printMessage(`${passed ? 'passed' : 'FAILED'}: ${about}${require}: ${measure} ${found}.`);
    if (!passed) process.exitCode = Math.max(Number(process.exitCode ?? 0), EXIT.failed);
  }
}
