declare module 'three/examples/jsm/math/ImprovedNoise.js' {
  export class ImprovedNoise {
    noise(x: number, y: number, z: number): number;
  }
}
