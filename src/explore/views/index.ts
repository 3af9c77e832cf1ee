import { shaderFor } from '../../noise/shader.js';
import { lattice, spectrum } from './measures.js';
import { detail, slice } from './slice.js';
import { sphere } from './sphere.js';
import { surflet } from './surflet.js';
import type { View } from './view.js';

const shader: View = ({ recipe }) => ({ shader: shaderFor(recipe, { tableFile: `${recipe.preset}.table.bin` }) });

export const VIEWS = { slice, detail, surflet, spectrum, sphere, lattice, shader };
export type ViewName = keyof typeof VIEWS;
