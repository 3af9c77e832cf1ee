import { execFileSync } from 'node:child_process';

/** Runs a command as a user would, and returns what it prints with `--json`. */
export function surflet<Result>(...words: (string | number)[]): Result {
  const command = ['bin/surflet.js', ...words.map(String), '--json', '--quiet'];
  return JSON.parse(
    execFileSync(process.execPath, command, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
}
