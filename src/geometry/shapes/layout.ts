/** What grids need to know of a solid. Its size and area hold still as its parts move, so that the grids do too. */
import { type Box, halfSizeOf } from '../box.js';
import { scalesOf, type Transform, worldBounds } from '../transform.js';

export interface Layout {
  /** The box of each part that has an end. */
  readonly boxes: readonly Box[];
  /** The longest side of the first of those, before any displacement. */
  readonly size: number;
  /** About the area of its surface. It is set only if the solid is made of parts. */
  readonly area?: number;
}

/** A ball has about this share of its box's area. */
const AREA_SHARE = 0.6;

export function layoutOf({ layout, bounds, isEndless }: { layout?: Layout; bounds: Box; isEndless?: boolean }): Layout {
  return (
    layout ??
    (isEndless ? { boxes: [], size: 0, area: 0 } : { boxes: [bounds], size: 2 * Math.max(...halfSizeOf(bounds)) })
  );
}

export function placedLayout({ boxes, size, area }: Layout, transform: Transform): Required<Layout> {
  const scales = scalesOf(transform);
  const surfaceOf = (sides: readonly number[]): number =>
    sides[0] * sides[1] + sides[1] * sides[2] + sides[2] * sides[0];
  const ofBox = (box: Box): number =>
    8 * AREA_SHARE * surfaceOf(halfSizeOf(box).map((half, axis) => half * scales[axis]));
  return {
    boxes: boxes.map((box) => worldBounds(transform, box)),
    size: size * Math.cbrt(scales[0] * scales[1] * scales[2]),
    area: area === undefined ? ofBox(boxes[0]) : (area * surfaceOf(scales)) / 3,
  };
}

/** Unless the parts are `joined`, the later ones only cut the first, and add no more area than that has. */
export function combinedLayout(layouts: readonly Layout[], areJoined: boolean): Layout {
  const [first = { size: 0, area: 0 }] = layouts.filter(({ size }) => size > 0);
  const most = areJoined ? Infinity : (first.area ?? 0);
  return {
    boxes: layouts.flatMap(({ boxes }) => boxes),
    size: first.size,
    area: layouts.reduce((total, { area = 0 }) => total + Math.min(area, most), 0),
  };
}
