import { ImprovedNoise } from 'three/addons/math/ImprovedNoise.js';

const improved = new ImprovedNoise();

export default (x, y, z) => improved.noise(x, y, z);
