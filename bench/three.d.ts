declare module 'three/examples/jsm/math/ImprovedNoise.js' {
  export class ImprovedNoise {
    noise(x: number, y: number, z: number): number;
  }
}

declare module 'three' {
  export const FloatType: number;
}

declare module 'three/examples/jsm/loaders/EXRLoader.js' {
  export class EXRLoader {
    setDataType(type: number): this;
    /** Rows run from the bottom up, and each pixel has alpha. */
    parse(buffer: ArrayBuffer): { width: number; height: number; data: Float32Array };
  }
}
