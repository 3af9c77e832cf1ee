/** The one part of three.js that is used. Its published types are larger than the library. */
declare module 'three/examples/jsm/loaders/EXRLoader.js' {
  export class EXRLoader {
    setDataType(type: number): this;
    /** Rows run from the bottom up. */
    parse(buffer: ArrayBuffer): { width: number; height: number; data: Float32Array };
  }
}
