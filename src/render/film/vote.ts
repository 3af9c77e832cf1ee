/** Picks one of the numbers that a pixel's samples have, since a mean of two would be a third. A majority always wins. */

/** A sample with this number has no say. */
export const NO_VOTE = -1;

/** Boyer and Moore's vote, which needs one pass. */
export class Vote {
  readonly winners: Float32Array;
  private readonly leads: Int32Array;

  constructor(private readonly ballots: Float32Array) {
    this.winners = new Float32Array(ballots.length);
    this.leads = new Int32Array(ballots.length);
  }

  clear(pixels: number): void {
    this.winners.fill(0, 0, pixels);
    this.leads.fill(0, 0, pixels);
  }

  add(pixel: number, first: number, samples: number): void {
    const { ballots, winners, leads } = this;
    for (let ray = first; ray < first + samples; ray++) {
      if (ballots[ray] === NO_VOTE) continue;
      if (leads[pixel] === 0) winners[pixel] = ballots[ray];
      leads[pixel] += ballots[ray] === winners[pixel] ? 1 : -1;
    }
  }
}
