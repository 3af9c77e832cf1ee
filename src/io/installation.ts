/**
 * The package's own files: its version, its scenes, and the code that threads load. A bundler moves our code away from
 * them, so the entry imports this first, and a bundled program is told the remedy before anything else can fail.
 */
import { existsSync, readFileSync } from 'node:fs';

const BUNDLED =
  'Surflet cannot run from inside a bundle, because its threads and codecs load from its own files. Mark "surflet" as ' +
  'external: with esbuild, pass --external:surflet or --packages=external. Only "surflet/noise" can be bundled.';

function readPackage(): { readonly version: string; readonly description: string } {
  try {
    return JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  } catch (cause) {
    throw new Error(BUNDLED, { cause });
  }
}

export const RELEASE: ReturnType<typeof readPackage> = readPackage();

/** `path` is from the package's root. A bundle may lie two folders below some other package, which is caught here. */
export function installedFile(path: string): URL {
  const file = new URL(`../../${path}`, import.meta.url);
  if (!existsSync(file)) throw new Error(BUNDLED);
  return file;
}
