import type { Work } from '../../../support/work.js';
import { damaged } from '../image-reader.js';
import type { Chunks } from './chunks.js';
import type { Channel, Part } from './header.js';

/** A channel with fewer samples than pixels, such as chroma. It is held whole, and interpolated between its samples. */
export class Subsampled {
  private readonly width: number;
  private readonly height: number;
  private readonly samples: Float32Array;

  constructor(
    readonly part: Part,
    readonly channel: Channel,
  ) {
    const { left, top, width, height } = part.dataWindow;
    const { xSampling, ySampling } = channel;
    if (part.tile || left % xSampling || width % xSampling || top % ySampling || height % ySampling)
      throw damaged("a channel's sampling does not fit the data window");
    this.width = width / xSampling;
    this.height = height / ySampling;
    this.samples = new Float32Array(this.width * this.height);
  }

  /** Fills all of `planes` in one pass over the file. */
  static *readAll(planes: readonly Subsampled[], chunks: Chunks, height: number): Work<void> {
    for (let band = 0; planes.length > 0 && band * chunks.bandHeight < height; band++) {
      const [stored] = chunks.readBand(band);
      for (const { part, channel, samples, width } of planes) {
        const index = part.channels.indexOf(channel);
        const firstLine = Math.ceil((band * chunks.bandHeight) / channel.ySampling);
        for (let line = 0; line < stored.block.planes[index].height; line++)
          stored.copyLine(index, line, samples, (firstLine + line) * width, 1);
      }
      yield;
    }
  }

  /** Writes row `y` of the data window to every `stride`th place of `target`, from `first` on. */
  copyRow(y: number, target: Float32Array, first: number, stride: number): void {
    const { width, height, samples } = this;
    const { xSampling, ySampling } = this.channel;
    const line = Math.floor(y / ySampling);
    const above = line * width;
    const below = Math.min(height - 1, line + 1) * width;
    // A sample that is not finite must not spoil one that it has no share in.
    const blend = (from: number, to: number, share: number): number =>
      share === 0 ? from : from + share * (to - from);
    const at = (column: number): number =>
      blend(samples[above + column], samples[below + column], y / ySampling - line);
    for (let column = 0, place = first; column < width; column++) {
      const left = at(column);
      const right = at(Math.min(width - 1, column + 1));
      for (let step = 0; step < xSampling; step++, place += stride)
        target[place] = blend(left, right, step / xSampling);
    }
  }
}
