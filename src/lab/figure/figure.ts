/** A page of pictures, lines and labels, which becomes a PNG. Coordinates are pixels from the top left. */
import { loadSharp } from '../../io/image/compressed.js';
import { fitted, outlineOf, widthOf } from './font.js';

export type Point = readonly [x: number, y: number];

export interface Area {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Red, green and blue bytes for each pixel. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly bytes: Uint8Array;
}

export const COLORS = {
  ink: '#1d2330',
  faint: '#667085',
  rule: '#d9dde5',
  shade: '#f1f3f7',
  paper: '#ffffff',
  alarm: '#b42318',
} as const;
/** Okabe and Ito's colours, which stay distinct to colour-blind readers. */
export const SERIES = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'] as const;

interface TextStyle {
  readonly size?: number;
  readonly color?: string;
  /** The fraction of the text that lies before the point: 0, ½ or 1. */
  readonly anchor?: number;
  /** The greatest width. Longer text is shortened. */
  readonly width?: number;
  readonly isUpright?: boolean;
}

const TEXT_SIZE = 13;
const BLOCKY_ENLARGEMENT = 3;
const pair = (point: Point): string => point.map((part) => part.toFixed(2)).join(',');

export async function encodeRaster({ width, height, bytes }: Raster): Promise<Buffer> {
  return (await loadSharp())(bytes, { raw: { width, height, channels: 3 } })
    .png({ adaptiveFiltering: true })
    .toBuffer();
}

export class Figure {
  private readonly shapes: string[] = [];
  private readonly pictures: { area: Area; source: Raster | Buffer }[] = [];

  constructor(
    readonly width: number,
    readonly height: number,
  ) {}

  text(
    text: string,
    [x, y]: Point,
    { size = TEXT_SIZE, color = COLORS.ink, anchor = 0, width, isUpright }: TextStyle = {},
  ): void {
    const shown = width === undefined ? text : fitted(text, size, width);
    const transform = `translate(${pair([x, y])}) rotate(${isUpright ? -90 : 0}) translate(${-anchor * widthOf(shown, size)})`;
    this.shapes.push(`<path d="${outlineOf(shown, size)}" fill="${color}" transform="${transform}"/>`);
  }

  line(points: readonly Point[], color: string, width = 1): void {
    const style = `fill="none" stroke="${color}" stroke-width="${width}" stroke-linejoin="round"`;
    this.shapes.push(`<polyline points="${points.map(pair).join(' ')}" ${style}/>`);
  }

  segment(from: Point, to: Point, color: string, width = 1): void {
    this.line([from, to], color, width);
  }

  box({ x, y, width, height }: Area, fill: string, stroke = 'none'): void {
    this.shapes.push(`<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}" stroke="${stroke}"/>`);
  }

  circle([x, y]: Point, radius: number, fill: string, stroke = 'none'): void {
    this.shapes.push(`<circle cx="${x}" cy="${y}" r="${radius}" fill="${fill}" stroke="${stroke}"/>`);
  }

  /** A raster or an encoded image, stretched to `area`. Pictures lie under everything else. */
  picture(source: Raster | Buffer, area: Area): void {
    this.pictures.push({ area, source });
  }

  async toPng(): Promise<Buffer> {
    const sharp = await loadSharp();
    const { width, height } = this;
    const layers = await Promise.all(
      this.pictures.map(async ({ area, source }) => {
        const input =
          'bytes' in source
            ? sharp(source.bytes, { raw: { width: source.width, height: source.height, channels: 3 } })
            : sharp(source);
        // A picture that is much enlarged keeps its square pixels, so that each sample of the data shows.
        const kernel = BLOCKY_ENLARGEMENT * (await input.metadata()).width <= area.width ? 'nearest' : 'lanczos3';
        const [across, down, left, top] = [area.width, area.height, area.x, area.y].map((part) => Math.round(part));
        return {
          input: await input
            .resize(Math.max(1, across), Math.max(1, down), { fit: 'fill', kernel })
            .png({ compressionLevel: 0 })
            .toBuffer(),
          left,
          top,
        };
      }),
    );
    const drawing = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${this.shapes.join('')}</svg>`;
    const overlay = await sharp(Buffer.from(drawing), { unlimited: true }).png({ compressionLevel: 0 }).toBuffer();
    const page = sharp({ create: { width, height, channels: 3, background: COLORS.paper } });
    return page
      .composite([...layers, { input: overlay, left: 0, top: 0 }])
      .removeAlpha()
      .png({ adaptiveFiltering: true })
      .toBuffer();
  }
}
