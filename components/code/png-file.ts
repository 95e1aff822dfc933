type Bytes = Uint8Array<ArrayBuffer>;

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** 8 bits a channel, RGBA, and the standard's only compression, filter method and row order. */
const PIXEL_FORMAT = [8, 6, 0, 0, 0];

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit += 1) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** A canvas encodes only what it holds. This takes bands of whole RGBA rows, and keeps one at a time in memory. */
export async function encodePng(width: number, height: number, bands: Iterable<Uint8Array>): Promise<Blob> {
  const source = bands[Symbol.iterator]();
  const rows = new ReadableStream<BufferSource>({
    async pull(stream) {
      // The page paints and answers between two bands.
      await new Promise((resolve) => setTimeout(resolve));
      const { done, value } = source.next();
      if (done) stream.close();
      else stream.enqueue(withFilterBytes(value, width * 4));
    },
  });
  const pixels = await new Response(rows.pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const parts = [
    Uint8Array.from(SIGNATURE),
    ...chunk("IHDR", Uint8Array.of(...bigEndian(width), ...bigEndian(height), ...PIXEL_FORMAT)),
    ...chunk("IDAT", new Uint8Array(pixels)),
    ...chunk("IEND", new Uint8Array()),
  ];
  return new Blob(parts, { type: "image/png" });
}

/** Each row starts with the number of its filter. Flat colours compress well with none, which is 0. */
function withFilterBytes(band: Uint8Array, rowBytes: number): Bytes {
  const count = band.length / rowBytes;
  const filtered = new Uint8Array(band.length + count);
  for (let row = 0; row < count; row += 1)
    filtered.set(band.subarray(row * rowBytes, (row + 1) * rowBytes), row * (rowBytes + 1) + 1);
  return filtered;
}

function chunk(type: string, data: Bytes): Bytes[] {
  const name = new TextEncoder().encode(type);
  let crc = -1;
  for (const part of [name, data]) for (const byte of part) crc = (CRC_TABLE[(crc ^ byte) & 0xff] ?? 0) ^ (crc >>> 8);
  return [bigEndian(data.length), name, data, bigEndian(~crc)];
}

function bigEndian(number: number): Bytes {
  return Uint8Array.of(number >>> 24, number >>> 16, number >>> 8, number);
}
