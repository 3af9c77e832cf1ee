/** A scene's data with the changes that were asked for, checked, and before any file that it names is read. */

import { checkUp, type UpAxis } from '../geometry/mesh/up.js';
import { namesMesh } from '../io/mesh/extensions.js';
import type { Document } from '../io/text/document.js';
import { advising } from '../support/advice.js';
import type { Path } from '../support/input-error.js';
import { at, type Blame, InputError, reblame } from '../support/input-error.js';
import { matchName } from '../support/names.js';
import { optionName } from '../support/option-names.js';
import { isMapping, validate } from '../support/validate.js';
import { sceneAdvice } from './advice/words.js';
import type { MaterialDescription } from './description.js';
import { frameFor } from './frame.js';
import { Origins } from './names/origins.js';
import { withAllParts } from './objects/parts.js';
import { overlaps, parsePath, withUp, withValue } from './overrides.js';
import { FORMAT_VERSION, type SceneData, sceneSchema } from './schema.js';
import { asCutOut, atTrueSize } from './showcase.js';

/** Data, with a way to give its faults their place in a file. */
export type Source = Pick<Document, 'file' | 'data' | 'blame' | 'locate'>;

export interface Draft {
  readonly file: string;
  /** The data with its changes, and before any check. */
  readonly written: unknown;
  readonly data: SceneData;
  readonly notices: readonly string[];
  readonly origins: Origins;
  /** Set for a bare model that was given no material, whose marble stands in for any that its file has. */
  readonly hasStandIn: boolean;
  /** Blames the file for faults that are found later. */
  blame<T>(action: () => T): T;
}

export interface SceneChanges {
  /** Values that replace the file's, by path, as in `{ 'camera.fov': 20, 'objects.0.radius': 2 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** The axis that is up in the mesh file, or in every mesh of a scene. A bare STL's default is `z`, and any other `y`. */
  readonly up?: UpAxis;
  /** The material of a mesh file that is rendered by itself: the name of a built-in one, or a material. Default: its own, or `marble` if it has none. */
  readonly material?: string | MaterialDescription;
}

/** Data that has no lines to blame. */
export const sourceOf = (file: string, data: unknown): Source => ({
  file,
  data,
  blame: (action) => action(),
  locate: (blame) => blame,
});

/** A newer scene is likely to have keys that this release lacks, so its version is the fault to report. */
function checkVersion(data: unknown): void {
  if (!isMapping(data)) {
    throw new InputError(
      `${data === null ? 'the file is empty' : 'this is not a scene'}. A scene is a mapping with at least "objects", as "surflet init" shows.`,
    );
  }
  const version = Number(data[matchName('version', new Set(Object.keys(data))) ?? 'version']);
  if (version > FORMAT_VERSION) {
    const reason = `the scene has format version ${version}, which is newer than this release reads (${FORMAT_VERSION}). Update Surflet.`;
    throw new InputError(reason, { path: ['version'] });
  }
}

/** Says which option gave the value at a path, if one did, and how many of the path's steps lead to that value. */
export type OptionAt = (path: Path) => { readonly option: string; readonly depth: number } | undefined;

export function draftOf(
  document: Source,
  { set: given, up, material, optionAt }: SceneChanges & { readonly optionAt?: OptionAt } = {},
): Draft {
  const isBare = namesMesh(document.file);
  if (material !== undefined && !isBare)
    throw new InputError(
      `${optionName('material')} is for a mesh file by itself. In a scene, give an object a "material".`,
      { file: document.file },
    );
  const set = {
    ...(material !== undefined && {
      'objects.0.material': typeof material === 'string' ? { preset: material } : material,
    }),
    ...given,
  };
  const axis = up === undefined ? undefined : checkUp(up);
  const changes = Object.entries(set).map(([name, value]) => ({ name, path: parsePath(name), value }));
  // A fault in a changed value is not on any line of the file.
  const blameChange = (blame: Blame): Blame => {
    const { path: own = [] } = blame;
    const isMaterial =
      material !== undefined &&
      own[2] === 'material' &&
      !Object.keys(given ?? {}).some((name) => overlaps(parsePath(name), own));
    const giver = isMaterial
      ? { option: 'material', depth: typeof material === 'string' ? own.length : 3 }
      : optionAt?.(own);
    if (giver)
      return {
        ...blame,
        file: optionName(giver.option),
        path: own.slice(giver.depth).filter((step) => step !== 'preset'),
      };
    const change = blame.path?.length ? changes.findLast(({ path }) => overlaps(path, blame.path ?? [])) : undefined;
    return change ? { ...blame, file: `${document.file} with ${change.name} set` } : blame;
  };
  const origins = new Origins(document);
  const blame = <T>(action: () => T): T =>
    document.blame(() => reblame(blameChange, () => origins.blame(() => advising(sceneAdvice(document.data), action))));
  return blame(() => {
    checkVersion(document.data);
    const merged = changes.reduce((data, { path, value }) => withValue(data, path, value), document.data);
    const changed = isBare ? asCutOut(atTrueSize(merged)) : merged;
    const checked = validate(sceneSchema, changed);
    const written = axis ? withUp(changed, checked, axis) : changed;
    const data = axis ? validate(sceneSchema, written) : checked;
    at(['image'], () => frameFor(data.image));
    const isUpUnused = axis && !withAllParts(data.objects).some(({ object }) => object.shape === 'mesh');
    const notices = isUpUnused ? [`${optionName('up')} turns only meshes, and the scene has none.`] : [];
    const hasStandIn = isBare && !changes.some(({ path }) => overlaps(path, ['objects', 0, 'material']));
    return { file: document.file, written, data, notices, hasStandIn, origins, blame };
  });
}
