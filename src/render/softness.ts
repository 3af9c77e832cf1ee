import type { Frame } from './camera.js';

/** Up to this many samples, each approximation has its full size. */
const FULL_UP_TO = 64;
/** Blur must shrink more slowly than grain does, or fireflies would grow: "Path Space Regularization for Holistic and Robust Light Transport", by Kaplanyan and Dachsbacher. */
const RATE = 1 / 5;

/** Some approximations trade a little bias for less grain or time. This scales them all, so that they vanish with more samples. */
export const softnessFor = ({ samples }: Pick<Frame, 'samples'>): number => Math.min(1, (FULL_UP_TO / samples) ** RATE);
