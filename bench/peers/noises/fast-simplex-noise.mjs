import { makeNoise3D } from 'fast-simplex-noise';
import { seededRandom } from './support/random.mjs';

export default makeNoise3D(seededRandom());
