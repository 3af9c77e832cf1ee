import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Analysis } from 'surflet';

type Word = string | number;

const SCRATCH = 'build/gallery/scratch';

/** Runs a command as a user would, and returns what it prints with `--json`. */
export function surflet<Result>(...words: Word[]): Result {
  const command = ['bin/surflet.js', ...words.map(String), '--json', '--quiet'];
  return JSON.parse(
    execFileSync(process.execPath, command, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
}

export function scratchFile(name: string): string {
  mkdirSync(SCRATCH, { recursive: true });
  return join(SCRATCH, name);
}

/** `--set` for each of `keys`, such as `falloff=cubic`. */
export const setting = (...keys: string[]): string[] => keys.flatMap((key) => ['--set', key]);

export function texture(...words: Word[]): Buffer {
  surflet('texture', ...words, '-o', scratchFile('texture.png'));
  return readFileSync(scratchFile('texture.png'));
}

export function spectrum(...words: Word[]): Analysis & { picture: Buffer } {
  const analysis = surflet<Analysis>('analyze', ...words, '--spectrum', scratchFile('spectrum.png'));
  return { ...analysis, picture: readFileSync(scratchFile('spectrum.png')) };
}
