import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { times } from './numbers.js';
import { temporaryFolder } from './scenes.js';

export const BINARY = resolve('bin/surflet.js');

/** Resolves once `condition` gives something true. */
export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

/** A command that runs beside the test, and is killed if it outlives it. */
export function startCommand(words, options, binary = BINARY) {
  const child = spawn(process.execPath, [binary, ...words], options);
  let [crawling, pausing] = [];
  const command = {
    output: '',
    ended: new Promise((resolve) => child.on('close', (status, signal) => resolve(status ?? signal))),
    says: (pattern) => until(() => pattern.test(command.output)),
    /** Lets it run for only a small share of the time, so that a short job lasts for seconds on any machine. */
    crawl() {
      child.kill('SIGSTOP');
      crawling = setInterval(() => {
        child.kill('SIGCONT');
        pausing = setTimeout(() => child.kill('SIGSTOP'), 15);
      }, 200);
    },
    stop(signal) {
      clearInterval(crawling);
      clearTimeout(pausing);
      child.kill(signal);
      child.kill('SIGCONT');
      return command.ended;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      command.output += text;
    });
  }
  onTestFinished(() => command.stop('SIGKILL'));
  return command;
}

/** A folder that holds `files`, in which to run the command line. */
export function workspaceWith(files = {}) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const run = (...words) =>
    spawnSync(process.execPath, [BINARY, ...words], { cwd: folder, encoding: 'utf8', timeout: 180_000 });
  const start = (...words) => startCommand(words, { cwd: folder });
  return { folder, run, start, read: (name) => readFileSync(join(folder, name)) };
}

/** The rows of a colour PFM from the top, each a list of [red, green, blue]. */
export function rowsOfPfm(file) {
  const [header, width, height] = /^PF\n(\d+) (\d+)\n-1.0\n/.exec(file.toString('latin1', 0, 40));
  const pixel = (i) => times(3, (channel) => file.readFloatLE(header.length + 4 * (3 * i + channel)));
  return times(Number(height), (y) => times(Number(width), (x) => pixel((height - 1 - y) * width + x)));
}
