/** The kernel that bakes a tile: it shades each sample as the renderer shades a hit, and sums the samples of each texel. */

import { Field, float, integer, largest, type Mask, mix, select, smallest, sum, TINY } from '../../../field/algebra.js';
import { forEachDistinct } from '../../../field/kernel/each-lane.js';
import {
  anyOf,
  columnOf,
  EACH_LANE,
  type Uniform,
  uniform,
  VECTOR_BYTES,
  WORD_BYTES,
} from '../../../field/kernel/lanes.js';
import type { Program } from '../../../field/kernel/program.js';
import { either, Signature } from '../../../field/kernel/signature.js';
import { forRange, load, scatter, scratch, store, variable, when } from '../../../field/kernel/statements.js';
import type { Procedure } from '../../../field/kernel/syntax.js';
import { applyTranspose, Vector } from '../../../field/vector.js';
import { fieldsOf } from '../../../material/material.js';
import { forEngines } from '../../../material/surface.js';
import { pixelKey } from '../../../render/sampler.js';
import type { Surroundings } from '../../../render/surface-interaction.js';
import type { TexelLayout } from './layout.js';
import { TRIANGLE, VERTEX } from './layout.js';
import { Footprint, type Place, Raster, samplesIn, type Tile, verticesOf } from './raster.js';
import { TILE_SIDE } from './tiles.js';
import { forEachSighted, opennessAt, type Sighting, sightSurface } from './true-surface.js';

/** `faults` counts the texels in which an expression was NaN or infinite. */
const BAKE_TILE = new Signature(
  { left: 'uniform', top: 'uniform', side: 'uniform', list: 'uniform', count: 'uniform' },
  { faults: 'uniform' },
);

export interface TexelContext extends Surroundings {
  readonly program: Program;
  readonly layout: TexelLayout;
  /** Whether any triangle only stands for its surface. */
  readonly hasApproximations: boolean;
  readonly hasOpacity: boolean;
  readonly hasOcclusion: boolean;
}

/** Occlusion looks this share of the object's radius away. */
const OCCLUSION_RANGE = 0.5;
/** A sample keeps this many texels inside its triangle, or this share of the way across a small one, to be clear of a sharp edge. */
const INSET = 0.2;
const MOST_INSET_SHARE = 0.1;
/** True surface that faces its coarse mesh by a smaller cosine is the other side of an edge, and is left to the padding. */
const LEAST_FACING = 0.3;
/** The least share of a shading normal that points out of the coarse surface. */
const LEAST_UPRIGHT = 0.02;
/** An opacity within this of 0 or 1 is that of a cut-out. */
const NEARLY_WHOLE = 0.02;
const UPRIGHT = Vector.of([0, 0, 1]);

/** Those of the nearest point to a sample that is `inset` texels inside the triangle. */
function barycentricsIn(footprint: Footprint, sample: Place, inset: number): Vector {
  const own = footprint.areasAt(sample).times(footprint.twiceArea.reciprocal());
  const wanted = footprint.sideLengths().times(inset).times(footprint.twiceArea.abs().reciprocal());
  return either<{ shares: Vector }>(
    anyOf(smallest(own.minus(wanted).parts).lessThan(0)),
    () => {
      // Towards a corner there is less room between the sides.
      const room = float(1).minus(largest(own.parts)).over(4).clamp(0, MOST_INSET_SHARE);
      const least = wanted.map((share) => share.min(room));
      const moved = footprint.movedInside(own, least).map((share) => share.max(0));
      return { shares: moved.times(sum(moved.parts).reciprocal()) };
    },
    () => ({ shares: own }),
  ).shares;
}

/** A point of the coarse mesh, with its vertices' frame, which MikkTSpace blends but does not normalise. */
function pointOn(triangle: Uniform, { tile, column, row }: Texel, inset: number) {
  const addresses = verticesOf(triangle);
  const footprint = new Footprint(addresses, tile);
  const barycentrics = barycentricsIn(footprint, samplesIn(column, row), inset);
  const [first, second, third] = addresses.map((address) => VERTEX.at(address));
  const [position, normal, tangent] = (['position', 'normal', 'tangent'] as const).map((name) =>
    applyTranspose([first[name], second[name], third[name]], barycentrics),
  );
  const cross = second.position.minus(first.position).cross(third.position.minus(first.position));
  const scale = cross.largestMagnitude();
  const level = cross.times(scale.max(TINY).reciprocal());
  return {
    position,
    normal,
    tangent,
    bitangent: normal.cross(tangent).times(first.handedness),
    faceNormal: Vector.select(scale.greaterThan(TINY), level, normal).normalize(),
    /** The distance between samples. */
    width: level.length().times(scale).over(footprint.twiceArea.abs()).sqrt().over(2),
  };
}

/** The exact inverse of what an engine does with the map's value. */
function inTangentSpace({ tangent, bitangent, normal }: ReturnType<typeof pointOn>, shading: Vector): Vector {
  const rows = [bitangent.cross(normal), normal.cross(tangent), tangent.cross(bitangent)];
  const { x, y, z } = Vector.of(rows.map((row) => row.dot(shading)))
    .times(tangent.dot(rows[0]).sign())
    .normalize();
  const local = Vector.of([x, y, z.max(LEAST_UPRIGHT)]).normalize();
  return Vector.select(local.isFinite(), local, UPRIGHT);
}

