/** Advice for a real word that a scene or an expression uses as something that it is not. */
import { looksLikeColor } from '../../field/language/color.js';
import { namesMesh } from '../../io/mesh/extensions.js';
import { PROFILES } from '../../noise/fractals.js';
import { callableName } from '../../noise/language/vocabulary.js';
import { type Adviser, among, type UnknownWord } from '../../support/advice.js';
import { fold, quote } from '../../support/names.js';
import { isMapping } from '../../support/validate.js';
import { callOf, presetNamed, recipeAdvice, shapeNamed } from '../recipes/misplaced.js';
import { LIGHT_KEYS } from '../schema.js';
import { keyAdvice } from './keys.js';

/** The names that plotting programs give their colour maps, and the idea itself. */
const COLOR_MAPS = [
  'viridis',
  'magma',
  'inferno',
  'plasma',
  'turbo',
  'jet',
  'colormap',
  'colourmap',
  'color_map',
  'palette',
];

/** The length of the path to a noise, under each key that holds one. */
const NOISE_DEPTHS = new Map<unknown, number>([
  ['noise', 1],
  ['noises', 2],
]);
const PRESET_ALIASES = new Map([
  ['perlin', 'improved'],
  ['worley', 'cellular'],
  ['voronoi', 'cellular'],
]);

/** The name that a scene's unchecked data defines under `section`, if `word` is one. */
function definedIn(data: unknown, section: string, word: string): string | undefined {
  const entries = isMapping(data) ? data[among(section, Object.keys(data)) ?? section] : undefined;
  return isMapping(entries) ? among(word, Object.keys(entries)) : undefined;
}

/** For any expression. */
export const expressionAdvice: Adviser = ({ kind, word, isNearMiss }) => {
  if (kind !== 'name' && kind !== 'function') return undefined;
  const [first, member] = word.split('.');
  const preset = presetNamed(first) ?? PRESET_ALIASES.get(fold(first));
  const call = member && callOf(member);
  if (preset)
    return `That is the noise preset ${quote(preset)}. Call it as ${callableName(preset)}${call ? `.${call}` : '(p)'}.`;
  if (call) return `The function is called by itself, as in ${call}.`;
  if (among(word, COLOR_MAPS))
    return 'Colour maps have no names. Write one out, as in ramp(p.x, 0, color("navy"), 1, color("gold")).';
  if (shapeNamed(word)) return 'It is a shape, which an expression cannot use.';
  return kind === 'function' && !isNearMiss ? '"surflet list" shows every function.' : undefined;
};

function nameAdvice(data: unknown, unknown: UnknownWord): string | undefined {
  const { word, isNearMiss } = unknown;
  const material = definedIn(data, 'materials', word);
  if (material)
    return `It is a material, which an expression cannot use. Give an object "material: ${material}", or share an expression under "let".`;
  const [owner, member = ''] = word.split('.');
  const noise = definedIn(data, 'noises', owner);
  if (noise && fold(member) === 'noise') return `The noise itself is called as ${noise}(p).`;
  if (among(member, Object.keys(PROFILES)) && !presetNamed(owner) && !PRESET_ALIASES.has(fold(owner)))
    return isNearMiss ? undefined : `For a noise of that name, define ${quote(owner)} under "noises".`;
  const shape = shapeNamed(word);
  if (shape) return `It is a shape, which an expression cannot use. Give an object "shape: ${shape}".`;
  return expressionAdvice(unknown) ?? (isNearMiss ? undefined : 'A name of your own is defined under "let".');
}

function shapeAdvice(data: unknown, word: string): string | undefined {
  const call = callOf(word);
  const light = among(word, Object.keys(LIGHT_KEYS));
  const material = definedIn(data, 'materials', word);
  if (namesMesh(word)) return `For a mesh file, write "shape: mesh" and "file: ${word}".`;
  if (light) return `It is a type of light, as in "lights: [{ type: ${light} }]".`;
  if (material) return `It is a material, as in "material: ${material}".`;
  if (call) return `It is a function. Call it, as in ${call}, in "displace" or in the "field" of an implicit shape.`;
  if (presetNamed(word))
    return `It is a noise preset. Set "noise: ${presetNamed(word)}", and call noise(p) in "displace".`;
  const isExpression = word.includes('(') || definedIn(data, 'let', word);
  return isExpression
    ? 'For a surface from an expression, write "shape: implicit", and make this its "field".'
    : undefined;
}

function materialAdvice(data: unknown, { word, isNearMiss }: UnknownWord): string | undefined {
  const preset = presetNamed(word);
  if (preset) return `It is a noise preset. Set "noise: ${preset}", and call noise(p) in a material's "color".`;
  const noise = definedIn(data, 'noises', word);
  const call = noise ? `${noise}(p)` : callOf(word);
  if (call) return `It is a function. Call it in a material, as in material: { color: "${call}" }.`;
  const isColor = looksLikeColor(word) || word.includes('(') || definedIn(data, 'let', word);
  if (isColor) return `For a colour or an expression, write material: { color: ${quote(word)} }.`;
  if (isNearMiss) return undefined;
  return '"surflet list" shows the built-in materials. Your own is defined under "materials", or in place, as in material: { color: red }.';
}

function presetAdvice(data: unknown, unknown: UnknownWord): string | undefined {
  const noise = definedIn(data, 'noises', unknown.word);
  if (noise) return `It is one of the scene's "noises". An expression calls it as ${noise}(p).`;
  return recipeAdvice({ ...unknown, kind: 'preset' });
}

/** `data` is the scene as it was written. */
export const sceneAdvice =
  (data: unknown): Adviser =>
  (unknown) => {
    const { kind, word, path } = unknown;
    // A bare preset's name is blamed on the key that holds it, which may be a name of the scene's own.
    const isPreset = kind === 'preset' || (kind === path.at(-1) && path.length === NOISE_DEPTHS.get(path[0]));
    if (isPreset) return presetAdvice(data, unknown);
    if (kind === 'key') return keyAdvice(unknown);
    if (kind === 'name' || kind === 'function') return nameAdvice(data, unknown);
    if (kind === 'shape') return shapeAdvice(data, word);
    if (kind === 'material') return materialAdvice(data, unknown);
    if (kind === 'type' && path[0] === 'lights' && shapeNamed(word))
      return 'For a light of that shape, give an object a material with "emission".';
    return recipeAdvice(unknown);
  };
