/** Imports a user's module, and turns whatever its code does wrong into an input error. */
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { NoiseFunction } from '../../../noise/families/foreign.js';
import { InputError } from '../../../support/input-error.js';
import { notFinite, placeOf } from '../subject.js';
import type { Setup } from './messages.js';

const EXAMPLE = 'export default (x, y, z, nx, ny, nz) => 0';

/** The first line of what was thrown, and the line of the module that it came from if its stack says. */
export function faultIn(file: string, doing: string, thrown: unknown): InputError {
  const { message = thrown, stack = '' } = Object(thrown);
  const [, afterName] = `${stack}`.split(`${basename(file)}:`);
  const line = Number.parseInt(afterName, 10) || undefined;
  const cause = String(message).split('\n')[0].replace(/\.$/, '');
  return new InputError(`the module failed ${doing}: ${cause}. Mend it, or leave it out.`, { file, line });
}

export async function loadModule({ file, calls }: Setup): Promise<NoiseFunction> {
  calls[0]++;
  const { default: exported } = await import(pathToFileURL(file).href)
    .catch((error: unknown) => {
      throw faultIn(file, 'as it loaded', error);
    })
    .finally(() => calls[0]++);
  // CommonJS that was compiled from an ES module has its default export one level down.
  const noise: NoiseFunction = typeof exported === 'function' ? exported : exported?.default;
  if (typeof noise !== 'function')
    throw new InputError(`the module's default export must be a function, as in "${EXAMPLE}".`, { file });
  return (x, y, z, nx, ny, nz) => {
    let value: number;
    calls[0]++;
    try {
      value = noise(x, y, z, nx, ny, nz);
    } catch (error) {
      throw faultIn(file, `at ${placeOf(x, y, z, nx, ny, nz)}`, error);
    } finally {
      calls[0]++;
    }
    if (Number.isFinite(value)) return value;
    throw notFinite(value, placeOf(x, y, z, nx, ny, nz), { file });
  };
}
