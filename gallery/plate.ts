/** A figure of captioned panels. Only this layout comes from inside Surflet: all that it shows is from public commands. */
import { mkdirSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { type Area, COLORS, Figure } from '#figure/figure.js';

export interface Panel {
  readonly content: Buffer | ((figure: Figure, area: Area) => void);
  readonly caption?: readonly string[];
}

const MARGIN = 16;
const GAP = 14;
const TITLE = 46;
const CAPTION_LINE = 17;
const FOLDER = 'renders/papers';

/** With a palette, since plates are mostly grey and the gallery is to stay small. */
export async function save(name: string, png: Buffer): Promise<void> {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/${name}.png`, await sharp(png).png({ palette: true, dither: 0 }).toBuffer());
}

export async function plate(
  name: string,
  title: string,
  rows: readonly (readonly Panel[])[],
  width: number,
  height = width,
): Promise<void> {
  const heights = rows.map(
    (row) => height + GAP + CAPTION_LINE * Math.max(...row.map(({ caption = [] }) => caption.length)),
  );
  const figure = new Figure(
    2 * MARGIN + rows[0].length * (width + GAP) - GAP,
    heights.reduce((total, next) => total + next, TITLE),
  );
  figure.text(title, [MARGIN, 28], { size: 15, width: figure.width - 2 * MARGIN });
  let y = TITLE;
  for (const [index, row] of rows.entries()) {
    for (const [column, { content, caption = [] }] of row.entries()) {
      const area = { x: MARGIN + column * (width + GAP), y, width, height };
      if (typeof content === 'function') content(figure, area);
      else figure.picture(content, area);
      for (const [line, text] of caption.entries()) {
        figure.text(text, [area.x, y + height + CAPTION_LINE * (line + 1)], {
          size: 12,
          color: line === 0 ? COLORS.ink : COLORS.faint,
          width,
        });
      }
    }
    y += heights[index];
  }
  await save(name, await figure.toPng());
}
