import { type Field, largest, type Mask, select, truth } from '../algebra.js';
import { applyCompound, type Compound } from '../compound.js';
import { length, normalize } from './norm.js';

const outside = (excesses: readonly Field[]): Field[] => excesses.map((excess) => excess.max(0));

const BOX_DISTANCE: Compound = {
  key: 'box distance',
  expand: (excesses) => length(outside(excesses)).plus(largest(excesses).min(0)),
  partials(excesses) {
    const nearest = largest(excesses);
    let isTaken: Mask = truth(false);
    return normalize(outside(excesses)).map((share, i) => {
      const isNearest = excesses[i].equals(nearest).and(isTaken.not());
      isTaken = isTaken.or(isNearest);
      return select(nearest.greaterThan(0), share, select(isNearest, 1, 0));
    });
  },
  bounds: (excesses) => ({
    low: boxDistance(excesses.map((excess) => excess.low)),
    high: boxDistance(excesses.map((excess) => excess.high)),
    lipschitz: length(excesses.map((excess) => excess.lipschitz)),
  }),
  curvature(excesses) {
    const gap = length(outside(excesses.map(({ low }) => low)));
    const speed = length(excesses.map(({ lipschitz }) => lipschitz));
    const roundEdge = speed
      .squared()
      .over(gap)
      .plus(length(excesses.map(({ curvature }) => curvature)));
    // Beside a face, and well away from its edges, the distance is just that face's excess.
    return excesses.reduce((otherwise, own) => {
      const others = largest(excesses.filter((other) => other !== own).map(({ high }) => high));
      return select(others.atMost(own.low.min(0)), own.curvature, otherwise);
    }, roundEdge);
  },
};

/** The signed distance to a box, from how far a point is beyond each pair of its faces. */
export const boxDistance = (excesses: readonly Field[]): Field => applyCompound(BOX_DISTANCE, excesses);
