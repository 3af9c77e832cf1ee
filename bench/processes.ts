/** Each run is a process of its own, so that it starts cold and its peak memory is its own. */
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import type { LoadOptions, RenderOptions } from 'surflet';
import { OUTPUT, type Reading } from './contest.js';

export const THREADS = 2;
export const SCENES = 'bench/peers';

type Word = string | number;

export function run(command: string, words: readonly Word[]): { seconds: number; stdout: string } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, words.map(String), { encoding: 'utf8', maxBuffer: Infinity });
  if (status !== 0) throw new Error(`${command} ${words.join(' ')} failed:\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout };
}

const sibling = (name: string): string => new URL(name, import.meta.url).href;

/** The command line, from start to written file. */
export function commandOf(binary: string, ...words: Word[]): Reading {
  const { seconds, stdout } = run(process.execPath, ['--import', sibling('peak.js'), binary, ...words, '--quiet']);
  return { seconds, megabytes: Number(stdout) };
}

export const surflet = (...words: Word[]): Reading => commandOf('bin/surflet.js', ...words);

export const renderPeerScene = (name: string, output: string, ...words: Word[]): Reading =>
  surflet('render', `${SCENES}/${name}.yaml`, '--threads', THREADS, '-o', `${OUTPUT}/${output}`, ...words);

/** A render through the library: the seconds to the start of its tracing, those of the tracing, and of both. */
export function phasesOf(scene: string, options: RenderOptions & LoadOptions = {}): Reading {
  const job = JSON.stringify({ scene, threads: THREADS, ...options });
  return JSON.parse(run(process.execPath, [`${OUTPUT}/phases.js`, job]).stdout);
}

export function povRay(name: string, width: number, height: number): Reading {
  // A threshold of 0 and a depth of 4 ask for 4 × 4 rays in every pixel, as our scenes do.
  const sampling = ['+A0.0', '+AM1', '+R4', '-J'];
  const frame = [`+W${width}`, `+H${height}`, '-D', `+O"${resolve(OUTPUT, `${name}-povray.png`)}"`];
  return {
    seconds: run('povray', [`${SCENES}/${name}.pov`, `+L${SCENES}`, `+WT${THREADS}`, ...frame, ...sampling]).seconds,
  };
}

/** `seconds` are those of the render call alone. */
export function cyclesOn(name: string, output: string, ...words: Word[]): Reading {
  const script = ['-b', '--factory-startup', '--python-exit-code', 1, '-P', `${SCENES}/${name}.py`];
  const { stdout } = run('blender', [...script, '--', `${OUTPUT}/${output}`, ...words]);
  const printed = (label: string): number => Number(new RegExp(`${label}: (\\S+)`).exec(stdout)?.[1]);
  return { seconds: printed('render seconds'), megabytes: printed('peak megabytes') };
}

export const cycles = (output: string, ...words: Word[]): Reading => cyclesOn('blob', output, ...words);

const missingUnless = (command: string, remedy: string) => (): string | undefined =>
  spawnSync(command, ['--version']).error && remedy;

/** Debian packages the standard include files apart, so this traces one pixel of a scene that needs them. */
export function missingPovRay(): string | undefined {
  return spawnSync('povray', [`${SCENES}/superquadric.pov`, `+L${SCENES}`, '+W1', '+H1', '-D', '-F']).status === 0
    ? undefined
    : 'POV-Ray 3.7 or its include files are missing. On Debian or Ubuntu: apt install povray povray-includes. On macOS: brew install povray.';
}

export const missingBlender = missingUnless(
  'blender',
  'Blender is missing. On Debian or Ubuntu: apt install blender. On macOS: brew install --cask blender.',
);
export const missingRedis = missingUnless(
  'redis-server',
  'Redis is missing. On Debian or Ubuntu: apt install redis-server. On macOS: brew install redis.',
);
