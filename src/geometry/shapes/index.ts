import { box } from './box.js';
import { cylinder } from './cylinder.js';
import { icosphere } from './icosphere.js';
import { implicit } from './implicit.js';
import { mesh } from './mesh.js';
import { plane } from './plane.js';
import { sphere } from './sphere.js';
import { superquadric } from './superquadric.js';
import { torus } from './torus.js';

/** Every shape, by name. The scene schema and `surflet list` are made from this table. */
export const SHAPES = { sphere, plane, box, cylinder, torus, superquadric, implicit, icosphere, mesh };

export type ShapeName = keyof typeof SHAPES;
