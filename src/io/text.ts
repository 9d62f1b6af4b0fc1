import { InputError } from "../core/errors.ts";

/** Stands for a character that could not be read. */
export const UNREADABLE = "\ufffd";

/** The no-break space and the signs of units, at their places in the Western code pages of Windows and ISO 8859. */
const LEGACY_SIGNS = "\u00a0°²³µ·";

/** The one way in for text: UTF-8 or UTF-16, with or without a byte-order mark. Lines come out ending in "\n". */
export function decodeText(bytes: Uint8Array, file: string): string {
  const text = decodeUnicode(bytes, file);
  const unreadable = text.indexOf(UNREADABLE);
  if (unreadable < 0) return text;

  // Which code page was meant cannot be told, and the same byte is one letter in one and another in the next.
  const line = text.slice(0, unreadable).split("\n").length;
  const encoding = encodingOf(bytes).toUpperCase();
  throw new InputError(
    `${file}:${line}: this line has a character that is not ${encoding}: save the file as UTF-8`,
  );
}

/**
 * As `decodeText`, but a legacy code page is let through: the signs of units are read, and all else beyond ASCII
 * becomes `UNREADABLE`. The reader must refuse that mark wherever it uses the text.
 */
export function decodeLeniently(bytes: Uint8Array, file: string): string {
  const text = decodeUnicode(bytes, file);
  if (!text.includes(UNREADABLE) || encodingOf(bytes) !== "utf-8") return text;

  const legacy = withPlainLineEnds(new TextDecoder("latin1").decode(bytes));
  return legacy.replace(/\P{ASCII}/gu, (sign) => (LEGACY_SIGNS.includes(sign) ? sign : UNREADABLE));
}

function decodeUnicode(bytes: Uint8Array, file: string): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes("\0")) throw new InputError(`${file}: this is not text in UTF-8 or UTF-16`);
  return withPlainLineEnds(text).replace(/^\ufeff+/, "");
}

function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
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
