/** The instructions in use, from the index of the WebAssembly specification. */

// biome-ignore format: a table
export const PLAIN_OPCODES: Readonly<Record<string, number | number[]>> = {
  block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, br: 0x0c, br_if: 0x0d, return: 0x0f,
  call: 0x10, call_indirect: 0x11, select: 0x1b,
  'local.get': 0x20, 'local.set': 0x21, 'local.tee': 0x22, 'global.get': 0x23, 'global.set': 0x24,
  'i32.load': 0x28, 'i32.store': 0x36, 'i32.const': 0x41, 'i32.eq': 0x46, 'i32.ne': 0x47, 'i32.lt_s': 0x48,
  'i32.ctz': 0x68, 'i32.add': 0x6a, 'i32.sub': 0x6b, 'i32.mul': 0x6c,
  'i32.and': 0x71, 'i32.or': 0x72, 'i32.xor': 0x73, 'i32.shl': 0x74, 'i32.shr_u': 0x76,
  'i32.atomic.rmw.add': [0xfe, 0x1e], 'i32.atomic.rmw.xchg': [0xfe, 0x41],
};

/** Instructions that only the float64 back end uses. */
// biome-ignore format: a table
export const SCALAR_OPCODES: Readonly<Record<string, number | number[]>> = {
  'i32.eqz': 0x45, 'i32.wrap_i64': 0xa7, 'i32.trunc_f64_s': 0xaa, 'i64.trunc_sat_f64_s': [0xfc, 0x06],
  'f64.load': 0x2b, 'f64.store': 0x39, 'f64.const': 0x44, 'f64.eq': 0x61, 'f64.lt': 0x63, 'f64.gt': 0x64, 'f64.le': 0x65,
  'f64.abs': 0x99, 'f64.neg': 0x9a, 'f64.floor': 0x9c, 'f64.trunc': 0x9d, 'f64.sqrt': 0x9f,
  'f64.add': 0xa0, 'f64.sub': 0xa1, 'f64.mul': 0xa2, 'f64.div': 0xa3, 'f64.convert_i32_s': 0xb7,
};

export const VECTOR_PREFIX = 0xfd;

// biome-ignore format: a table
export const VECTOR_OPCODES: Readonly<Record<string, number>> = {
  'v128.load': 0x00, 'v128.load32_splat': 0x09, 'v128.store': 0x0b, 'v128.const': 0x0c,
  'v128.load32_lane': 0x56, 'v128.store32_lane': 0x5a, 'v128.load32_zero': 0x5c,
  'v128.not': 0x4d, 'v128.and': 0x4e, 'v128.andnot': 0x4f, 'v128.or': 0x50, 'v128.xor': 0x51, 'v128.bitselect': 0x52,
  'i8x16.shuffle': 0x0d, 'i8x16.swizzle': 0x0e,
  'i32x4.splat': 0x11, 'i32x4.extract_lane': 0x1b, 'i32x4.eq': 0x37, 'i32x4.lt_s': 0x39, 'i32x4.bitmask': 0xa4,
  'i32x4.shl': 0xab, 'i32x4.shr_u': 0xad, 'i32x4.add': 0xae, 'i32x4.sub': 0xb1, 'i32x4.mul': 0xb5,
  'i32x4.trunc_sat_f32x4_s': 0xf8,
  'f32x4.extract_lane': 0x1f, 'f32x4.replace_lane': 0x20,
  'f32x4.eq': 0x41, 'f32x4.lt': 0x43, 'f32x4.gt': 0x44, 'f32x4.le': 0x45, 'f32x4.floor': 0x68,
  'f32x4.neg': 0xe1, 'f32x4.sqrt': 0xe3, 'f32x4.add': 0xe4, 'f32x4.sub': 0xe5, 'f32x4.mul': 0xe6, 'f32x4.div': 0xe7,
  'f32x4.pmin': 0xea, 'f32x4.pmax': 0xeb, 'f32x4.convert_i32x4_s': 0xfa,
};

export const TYPE_CODES = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b } as const;
export type TypeName = keyof typeof TYPE_CODES;
/** The types that the SIMD back end uses. */
export type WasmType = 'i32' | 'v128';
