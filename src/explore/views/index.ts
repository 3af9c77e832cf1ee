import { ground, lattice, spectrum } from './measures.js';
import { preview } from './preview.js';
import { shader } from './shader.js';
import { detail, slice } from './slice.js';
import { surflet } from './surflet.js';

export const VIEWS = { slice, detail, surflet, spectrum, preview, lattice, ground, shader };
export type ViewName = keyof typeof VIEWS;
