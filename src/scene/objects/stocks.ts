/** Puts into a program the stock that each instance's materials are cut from, for those that read it. */

import type { Program } from '../../field/kernel/program.js';
import type { Triple } from '../../field/vector.js';
import { type PartFinder, partsByField, partsByTriangle } from '../../geometry/parts.js';
import { nearestOf, piecesOfBlocks } from '../../geometry/pieces/of-blocks.js';
import { alignedBox, type MeshPieces, pieceOf, placedBox } from '../../geometry/pieces/piece.js';
import { movedBy } from '../../geometry/shapes/combine.js';
import { shareFields } from '../../geometry/shared-field.js';
import type { Transform } from '../../geometry/transform.js';
import { meanScaleOf, nested, UNMOVED, undoing } from '../../geometry/transform.js';
import { inputsOf, type ShadingContext } from '../../material/context.js';
import { type Material, reads } from '../../material/material.js';
import { meanOf, type Stock, stockPlacer } from '../../material/stock.js';
import { triple } from '../../support/schemas.js';
import { finish } from '../../support/work.js';
import type { Blank } from './blanks.js';

interface Reading {
  readonly stock: boolean;
  readonly stretch: boolean;
  readonly piece: boolean;
}

const readings = new WeakMap<Material, Reading>();

/** What a material reads of its stock. */
export function readingOf(material: Material): Reading {
  const { context } = material;
  const reading = readings.get(material) ?? {
    stock: reads(material, inputsOf(context, 'stock', 'piece')),
    stretch: reads(
      material,
      [...context.stock.stretch.parts, context.stock.meanStretch].filter(({ isConstant }) => !isConstant),
    ),
    piece: reads(material, inputsOf(context, 'piece')),
  };
  readings.set(material, reading);
  return reading;
}

/** The smallest cell that a material asks for a mean normal over, in the units of an object with this blank. */
export function finestCellOn(material: Material, blank: () => Blank): number {
  const { finestCell = Infinity, finestCellInStock = Infinity } = material.code ?? {};
  if (finestCellInStock === Infinity) return finestCell;
  const { space, stretch } = blank();
  const shrinkage = readingOf(material).stretch ? Math.max(1, meanOf(stretch)) : 1;
  return Math.min(finestCell, (finestCellInStock * meanScaleOf(space)) / shrinkage);
}

/** One instance of a mesh's prototype: its pieces, its place in the whole, and the count of pieces before it. */
export interface MeshInstance {
  readonly pieces: MeshPieces;
  readonly transform: Transform;
  readonly firstNumber: number;
}

type Layout = Pick<Stock, 'pieces' | 'finder'>;

/** Only the proportions of `scales` decide which side of a piece is its length. */
const proportionsOf = (scales: Triple): Triple => triple((axis) => Number((scales[axis] / scales[0]).toPrecision(4)));

export class Stocks {
  private readonly place: (stock: Stock) => number;
  private readonly layouts = new Map<object, Map<string, Layout>>();

  constructor(
    private readonly program: Program,
    private readonly inputs: ShadingContext,
  ) {
    this.place = stockPlacer(program.arena);
  }

  /** The address of the stock, or 0 if the material has no use for one. */
  addressFor(material: Material, blankOf: () => Blank, mesh?: MeshInstance): number {
    const reading = readingOf(material);
    if (!reading.stock) return 0;
    const blank = blankOf();
    const { space, stretch, bounds } = blank;
    const layout = reading.piece ? this.layoutOf(blank, mesh) : { pieces: [] };
    return this.place({ space, stretch, whole: alignedBox(bounds), ...layout });
  }

  private layoutOf(blank: Blank, mesh?: MeshInstance): Layout {
    const scales = proportionsOf(blank.scales);
    const shape = mesh?.pieces ?? blank.blocks ?? blank.bounds;
    const key = JSON.stringify([scales, blank.space, mesh?.firstNumber]);
    const known = this.layouts.get(shape) ?? new Map<string, Layout>();
    const layout =
      known.get(key) ?? (mesh && !blank.blocks ? this.ofMesh(blank, mesh, scales) : this.ofBlocks(blank, scales));
    this.layouts.set(shape, known.set(key, layout));
    return layout;
  }

  private ofMesh({ space }: Blank, { pieces, transform, firstNumber }: MeshInstance, scales: Triple): Layout {
    const { program } = this;
    const toBlank = nested(undoing(space), transform);
    const finder = (): PartFinder => partsByTriangle(program, pieces.ofTriangle);
    return {
      pieces: pieces.boxes.map((box, i) => pieceOf(placedBox(box, toBlank), scales, firstNumber + i)),
      finder: pieces.boxes.length > 1 ? program.once(finder, pieces) : undefined,
    };
  }

  private ofBlocks(
    { space, bounds, blocks = [{ bounds, transform: UNMOVED }], firstBlocks = blocks }: Blank,
    scales: Triple,
  ): Layout {
    const pieces = piecesOfBlocks(blocks, firstBlocks, scales);
    if (new Set(pieces).size === 1) return { pieces: pieces.slice(0, 1) };
    const { position, normal } = this.inputs;
    const [nearest] = finish(shareFields([movedBy(space, position)(nearestOf(blocks))], position, normal));
    return { pieces, finder: partsByField(this.program, nearest) };
  }
}
