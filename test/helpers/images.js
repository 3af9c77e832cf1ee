/** Images with known pixels, and plain writers of uncompressed EXR and TIFF that share nothing with the library. */

/** Halves hold these exactly. A corner is flat. With `isVaried`, more than 2¹⁴ different halves occur. */
export function pattern(width = 37, height = 35, isVaried = false) {
  const pixels = new Float32Array(3 * width * height).map((_, i) => {
    const color = i % 3;
    const x = Math.floor(i / 3) % width;
    const y = Math.floor(i / 3 / width);
    const rank = (color * height + y) * width + x;
    if (isVaried) return (1 + (rank % 1024) / 1024) * 2 ** (Math.floor(rank / 1024) - 8);
    return x < 12 && y < 12
      ? 0.25 * (color + 1)
      : (64 + (((color + 1) * x + (3 - color) * y + ((x * y) % 3)) % 192)) / 256;
  });
  return { width, height, pixels };
}

export const integers = (...values) => Buffer.from(Int32Array.from(values).buffer);
export const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/**
 * `channels` has a function of x and y for each name. Windows are [left, top, right, bottom]. Chunks are stored from the
 * bottom up. With `isEmpty`, only the header is written.
 */
export function exrOf({ channels, data, display = data, sampling = {}, isUint, attributes = {}, isEmpty }) {
  const names = Object.keys(channels).sort();
  const stepOf = (name) => sampling[name] ?? 1;
  const list = names.flatMap((name) => [
    Buffer.from(`${name}\0`),
    integers(isUint ? 0 : 2, 0, stepOf(name), stepOf(name)),
  ]);
  const all = {
    channels: Buffer.concat([...list, Buffer.of(0)]),
    compression: Buffer.of(0),
    dataWindow: integers(...data),
    displayWindow: integers(...display),
    lineOrder: Buffer.of(1),
    ...attributes,
  };
  const header = Buffer.concat([
    integers(20000630, 2),
    ...Object.entries(all).flatMap(([name, value]) => [
      Buffer.from(`${name}\0${name}\0`),
      integers(value.length),
      value,
    ]),
    Buffer.of(0),
  ]);
  if (isEmpty) return header;
  const chunks = range(data[1], data[3]).map((y) => {
    const values = names
      .filter((name) => y % stepOf(name) === 0)
      .flatMap((name) =>
        range(data[0], data[2])
          .filter((x) => x % stepOf(name) === 0)
          .map((x) => channels[name](x, y)),
      );
    return Buffer.concat([integers(y, 4 * values.length), (isUint ? integers : floats)(...values)]);
  });
  const offsets = chunks.map((_, i) => header.length + 8 * chunks.length + Buffer.concat(chunks.slice(i + 1)).length);
  return Buffer.concat([header, integers(...offsets.flatMap((offset) => [offset, 0])), ...chunks.toReversed()]);
}

/** A big-endian TIFF of one strip. `rows` hold whole numbers, and `tags` lists of 16-bit values by the tag's number. */
export function tiffOf({ rows, bits, channels = 1, isSigned, tags = {} }) {
  const packed = rows.map((row) => {
    const digits = row.map((level) => BigInt.asUintN(bits, BigInt(level)).toString(2).padStart(bits, '0')).join('');
    return Buffer.from(digits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2)));
  });
  const strip = Buffer.concat(packed);
  const shorts = (values) => Buffer.from(Uint16Array.from(values).buffer).swap16();
  const long = (value) => integers(value).swap32();
  const entries = Object.entries({
    256: [rows[0].length / channels],
    257: [rows.length],
    258: Array(channels).fill(bits),
    259: [1],
    262: [channels < 3 ? 1 : 2],
    273: [8],
    277: [channels],
    279: [strip.length],
    339: Array(channels).fill(isSigned ? 2 : 1),
    ...tags,
  });
  let body = strip;
  const fields = entries.flatMap(([tag, values]) => {
    const value = values.length <= 2 ? shorts([...values, 0].slice(0, 2)) : long(8 + body.length);
    if (values.length > 2) body = Buffer.concat([body, shorts(values)]);
    return [shorts([tag, 3]), long(values.length), value];
  });
  return Buffer.concat([
    Buffer.from('MM\0*'),
    long(8 + body.length),
    body,
    shorts([entries.length]),
    ...fields,
    long(0),
  ]);
}
