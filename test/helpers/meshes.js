import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadScene } from '../../dist/index.js';
import { describeScene } from '../../dist/scene/describe.js';
import { perform } from '../../dist/support/work.js';
import { times } from './numbers.js';
import { temporaryFolder } from './scenes.js';

export const CUBE = {
  points: times(8, (i) => [1, 2, 4].map((bit) => (i & bit ? 1 : -1))),
  faces: [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
  ],
};

/** A UV sphere, with the seam and poles that exporters leave unwelded. */
export function globe(rows) {
  const columns = 2 * rows + 1;
  const points = times((rows + 1) * columns, (i) => {
    const [polar, around] = [Math.floor(i / columns), i % columns].map((step) => (Math.PI * step) / rows);
    return [Math.sin(polar) * Math.sin(around), Math.cos(polar), Math.sin(polar) * Math.cos(around)];
  });
  const firsts = times(rows * columns, (i) => i).filter((i) => i % columns < columns - 1);
  return {
    points,
    faces: firsts.flatMap((i) => [
      [i, i + columns, i + columns + 1],
      [i, i + columns + 1, i + 1],
    ]),
  };
}

export const blockOf = (low, high) => ({
  ...CUBE,
  points: CUBE.points.map((point) => point.map((side, axis) => (side < 0 ? low : high)[axis])),
});

export const insideOut = (mesh) => ({ ...mesh, faces: mesh.faces.map((face) => face.toReversed()) });

/** Several shells as one mesh. */
export const joined = (...shells) =>
  shells.reduce((all, { points, faces }) => ({
    points: [...all.points, ...points],
    faces: [...all.faces, ...faces.map((face) => face.map((index) => index + all.points.length))],
  }));

export const objOf = ({ points, faces }) =>
  [
    ...points.map((point) => `v ${point.join(' ')}`),
    ...faces.map((face) => `f ${face.map((index) => index + 1).join(' ')}`),
    '',
  ].join('\n');

/** Loads `scene` from a folder that also holds `files`. */
export function sceneWith(files, scene) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries({ ...files, 'scene.json': JSON.stringify(scene) }))
    writeFileSync(join(folder, name), content);
  return loadScene(join(folder, 'scene.json'));
}

/** The triangle count and the area of a mesh file. */
export async function surveyOf(name, content, others = {}) {
  const scene = await sceneWith({ [name]: content, ...others }, { objects: [{ shape: 'mesh', file: name }] });
  const [{ triangles, area }] = (await perform(describeScene(scene))).objects;
  return [triangles, Number(area.toPrecision(4))];
}
