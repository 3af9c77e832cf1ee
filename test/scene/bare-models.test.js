import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analyze, compare, loadScene, renderToFiles } from '../../dist/index.js';
import { cameraFor } from '../../dist/scene/camera/view.js';
import { finish } from '../../dist/support/work.js';
import { workspaceWith } from '../helpers/commands.js';
import { CUBE, globe, objOf, sceneWith } from '../helpers/meshes.js';
import { add, dot, largest, scale, subtract, times } from '../helpers/numbers.js';
import { renderLoaded, temporaryFolder } from '../helpers/scenes.js';

/** Four times as tall along z as it is wide. */
const SPIRE = {
  points: [...CUBE.points.slice(0, 4), [0, 0, 7]],
  faces: [[0, 2, 3, 1], ...['01', '13', '32', '20'].map((side) => [...[...side].map(Number), 4])],
};

const stlOf = ({ points, faces }) => {
  const facetOf = (face) => `facet\nouter loop\n${face.map((i) => `vertex ${points[i].join(' ')}\n`).join('')}endloop`;
  return `solid\n${faces.map((face) => `${facetOf(face)}\nendfacet\n`).join('')}endsolid\n`;
};

function fileOf(name, model) {
  const file = join(temporaryFolder(), name);
  writeFileSync(file, /stl$/i.test(name) ? stlOf(model) : objOf(model));
  return file;
}

/** The vertices of a scene's first object, in the world. */
function pointsOf({ model }) {
  const [{ form, transform }] = model.objects;
  const { positions } = finish(form.shape.prototypes[0].build());
  const matrix = transform.worldFromObject;
  return times(positions.length / 3, (i) =>
    times(
      3,
      (row) =>
        transform.origin[row] +
        dot(
          positions.subarray(3 * i, 3 * i + 3),
          [0, 3, 6].map((column) => matrix[column + row]),
        ),
    ),
  );
}

const heightsOf = (scene) => pointsOf(scene).map(([, y]) => y);
/** Whether the spire's four base corners are on the floor. */
const stands = (scene) => heightsOf(scene).filter((y) => Math.abs(y) < 1e-6).length === 4;

describe('a bare model', () => {
  test('has z up if it is an STL, and y up if it is not, unless it is told', async () => {
    expect(stands(await loadScene(fileOf('a.STL', SPIRE)))).toBe(true);
    expect(stands(await loadScene(fileOf('a.stl', SPIRE), { up: 'y' }))).toBe(false);
    expect(stands(await loadScene(fileOf('a.obj', SPIRE)))).toBe(false);
    expect(stands(await loadScene(fileOf('a.obj', SPIRE), { up: ' Z' }))).toBe(true);
    await expect(loadScene(fileOf('a.obj', SPIRE), { up: 'top' })).rejects.toThrow(/"up" must be one of y, z/);
  });

  const stretched = (model, sizes, offset = [0, 0, 0]) => ({
    ...model,
    points: model.points.map((point) => add(scale(point, sizes), offset)),
  });
  test.each([
    ['tall', stretched(CUBE, [1, 50, 1])],
    ['long', stretched(CUBE, [50, 1, 1])],
    ['deep', stretched(CUBE, [1, 1, 50])],
    ['flat', stretched(CUBE, [1, 0, 1])],
    ['a wall', stretched(CUBE, [1, 1, 0])],
    ['round', globe(8)],
    ['tiny and far away', stretched(SPIRE, 1e-12, [1e-9, 0, 0])],
    ['huge and far away', stretched(SPIRE, 1e12, [0, -1e15, 0])],
  ])('that is %s rests on the floor, and fills a frame of any aspect', async (_, model) => {
    const scene = await loadScene(fileOf('a.obj', model));
    expect(Math.min(...heightsOf(scene))).toBeCloseTo(0, 6);
    for (const aspect of [0.1, 9 / 16, 1, 16 / 9, 10]) {
      const { position, right, up, forward, height } = cameraFor(scene.model.camera, scene.model.extents, aspect);
      const rays = pointsOf(scene).map((point) => subtract(point, position));
      expect(Math.min(position[1], ...rays.map((ray) => dot(ray, forward)))).toBeGreaterThan(0);
      const places = [right, up].map((axis, i) =>
        rays.map((ray) => (2 * dot(ray, axis)) / dot(ray, forward) / height / (i === 0 ? aspect : 1)),
      );
      expect(largest(places.flat().map(Math.abs))).toBeLessThan(0.9);
      expect(largest(places.map((list) => (Math.max(...list) - Math.min(...list)) / 2))).toBeGreaterThan(0.8);
      for (const list of places) expect(Math.abs(Math.max(...list) + Math.min(...list))).toBeLessThan(0.05);
    }
  });

  test('is seen against its floor, even if it has no thickness', async () => {
    const scene = await loadScene(fileOf('a.obj', stretched(CUBE, [1, 0, 1])), {
      set: { 'materials.marble.color': 1 },
    });
    const { aovs } = await renderLoaded(scene, { width: 9, samples: 4, aov: ['albedo'] });
    const albedo = (x, y) => aovs.albedo.pixels[3 * (9 * y + x)];
    expect([3, 4, 5].map((x) => albedo(x, 4))).toEqual([1, 1, 1]);
    expect(albedo(0, 0)).toBeCloseTo(0.6, 2);
  });
});

