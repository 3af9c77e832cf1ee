import { createNoise3D } from 'simplex-noise';
import { seededRandom } from './support/random.mjs';

export default createNoise3D(seededRandom());
