/** Advice for a key that a scene has, but in another place. */
import { RECIPE_PARTS } from '../../noise/recipe-schema.js';
import { among, type UnknownWord } from '../../support/advice.js';
import type { Path } from '../../support/input-error.js';
import { fold } from '../../support/names.js';
import { recipeAdvice, shapeNamed } from '../recipes/misplaced.js';
import { KEYS, LIGHT_KEYS, SHAPE_KEYS } from '../schema.js';

type Place = keyof typeof KEYS | 'noise' | 'shape' | 'light';

/** For a key in each place, the places that it most likely belongs in. Any other comes after these. */
const LIKELY_HOMES: Partial<Record<Place, readonly Place[]>> = {
  object: ['material', 'shape', 'scene', 'volume'],
  material: ['object', 'shape', 'scene', 'volume'],
  volume: ['material', 'object'],
  light: ['light'],
};
const PLACES: readonly Place[] = [
  'scene',
  'image',
  'camera',
  'animation',
  'material',
  'object',
  'noise',
  'shape',
  'light',
  'background',
  'fog',
  'volume',
];

/** The place whose keys the last step of `path` is among. */
function placeOf(path: Path): Place {
  const [first] = path.map((step) => fold(String(step)));
  if (path.length === 1) return 'scene';
  if (first === 'objects' && fold(String(path.at(-2))) === 'volume') return 'volume';
  if (first === 'objects')
    return path.slice(0, -1).some((step) => ['material', 'parts'].includes(fold(String(step)))) ? 'material' : 'object';
  return ({ materials: 'material', lights: 'light', noises: 'noise' }[first] ?? first) as Place;
}

/** Says that `word` is a key of some of `owners`, such as the shapes. */
function ownedBy(word: string, owners: Readonly<Record<string, readonly string[]>>): string | undefined {
  const names = Object.keys(owners).filter((name) => among(word, owners[name]));
  return names.length > 0 ? names.join(' or ') : undefined;
}

function adviceFor(word: string, home: Place): string | undefined {
  if (home === 'shape') {
    const shapes = ownedBy(word, SHAPE_KEYS);
    return shapes && `It is a key of an object whose shape is ${shapes}.`;
  }
  if (home === 'light') {
    const types = ownedBy(word, LIGHT_KEYS);
    return types && `It is a key of a ${types} light, in the list under "lights".`;
  }
  const key = among(word, home === 'noise' ? Object.keys(RECIPE_PARTS) : KEYS[home]);
  if (!key) return undefined;
  if (home === 'scene') return 'It belongs at the top level of the scene, with no indent.';
  if (key === 'shape') return 'It is a key of an object, in the list under "objects".';
  if (home === 'object') return 'It is a key of an object, and goes beside its "shape".';
  if (home === 'material' || home === 'volume')
    return `It is a key of a ${home}, as in "${home}: { ${key}: … }" on an object.`;
  return `It belongs under "${home}", as in "${home}: { ${key}: … }".`;
}

export function keyAdvice(unknown: UnknownWord): string | undefined {
  const { word, path } = unknown;
  const place = placeOf(path);
  const ofRecipe = place === 'noise' ? recipeAdvice(unknown) : undefined;
  if (ofRecipe) return ofRecipe;
  const homes = [...(LIKELY_HOMES[place] ?? []), ...PLACES.filter((home) => home !== place)];
  const advice = homes.map((home) => adviceFor(word, home)).find(Boolean);
  const shape = shapeNamed(word);
  const light = among(word, Object.keys(LIGHT_KEYS));
  if (shape) return `It is a shape, as in "objects: [{ shape: ${shape} }]".`;
  return light ? `It is a type of light, as in "lights: [{ type: ${light} }]".` : advice;
}

/** The path by which a setting from outside the scene reaches a key that there is only one of. */
export function pathOfSetting(word: string): string | undefined {
  for (const home of ['image', 'camera', 'animation'] as const) {
    const key = among(word, KEYS[home]);
    if (key) return `${home}.${key}`;
  }
  const part = among(word, Object.keys(RECIPE_PARTS));
  return part ? `noise.${part}` : among(word, ['background']);
}
