/**
 * The space that a material's expressions are written in. A part of a solid has one of its own, and so has a pattern that is
 * turned, sized, or laid along a piece. The material must look as it would on an object that had that space. So everything
 * that an expression reads goes into the space here, and everything with a direction or a length comes back out.
 */

import { type Field, float, sum, TINY, truth } from '../field/algebra.js';
import { applyCompound, type Compound } from '../field/compound.js';
import { reachable } from '../field/graph.js';
import { UNBOUNDED } from '../field/interval.js';
import { applyMatrix, Vector } from '../field/vector.js';
import { perpendiculars } from '../geometry/basis.js';
import { requestsAt } from '../geometry/mean-normals/request.js';
import type { MeanNormal, Site } from '../noise/noise-space.js';
import type { ShadingContext } from './context.js';
import type { MaterialFields } from './material.js';
import { mapProperties, ROWS } from './properties.js';
import { chained, covectorThrough, IDENTITY, isFixed, pointThrough, type SpaceMap } from './space-map.js';

/** Differences of mean normals reach this share of a cell each way, which keeps them within the grid around the surface. */
const CURVATURE_REACH = 0.75;

/** A value as a node of its own, so that fields can be differentiated by it. */
const COORDINATE: Compound = {
  key: 'coordinate',
  expand: ([value]) => value,
  partials: () => [float(1)],
  bounds: () => UNBOUNDED,
};

/** The coordinates that the noises in `fields` were laid out in. Materials can share code only if these are the same. */
export const coordinatesIn = (fields: readonly Field[]): string =>
  String([...reachable(fields)].flatMap(({ detail, key }) => (detail === COORDINATE ? key : [])));

export class MaterialSpace {
  readonly position: Vector;
  readonly normal: Vector;
  readonly view: Vector;
  /** Where its noises are. */
  readonly site: Site;
  /** The object's own position, as a field of the site's. */
  readonly inObjectSpace: Vector;
  private readonly map: SpaceMap;
  private readonly outer: SpaceMap;
  private readonly inner: SpaceMap;

  /**
   * Two maps lead from the object's space to this one, and the site is between them. So a noise's argument keeps a constant
   * slope even if `outer` is known only at the hit, and the noise costs no more than it would on the object.
   */
  constructor(
    readonly context: ShadingContext,
    outer: SpaceMap = IDENTITY,
    inner: SpaceMap = IDENTITY,
  ) {
    this.map = chained(outer, inner);
    [this.outer, this.inner] = isFixed(outer) ? [IDENTITY, this.map] : [outer, inner];
    const isOwn = this.map !== IDENTITY;
    this.normal = isOwn ? covectorThrough(this.map, context.normal).normalize() : context.normal;
    this.view = isOwn ? applyMatrix(this.map.forward, context.view).normalize() : context.view;
    this.site = { ...context, ...this.surface(), inOwnSpace: (slope) => covectorThrough(this.inner, slope) };
    const { position } = this.site;
    this.position = pointThrough(this.inner, position);
    const step = applyMatrix(
      outer.back,
      position.map((part) => part.minus(part.detach())),
    );
    this.inObjectSpace = this.outer === IDENTITY ? position : context.position.map((part) => part.detach()).plus(step);
  }

  /** The place in the scene, which is the same from any space. */
  world(): Vector {
    const { toWorld, origin } = this.context;
    return applyMatrix(toWorld, this.inObjectSpace).plus(origin);
  }

  /** Half the divergence of the mean normal's direction along the surface, by central differences. */
  meanCurvature(radius: Field): Field {
    const { map, outer, inner } = this;
    if (this.context.wear) return this.context.wear.curvature.times(map.scale);
    const step = radius.times(CURVATURE_REACH);
    const meanNormalAt = (offset: Vector): Vector => {
      const place = this.context.position.plus(applyMatrix(map.back, offset));
      return covectorThrough(map, requestsAt(place, outer.scale)(radius.times(inner.scale), truth(true))).normalize();
    };
    const turnAlong = (tangent: Vector): Field =>
      meanNormalAt(tangent.times(step))
        .minus(meanNormalAt(tangent.times(step.negate())))
        .dot(tangent);
    return sum(perpendiculars(this.normal).map(turnAlong)).over(step.times(4)).detach();
  }

  /** Properties that were written in this space, as the object's. A `bump` always comes with its lean. */
  inObject(stated: Partial<MaterialFields>): Partial<MaterialFields> {
    const { map } = this;
    const { normal } = this.context;
    const { bump } = stated;
    const upright = { ...stated, ...(bump && { bumpLean: Vector.all(0) }) };
    if (map === IDENTITY) return upright;
    // A step of 1 along this space's normal is this far from the surface in the object's.
    const depth = map.isEven ? map.scale : covectorThrough(map, normal).length();
    const directions = ROWS.flatMap(([name, { isDirection }]) =>
      isDirection && stated[name] ? [[name, applyMatrix(map.back, stated[name] as Vector)]] : [],
    );
    const scaled = mapProperties(
      { ...upright, ...Object.fromEntries(directions) } as typeof stated,
      (part, { isLength }) => (isLength && !part.is(0) ? part.times(depth) : part),
    );
    if (map.isEven || !bump || bump.is(0)) return scaled;
    return { ...scaled, bumpLean: applyMatrix(map.back, this.normal).times(depth.reciprocal()).flatten(normal) };
  }

  private surface(): Site {
    const { outer } = this;
    const { position, normal, footprint } = this.context;
    const requests = requestsAt(position, outer.scale);
    if (outer === IDENTITY) return { position, meanNormal: requests };
    const meanNormal: MeanNormal = (cell, needed) => {
      const mean = requests(cell, needed);
      const carried = covectorThrough(outer, mean);
      return carried.times(outer.isEven ? outer.scale.reciprocal() : mean.length().over(carried.length().max(TINY)));
    };
    return {
      position: pointThrough(outer, position).map((part) => applyCompound(COORDINATE, [part])),
      normal: covectorThrough(outer, normal).normalize(),
      footprint: footprint.map((tangent) => applyMatrix(outer.forward, tangent)),
      meanNormal,
    };
  }
}
