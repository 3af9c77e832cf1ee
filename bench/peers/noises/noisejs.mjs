import noisejs from 'noisejs';

const noise = new noisejs.Noise(1);

export default (x, y, z) => noise.perlin3(x, y, z);
