import { InputError } from "../core/errors.ts";
import { LIMITS, moreThan } from "../core/limits.ts";

/** Stands for a character that could not be read. */
export const UNREADABLE = "\ufffd";

export const NOT_UNICODE = "has a character that is not UTF-8: save the file as UTF-8";

/** The no-break space and the signs of units, at their places in the Western code pages of Windows and ISO 8859. */
const LEGACY_SIGNS = "\u00a0°²³µ·";

/** Files that people mistake for one that we read, by their first bytes. */
const FOREIGN: readonly (readonly [start: string, advice: string])[] = [
  ["PK\x03\x04", "a zip archive or a workbook: unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "an old Office file: save the sheet as CSV"],
  ["\x1f\x8b", "packed with gzip: unpack it"],
  ["II*\0", "a TIFF image: save it as PNG"],
  ["MM\0*", "a TIFF image: save it as PNG"],
  ["\xff\xd8\xff", "a JPEG image, which blurs labels: save the original as PNG"],
  ["\x89PNG", "a PNG image, where text is needed"],
  ["%PDF", "a PDF, where plain text is needed"],
  ["{\\rtf", "rich text: save it as plain text"],
  ["MATLAB 5", "a MATLAB file: save the table as CSV"],
];

export interface TextOptions {
  /** Intima wrote it, so the limits on a user's files do not hold. */
  isOwn?: boolean;
}

/** The one way in for text: UTF-8 or UTF-16, with or without a byte-order mark. Lines come out ending in "\n". */
export function decodeText(bytes: Uint8Array, file: string, options?: TextOptions): string {
  const text = decodeUnicode(bytes, file, options);
  const unreadable = text.indexOf(UNREADABLE);
  // Which code page was meant cannot be told, and the same byte is one letter in one and another in the next.
  if (unreadable >= 0) throw new InputError(`${file}:${lineAt(text, unreadable)}: this line ${NOT_UNICODE}`);
  return text;
}

/**
 * As `decodeText`, but a legacy code page is let through: the signs of units are read, and all else beyond ASCII
 * becomes `UNREADABLE`. The reader must refuse that mark wherever it uses the text.
 */
export function decodeLeniently(bytes: Uint8Array, file: string): string {
  const text = decodeUnicode(bytes, file);
  if (!text.includes(UNREADABLE) || encodingOf(bytes) !== "utf-8") return text;

  const legacy = withPlainLineEnds(new TextDecoder("latin1").decode(bytes)).replace(/^ï»¿/, "");
  return legacy.replace(/\P{ASCII}/gu, (sign) => (LEGACY_SIGNS.includes(sign) ? sign : UNREADABLE));
}

/** Refuses a kind of file that is known and is not text, and says what to make of it. */
export function refuseForeign(bytes: Uint8Array, file: string): void {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const foreign = FOREIGN.find(([signature]) => start.startsWith(signature));
  if (foreign) throw new InputError(`${file}: this is ${foreign[1]}`);
}

function decodeUnicode(bytes: Uint8Array, file: string, options?: TextOptions): string {
  refuseForeign(bytes, file);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  const zero = text.indexOf("\0");
  if (zero >= 0)
    throw new InputError(
      `${file}:${lineAt(text, zero)}: this is not text in UTF-8 or UTF-16: it has a zero byte`,
    );
  return plainText(text, file, options);
}

/** What decoding does last, for text that a program hands over. */
export function plainText(text: string, file: string, { isOwn }: TextOptions = {}): string {
  if (!isOwn) requireWithinLimits(text, file);
  return withPlainLineEnds(text).replace(/^\ufeff+/, "");
}

function requireWithinLimits(text: string, file: string): void {
  if (text.length > LIMITS.fileBytes)
    throw new InputError(`${file} is larger than the ${LIMITS.fileBytes / 1e6} MB that a file may have`);
  if (hasMoreThan(text, "\n", LIMITS.lines) || hasMoreThan(text, "\r", LIMITS.lines))
    throw new InputError(`${file} has ${moreThan(LIMITS.lines, "lines")}`);
}

function withPlainLineEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** Whether a sign occurs more than `most` times. It takes no memory. */
export function hasMoreThan(text: string, sign: string, most: number): boolean {
  if (text.length <= most) return false;
  let count = 0;
  for (let at = text.indexOf(sign); at >= 0 && count <= most; at = text.indexOf(sign, at + 1)) count++;
  return count > most;
}

/** Counts from 1. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** Without a mark, UTF-16 shows by the zero byte in a first character from ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

export function base64(bytes: Uint8Array): string {
  // A multiple of three bytes needs no padding, so the pieces can be joined.
  const piece = 3 * 4096;
  let text = "";
  for (let start = 0; start < bytes.length; start += piece)
    text += btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + piece)));
  return text;
}

export function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = binary.charCodeAt(k);
  return bytes;
}
