/** Advice must name an option as its reader gives it: as a flag on the command line, and as a key in a program. */

let isCommandLine = false;

/** The command line calls this once, as it starts. */
export function nameOptionsAsFlags(): void {
  isCommandLine = true;
}

/** For a thread, which must then give the same advice. */
export const namesOptionsAsFlags = (): boolean => isCommandLine;

export const optionName = (name: string): string => (isCommandLine ? `--${name}` : `the option "${name}"`);

/** An option with a value, as it is typed. `inProgram` is the value where a program writes it differently. */
export const optionWith = (name: string, value: string, inProgram = `'${value}'`): string =>
  isCommandLine ? `--${name} ${value}` : `{ ${name}: ${inProgram} }`;
