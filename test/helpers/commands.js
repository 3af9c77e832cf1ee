import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { times } from './numbers.js';
import { temporaryFolder } from './scenes.js';

export const BINARY = resolve('bin/surflet.js');

/** A folder that holds `files`, in which to run the command line. */
export function workspaceWith(files = {}) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const run = (...words) =>
    spawnSync(process.execPath, [BINARY, ...words], { cwd: folder, encoding: 'utf8', timeout: 60_000 });
  return { folder, run, read: (name) => readFileSync(join(folder, name)) };
}

/** The rows of a colour PFM from the top, each a list of [red, green, blue]. */
export function rowsOfPfm(file) {
  const [header, width, height] = /^PF\n(\d+) (\d+)\n-1.0\n/.exec(file.toString('latin1', 0, 40));
  const pixel = (i) => times(3, (channel) => file.readFloatLE(header.length + 4 * (3 * i + channel)));
  return times(Number(height), (y) => times(Number(width), (x) => pixel((height - 1 - y) * width + x)));
}
