/** Today's code against the latest release, which is built from this repository's history. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { type Contest, OUTPUT, ratio } from './contest.js';
import { commandOf, run, THREADS } from './processes.js';

const COMMIT = 'b429c33';
const FOLDER = `${OUTPUT}/release-${COMMIT}`;

function missing(): string | undefined {
  if (existsSync(`${FOLDER}/dist/command`)) return undefined;
  if (spawnSync('git', ['cat-file', '-e', COMMIT]).status !== 0) return `It needs a clone that has commit ${COMMIT}.`;
  mkdirSync(FOLDER, { recursive: true });
  run('sh', ['-c', `git archive ${COMMIT} | tar -x -C ${FOLDER} && cd ${FOLDER} && npm ci`]);
  return undefined;
}

/** `words` are the command and its arguments, but for the threads and the output, which gets this `extension`. */
function against(name: string, atLeast: number, extension: string, ...words: (string | number)[]): Contest {
  const side = (label: string, folder: string) => () =>
    commandOf(
      `${folder}/bin/surflet.js`,
      ...words,
      '--threads',
      THREADS,
      '-o',
      `${OUTPUT}/${name}-${label}.${extension}`,
    );
  return {
    name: `release/${name}`,
    missing,
    sides: { today: side('today', '.'), release: side('release', FOLDER) },
    figures: [ratio('speed over the release', 'seconds', { atLeast })],
  };
}

export const RELEASE: readonly Contest[] = [
  against('starter', 0.95, 'png', 'render', 'scenes/starter.yaml'),
  against('start-up', 0.95, 'png', 'render', 'scenes/starter.yaml', '--width', 64, '--height', 64),
  against('wood', 0.667, 'png', 'render', 'bench/peers/wood.yaml', '--samples', 48),
  against('geode', 6, 'png', 'render', 'gallery/geode.yaml'),
  against('mountains', 4, 'png', 'render', 'gallery/mountains.yaml'),
  against('terrain', 4, 'png', 'render', 'bench/peers/terrain.yaml', '--width', 960),
  against('meshing', 3, 'stl', 'bake', 'bench/peers/asteroid.yaml'),
];
