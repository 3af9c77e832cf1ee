import { makeNoise3D } from 'open-simplex-noise';

export default makeNoise3D(1);
