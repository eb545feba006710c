// An encoder of indexed PNG that needs neither a canvas nor zlib. It stores pixels uncompressed.

export type Rgb = readonly [number, number, number];

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const MAX_BLOCK = 0xffff;

let crcTable: Int32Array | undefined;

function crc32(bytes: Uint8Array): number {
  const table = (crcTable ??= new Int32Array(256).map((_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) {
      crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    }
    return crc;
  }));
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) {
    crc = table[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  }
  return ~crc;
}

function adler32(bytes: Uint8Array): number {
  let [sum, sumOfSums] = [1, 0];
  for (let i = 0; i < bytes.length; i++) {
    sum = (sum + bytes[i]) % 65521;
    sumOfSums = (sumOfSums + sum) % 65521;
  }
  return (sumOfSums << 16) | sum;
}

function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
}

function concatenate(parts: ArrayLike<number>[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let filled = 0;
  for (const part of parts) {
    bytes.set(part, filled);
    filled += part.length;
  }
  return bytes;
}

function chunk(type: string, data: ArrayLike<number>): Uint8Array {
  const body = concatenate([Array.from(type, (letter) => letter.charCodeAt(0)), data]);
  return concatenate([bigEndian(data.length), body, bigEndian(crc32(body))]);
}

/** A zlib stream of stored blocks (RFC 1950 and 1951). */
function store(bytes: Uint8Array): Uint8Array {
  const parts: ArrayLike<number>[] = [[0x78, 0x01]];
  for (let start = 0; start < bytes.length; start += MAX_BLOCK) {
    const block = bytes.subarray(start, start + MAX_BLOCK);
    const isLast = start + block.length === bytes.length;
    const [low, high] = [block.length & 0xff, block.length >> 8];
    parts.push([Number(isLast), low, high, 0xff - low, 0xff - high], block);
  }
  return concatenate([...parts, bigEndian(adler32(bytes))]);
}

function base64(bytes: Uint8Array): string {
  let binary = '';
  for (let start = 0; start < bytes.length; start += 4096) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 4096));
  }
  return btoa(binary);
}

/** A `data:` address for an image whose pixels, row by row, are indices into the palette. */
export function pngAddress(pixels: Uint8Array, width: number, palette: readonly Rgb[]): string {
  const height = pixels.length / width;
  // Each line begins with its filter, which is 0 for none.
  const lines = new Uint8Array(height * (width + 1));
  for (let row = 0; row < height; row++) {
    lines.set(pixels.subarray(row * width, (row + 1) * width), row * (width + 1) + 1);
  }
  const [bitDepth, indexedColor] = [8, 3];
  const file = concatenate([
    SIGNATURE,
    chunk('IHDR', [...bigEndian(width), ...bigEndian(height), bitDepth, indexedColor, 0, 0, 0]),
    chunk('PLTE', palette.flat()),
    chunk('IDAT', store(lines)),
    chunk('IEND', []),
  ]);
  return `data:image/png;base64,${base64(file)}`;
}
