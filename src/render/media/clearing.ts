/**
 * Glass pushes aside the fog, and any volume of a lower rank. A ray gets into glass only where it bends, so along one ray the
 * rank of the glass around it can only fall. That happens where it leaves by an opening in a partly opaque surface.
 */
import { type Field, float, type Scalar, select } from '../../field/algebra.js';
import type { Values } from '../../field/kernel/signature.js';

/** The ranks around a ray's start and its end, with 0 for no glass, and the distance at which the one gives way to the other. */
export const CLEARING_KINDS = { startRank: 'float', endRank: 'float', leftAt: 'float' } as const;
export type Clearing = Values<typeof CLEARING_KINDS>;

export const noClearing = (): Clearing => ({ startRank: float(0), endRank: float(0), leftAt: float(0) });

export const clearingOf = ({ startRank, endRank, leftAt }: Clearing): Clearing => ({ startRank, endRank, leftAt });

/** The distance from which a medium of this rank is there, which may be infinite. The fog's rank is 0. */
export const startOfMedium = ({ startRank, endRank, leftAt }: Clearing, rank: Scalar = 0): Field =>
  select(startRank.atMost(rank), 0, select(endRank.atMost(rank), leftAt, Infinity));