describe('in a scene', () => {
  const load = (keys) => sceneWith({ 'a.stl': stlOf(SPIRE) }, { objects: [{ shape: 'mesh', file: 'a.stl', ...keys }] });

  test('a mesh keeps its own axes, and "up" turns it as rotate would', async () => {
    expect(pointsOf(await load({})).sort()).toEqual([...SPIRE.points].sort());
    const turns = { z: [-90, 0, 0], '-z': [90, 0, 0], x: [0, 0, 90], '-x': [0, 0, -90], '-y': [180, 0, 0] };
    for (const [up, rotate] of Object.entries(turns))
      expect(pointsOf(await load({ up }))).toEqual(pointsOf(await load({ rotate })));
  });

  test('"stand" rests the lowest vertex at the height of translate, however it is turned', async () => {
    const scene = await load({ stand: true, rotate: [20, 30, 40], scale: [1, -2, 3], translate: [0, 5, 0] });
    expect(Math.min(...heightsOf(scene))).toBeCloseTo(5, 9);
  });
});

describe('the up axis', () => {
  test('reaches every mesh of a scene, and is noted if there is none', async () => {
    const objects = [{ Shape: 'mesh', file: fileOf('a.obj', SPIRE), UP: 'x', stand: true }];
    expect(stands(await loadScene({ Objects: objects }, { up: 'z' }))).toBe(true);
    expect((await loadScene({ objects: [{ shape: 'box' }] }, { up: 'z' })).notices).toEqual([
      expect.stringContaining('turns only meshes'),
    ]);
  });

  test('is checked by every function that takes a model', async () => {
    const file = fileOf('a.obj', SPIRE);
    for (const call of [
      () => renderToFiles(file, { up: 'w', threads: 1, output: temporaryFolder() }),
      () => compare(file, { up: 'w' }),
      () => analyze('improved', { on: file, up: 'w' }),
    ])
      await expect(call()).rejects.toThrow(/"up" must be one of/);
  });

  test('makes the command line render an OBJ as it does an STL', () => {
    const { run, read } = workspaceWith({ 'a.obj': objOf(SPIRE), 'b.stl': stlOf(SPIRE) });
    const flags = ['--width', '8', '--samples', '1', '--threads', '1', '--format', 'pfm', '--noise', 'value'];
    expect(run('render', 'a.obj', 'b.stl', '--up', 'z', ...flags).status).toBe(0);
    expect(read('renders/a.pfm')).toEqual(read('renders/b.pfm'));
  });
});
