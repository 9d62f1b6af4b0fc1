import { Inflate } from "fflate";

/** A piece of this size unpacks to 17 MB at most. */
const PIECE = 1 << 14;

/** Unpacks a DEFLATE stream piece by piece. Gives up, and returns false, once it has grown past `most` bytes. */
export function inflateWithin(
  packed: Uint8Array,
  most: number,
  take: (piece: Uint8Array) => void = () => {},
): boolean {
  let size = 0;
  const stream = new Inflate((piece) => {
    size += piece.length;
    take(piece);
  });
  for (let start = 0; start < packed.length && size <= most; start += PIECE)
    stream.push(packed.subarray(start, start + PIECE), start + PIECE >= packed.length);
  return size <= most;
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}
