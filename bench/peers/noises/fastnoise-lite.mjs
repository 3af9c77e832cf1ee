import FastNoiseLite from 'fastnoise-lite';

const noise = new FastNoiseLite(1);
noise.SetNoiseType(FastNoiseLite.NoiseType.OpenSimplex2);
noise.SetFrequency(1);

export default (x, y, z) => noise.GetNoise(x, y, z);
