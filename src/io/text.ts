import { InputError } from "../core/errors.ts";

/** The one way in for text: UTF-8 or UTF-16, with or without a byte-order mark. Lines come out ending in "\n". */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
  if (text.includes("\0")) throw new InputError(`${file}: this is not text in UTF-8 or UTF-16`);
  const unreadable = text.indexOf("\ufffd");
  if (unreadable >= 0) {
    // Which code page was meant cannot be told, and the same byte is µ in one and something else in another.
    const line = text.slice(0, unreadable).split("\n").length;
    throw new InputError(
      `${file}:${line}: this line has a character that is not ${encoding.toUpperCase()}: save the file as UTF-8`,
    );
  }
  return text.replace(/^\ufeff+/, "");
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
