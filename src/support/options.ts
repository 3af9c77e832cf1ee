import { nearestName, quote } from './names.js';

export const warnProcess = (message: string): void => process.emitWarning(message, 'SurfletWarning');

/**
 * Raises a process warning for each option that `caller` does not have. It does not throw, because programs that pass
 * one object to several functions have always worked. `hidden` names are accepted, but never suggested.
 */
export function warnOfUnknownOptions<Options extends object>(
  caller: string,
  options: Options,
  known: readonly (keyof Options & string)[],
  hidden: readonly (keyof Options & string)[] = [],
): void {
  const accepted = new Set<string>([...known, ...hidden]);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || accepted.has(name)) continue;
    const nearest = nearestName(name, known) as string;
    warnProcess(`${caller} has no option ${quote(name)}, so it is ignored. Did you mean ${quote(nearest)}?`);
  }
}
