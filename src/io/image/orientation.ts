/** The eight orientations of TIFF and Exif, which say where a file's first row and first column belong in the picture. */
import type { ImageReader } from './image-reader.js';

/** By orientation: whether stored rows are the picture's columns, and whether stored x and y each run backwards. */
const TURNS: Readonly<Record<number, { isTransposed?: true; flipsX?: true; flipsY?: true }>> = {
  2: { flipsX: true },
  3: { flipsX: true, flipsY: true },
  4: { flipsY: true },
  5: { isTransposed: true },
  6: { isTransposed: true, flipsY: true },
  7: { isTransposed: true, flipsX: true, flipsY: true },
  8: { isTransposed: true, flipsX: true },
};

/** The picture the right way up. Only one that is stored by columns is held whole. */
export function upright(stored: ImageReader, orientation = 1): ImageReader {
  if (!(orientation in TURNS)) return stored;
  const { isTransposed, flipsX, flipsY } = TURNS[orientation];
  const { channels } = stored;
  const [width, height] = isTransposed ? [stored.height, stored.width] : [stored.width, stored.height];
  const length = width * channels;
  return {
    ...stored,
    width,
    height,
    async read(onRow) {
      const turned = new Float32Array(isTransposed ? length * height : length);
      await stored.read((storedY, row) => {
        const y = flipsY ? stored.height - 1 - storedY : storedY;
        for (let storedX = 0; storedX < stored.width; storedX++) {
          const x = flipsX ? stored.width - 1 - storedX : storedX;
          const first = (isTransposed ? x * width + y : x) * channels;
          for (let channel = 0; channel < channels; channel++)
            turned[first + channel] = row[storedX * channels + channel];
        }
        if (!isTransposed) onRow(y, turned);
      });
      if (isTransposed) for (let y = 0; y < height; y++) onRow(y, turned.subarray(y * length, (y + 1) * length));
    },
  };
}
