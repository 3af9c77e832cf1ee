/** Today's code against the latest release, which is built from this repository's history. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { type Contest, OUTPUT, ratio } from './contest.js';
import { torusPly } from './meshes.js';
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

/** `words` are the command and its arguments, but for the threads and the output, which gets this `extension`. A function makes a file. */
function against(
  name: string,
  atLeast: number,
  extension: string,
  ...words: (string | number | (() => string))[]
): Contest {
  const side = (label: string, folder: string) => () =>
    commandOf(
      `${folder}/bin/surflet.js`,
      ...words.map((word) => (typeof word === 'function' ? word() : word)),
      // The release draws a texture on one thread, and has no such flag.
      ...(words[0] === 'texture' && folder === FOLDER ? [] : ['--threads', THREADS]),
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

const torusOf = (triangles: number) => (): string => torusPly(`${OUTPUT}/torus-${triangles}.ply`, triangles);

function turntable(): string {
  const file = basename(torusOf(490_000)());
  const objects = [{ shape: 'mesh', file, rotate: [30, '360 * phase', 0], material: 'marble' }];
  writeFileSync(
    `${OUTPUT}/turning.json`,
    JSON.stringify({ version: 2, image: { width: 320, height: 240, samples: 4 }, objects }),
  );
  return `${OUTPUT}/turning.json`;
}

export const RELEASE: readonly Contest[] = [
  against('starter', 0.95, 'png', 'render', 'scenes/starter.yaml'),
  against('start-up', 0.95, 'png', 'render', 'scenes/starter.yaml', '--width', 64, '--height', 64),
  against('wood', 0.667, 'png', 'render', 'bench/peers/wood.yaml', '--samples', 48),
  against('geode', 6, 'png', 'render', 'gallery/geode.yaml'),
  against('mountains', 4, 'png', 'render', 'gallery/mountains.yaml'),
  against('terrain', 4, 'png', 'render', 'bench/peers/terrain.yaml', '--width', 960),
  against('model', 2, 'png', 'render', torusOf(20_000)),
  against('turntable', 2, 'webp', 'render', turntable, '--frames', 12),
  against('texture', 2.5, 'png', 'texture', 'oak', '--size', 2048),
  against('unwrapping', 2, 'glb', 'bake', torusOf(100_000)),
  against('cloud', 2, 'png', 'render', 'gallery/cloud.yaml'),
  against('fireball', 2, 'png', 'render', 'gallery/fireball.yaml'),
  against('meshing', 3, 'stl', 'bake', 'bench/peers/asteroid.yaml'),
];
