import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Everything in a folder, hidden or not: the content of each file, and `true` for a folder or a link. */
export const snapshotOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true }).map((name) => {
      const path = join(folder, name);
      return [name.replaceAll('\\', '/'), !lstatSync(path).isFile() || readFileSync(path, 'latin1')];
    }),
  );
