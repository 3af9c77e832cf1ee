/** Whole processes, from start to written PNG. */
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { type Contest, secondsFor } from './contest.js';

export const THREADS = 2;
const SCENES = 'bench/peers';
/** Both renderers' pictures are left here, to show that they did the same work. */
export const PICTURES = 'build/bench';

function timeProcess(command: string, words: readonly string[]): number {
  return secondsFor(() => {
    const { status, stderr } = spawnSync(command, words, { encoding: 'utf8', maxBuffer: Infinity });
    if (status !== 0) throw new Error(`${command} ${words.join(' ')} failed:\n${stderr}`);
  });
}

function againstPovRay(name: string, width: number, height: number, bar: number): Contest {
  const size = ['--width', `${width}`, '--height', `${height}`];
  const output = ['-o', `${PICTURES}/${name}-surflet.png`];
  // A threshold of 0 and a depth of 4 ask for 4 × 4 rays in every pixel, as our scenes do.
  const sampling = ['+A0.0', '+AM1', '+R4', '-J'];
  return {
    name,
    peer: 'POV-Ray',
    bar,
    missing: () =>
      spawnSync('povray', ['--version']).error &&
      'POV-Ray 3.7 is missing. On Debian or Ubuntu: apt install povray povray-includes. On macOS: brew install povray.',
    ours: () =>
      timeProcess(process.execPath, [
        ...['bin/surflet.js', 'render', `${SCENES}/${name}.yaml`, '--quiet', '--threads', `${THREADS}`],
        ...size,
        ...output,
      ]),
    theirs: () =>
      timeProcess('povray', [
        ...[`${SCENES}/${name}.pov`, `+L${SCENES}`, `+W${width}`, `+H${height}`, '-D', `+WT${THREADS}`],
        ...sampling,
        `+O"${resolve(PICTURES, `${name}-povray.png`)}"`,
      ]),
  };
}

export const RENDERERS: readonly Contest[] = [
  againstPovRay('marble', 1280, 720, 1),
  againstPovRay('superquadric', 640, 360, 4),
];