function addSamples(
  { sums: places, floats }: TexelLayout,
  texel: Uniform,
  lanes: Mask,
  values: Readonly<Record<string, Field | Vector>>,
): void {
  const { coating, ...summed } = places;
  const fields = new Array<Field>(floats).fill(float(0));
  for (const [name, first] of Object.entries(summed))
    for (const [i, part] of fieldsOf(values[name]).entries()) fields[first + i] = select(lanes, part, 0);
  for (let group = 0; group < floats / 4; group++) {
    const four = fields.slice(4 * group, 4 * group + 4);
    const sums = sum(EACH_LANE.map((lane) => columnOf(four, lane)));
    store(texel, load(Field, texel, group * VECTOR_BYTES).plus(sums), group * VECTOR_BYTES);
  }
  // Numbers of materials have no mean, so the last one stands.
  if (coating !== undefined) when(lanes, () => scatter([texel], values.coating as Field, coating * WORD_BYTES));
}

interface Texel {
  readonly tile: Tile;
  readonly column: Uniform;
  readonly row: Uniform;
  readonly sums: Uniform;
  onFault(lanes: Mask): void;
}

function shade(context: TexelContext, texel: Texel, address: Uniform, lanes: Mask): void {
  const { program, world } = context;
  const { tile, column, row, sums, onFault } = texel;
  const triangle = TRIANGLE.at(address);
  const point = pointOn(address, texel, context.hasApproximations ? INSET : 0);
  const { object: number, reach } = triangle;
  const object = world.objectAt(world.recordOf(number));
  const sighting = either<Sighting>(
    context.hasApproximations ? anyOf(reach.greaterThan(0)) : uniform(0),
    () => sightSurface(object, lanes, point.position, point.normal.normalize(), reach),
    () => ({
      origin: point.position,
      direction: point.faceNormal.negate(),
      distance: float(0),
      primitiveId: triangle.primitiveId,
      part: integer(0),
      isFound: lanes,
    }),
  );
  forEachSighted(program, context, { number, width: point.width }, sighting, (hit, sharers) => {
    const opacity = context.hasOpacity ? hit.permeability().opacity : float(1);
    const properties = forEngines({ ...hit.properties, opacity });
    const { color, coat, coatColor, sheen, sheenColor, specularColor } = properties;
    const [across, up] = [point.tangent, point.bitangent].map((axis) =>
      hit.bsdf.tangent.dot(axis.normalize()).plus(1).over(2),
    );
    const isSound = hit.isFinite.and(properties.opacity.isFinite());
    const key = pixelKey(integer(0), tile.left.plus(column).splat(), tile.top.plus(row).splat());
    const isOwnSide = hit.isInside
      .not()
      .and(reach.equals(0).or(hit.faceNormal.dot(sighting.direction).lessThan(-LEAST_FACING)));
    onFault(sharers.and(isSound.not()));
    addSamples(context.layout, sums, sharers.and(isSound).and(isOwnSide), {
      ...properties,
      // glTF's coat is clear, so its tint goes into what is under it.
      color: color.map((channel, i) => channel.times(mix(1, coatColor.parts[i], coat)).min(1)),
      sheenColor: sheenColor.times(sheen),
      specularColor: specularColor.map((channel) => channel.min(1)),
      across,
      up,
      veil: select(
        properties.opacity
          .minus(0.5)
          .abs()
          .lessThan(0.5 - NEARLY_WHOLE),
        1,
        0,
      ),
      coating: triangle.coating,
      emission: hit.emission.map((channel) => channel.max(0)),
      normal:
        context.materialConstants.isFlat && !context.hasApproximations
          ? UPRIGHT
          : inTangentSpace(point, hit.bsdf.normal),
      occlusion: context.hasOcclusion
        ? opennessAt(object, sharers, hit, triangle.size.times(OCCLUSION_RANGE), key)
        : float(1),
      weight: float(1),
    });
  });
}

/** `sumsOffset` is where a tile's sums are in a thread's scratch memory. */
export function defineBakeTile(context: TexelContext): { procedure: Procedure; sumsOffset: number } {
  const { program } = context;
  const texelBytes = context.layout.floats * WORD_BYTES;
  const raster = new Raster(program);
  const sumsOffset = program.reserveScratch(TILE_SIDE ** 2 * texelBytes);
  const procedure = BAKE_TILE.define('bakeTile', ({ list, count, ...tile }) => {
    const faults = variable(uniform(0));
    const onFault = (lanes: Mask): void => faults.set(faults.get().plus(anyOf(lanes)));
    raster.draw(tile, list, count);
    forRange(uniform(TILE_SIDE), 1, (row) =>
      forRange(uniform(TILE_SIDE), 1, (column) => {
        const sums = scratch(sumsOffset).plus(row.times(TILE_SIDE).plus(column).times(texelBytes));
        for (let offset = 0; offset < texelBytes; offset += VECTOR_BYTES) store(sums, float(0), offset);
        const owners = raster.ownersAt(column, row);
        forEachDistinct(program, owners.equals(0).not(), owners, (triangle, lanes) =>
          shade(context, { tile, column, row, sums, onFault }, triangle, lanes),
        );
      }),
    );
    return { faults: faults.get() };
  });
  return { procedure, sumsOffset };
}
