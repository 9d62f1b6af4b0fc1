import { gzipSync, zlibSync } from "fflate";

export const HEAD = "format: 1\ntime: { end: 1 }\n";

export const repeated = (count: number, write: (k: number) => string, joint = "\n") =>
  Array.from({ length: count }, (_, k) => write(k)).join(joint);

export function chunk(type: string, data: Uint8Array): Buffer {
  const whole = Buffer.concat([Buffer.alloc(4), Buffer.from(type, "latin1"), data, Buffer.alloc(4)]);
  whole.writeUInt32BE(data.length);
  // The trailer of gzip has the same checksum, the other way round.
  whole.set(gzipSync(whole.subarray(4, -4), { level: 0 }).slice(-8, -4).reverse(), whole.length - 4);
  return whole;
}

/** A PNG file with sound checksums round any contents. `form` is the depth, colour type, compression, filter and interlacing. */
export function png(
  width: number,
  height: number,
  rows: Uint8Array,
  form = [8, 0, 0, 0, 0],
  ...others: Buffer[]
): Buffer {
  const header = Buffer.from([...new Array(8).fill(0), ...form]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const signature = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
  return Buffer.concat([
    signature,
    chunk("IHDR", header),
    ...others,
    chunk("IDAT", zlibSync(rows)),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}
