/** Results go to standard output. Progress, warnings and errors go to standard error. */

import type { Faults } from '../run/schedule/framebuffer.js';
import { InputError, NON_FINITE_REMEDY } from '../support/input-error.js';
import { explainMemory } from '../support/memory.js';
import { counted } from '../support/names.js';
import { Interrupted, type Messages } from '../support/supervision.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

export interface OutputFlags {
  readonly quiet?: boolean;
  readonly json?: boolean;
}

/** An address of Redis can reach a message by being typed in the wrong place. One that holds no password is kept. */
export const withoutPasswords = (text: string): string =>
  text.replace(/(rediss?:\/\/?)(\S*)@/gi, (whole, scheme, login) =>
    /^[^:@]*:(PASSWORD)?$/.test(login) ? whole : `${scheme}…@`,
  );

/** The library's advice names options as a program gives them. */
const withFlags = (message: string): string =>
  message.replace(/the option "(\w+)"/g, '--$1').replace(/\{ set: \{ (\w+): (\w+) \} \}/g, '--set $1=$2');

/** Control characters in a user's file or file name must not drive the terminal. */
const printable = (text: string): string => withFlags(withoutPasswords(text)).replace(/(?![\n\t])\p{Cc}/gu, '\ufffd');

const reworded = (_: string, value: unknown): unknown => (typeof value === 'string' ? withFlags(value) : value);

export function printJson(value: unknown): void {
  process.stdout.write(`${withoutPasswords(JSON.stringify(value, reworded, 2))}\n`);
}

export function printResult(flags: OutputFlags, value: unknown, text: string): void {
  if (flags.json) printJson(value);
  else if (!flags.quiet) process.stdout.write(`${printable(text)}\n`);
}

export const CLEAR_LINE = '\r\x1b[K';
export const canRedraw = (stream: Pick<NodeJS.WriteStream, 'isTTY'>): boolean =>
  stream.isTTY && process.env.TERM !== 'dumb';

/** A message takes the place of any progress bar, which is then drawn again below it. */
export function printMessage(text: string): void {
  process.stderr.write(`${canRedraw(process.stderr) ? CLEAR_LINE : ''}${printable(text)}\n`);
}

export const messagesFor = ({ quiet }: OutputFlags): Messages => ({
  onNote(message) {
    if (!quiet) printMessage(`note: ${message}`);
  },
  onWarning: (message) => printMessage(`warning: ${message}`),
});

export const offerResume = (): void =>
  printMessage('Finished work is saved. Run the same command with --resume to go on.');

export function warnOfFaults(file: string, { nonFiniteSamples, unresolvedRays }: Faults): void {
  if (nonFiniteSamples > 0) {
    printMessage(
      `warning: ${file}: an expression was NaN or infinite at ${counted(nonFiniteSamples, 'sample')}, and those values were left out. ${NON_FINITE_REMEDY}`,
    );
  }
  if (unresolvedRays > 0) {
    const remedy = 'Tighten its bounds, or make its field less steep.';
    printMessage(
      `warning: ${file}: ${counted(unresolvedRays, 'ray')} ran out of steps on an implicit surface or in a volume, which may show holes. ${remedy}`,
    );
  }
}

/** Indented rows, with their columns lined up. */
export function tabulated(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) => `  ${row.map((entry, column) => entry.padEnd(widths[column])).join('  ')}`.trimEnd())
    .join('\n');
}

interface Failure {
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
}

/** An error as `--json` shows it. */
export function failureOf(cause: unknown): Failure {
  const error = explainMemory(cause);
  const message = error instanceof Error ? error.message : String(error);
  return error instanceof InputError ? { message, file: error.file, line: error.line } : { message };
}

/** Prints `error` with no stack trace, and sets the exit status for it. */
export function reportFailure(error: unknown, about = ''): Failure {
  const failure = failureOf(error);
  const status = error instanceof InputError ? EXIT.badInput : EXIT.failed;
  process.exitCode = Math.max(Number(process.exitCode ?? 0), error instanceof Interrupted ? EXIT.interrupted : status);
  printMessage(error instanceof Interrupted ? failure.message : `error: ${about}${failure.message}`);
  return failure;
}

export const describeSides = (sides: readonly number[], units: string): string =>
  `${sides.map((side) => Number(side.toPrecision(4))).join(' × ')} ${units}`;
