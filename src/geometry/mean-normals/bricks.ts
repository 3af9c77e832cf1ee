/** How a pyramid's grids are stored: in bricks of nodes, of which only those near the surface exist. */
import { VECTOR_BYTES } from '../../field/kernel/lanes.js';
import type { Triple } from '../../field/vector.js';

/**
 * A brick has its own copy of the nodes on its faces, so that the eight nodes around any point are all in one brick.
 */
export const BRICK_CELLS = 4;
export const BRICK_NODES = BRICK_CELLS + 1;
/**
 * A node is one SIMD vector: the three components of the vector area, and then the area. Both are measured in cells.
 */
export const AREA_LANE = 3;
/** The bytes from a node to the next along each axis. */
export const NODE_STRIDES: Triple = [VECTOR_BYTES, VECTOR_BYTES * BRICK_NODES, VECTOR_BYTES * BRICK_NODES ** 2];
export const BRICK_BYTES = VECTOR_BYTES * BRICK_NODES ** 3;
