import { isScalar, type YAMLError } from "yaml";

export const SPLIT_EXPRESSION = "a comma ends the value: put an expression that has commas in quotes";

const MISALIGNED = "the keys of one map, and the dashes of one list, must start in the same column";

/** Whether a value without quotes ends inside a bracket of its own. */
export function isCutShort(node: unknown): boolean {
  if (!isScalar(node) || node.type !== "PLAIN" || typeof node.value !== "string") return false;
  return node.value.split("(").length > node.value.split(")").length;
}

/** Why something stands between braces with no colon after it. `before` is the value ahead of it. */
export function explainLoneKey(key: string, before: unknown): string {
  if (isCutShort(before)) return `inside { } ${SPLIT_EXPRESSION}`;
  if (key.includes(":")) return `a colon needs a space after it: write "${key.replace(":", ": ")}"`;
  if (/^\S+\s*=[^=]/.test(key)) return `a key takes a colon: write "${key.replace(/\s*=\s*/, ": ")}"`;
  if (!isScalar(before)) return `"${key}" has no value: write "${key}: VALUE", or a list in [ ]`;
  if (/^\d/.test(key) && /\d$/.test(before.source ?? ""))
    return "inside { } a comma ends the value: write decimals with a point, and thousands with no mark";
  return `"${key}" has no value: inside { } a comma ends a value, so put text that has commas in quotes`;
}

/** By the look of the line that the parser stopped at, the likely slip. The first match holds. */
const SLIPS: readonly (readonly [line: RegExp, advice: string])[] = [
  [/^ *\t/, "this line is indented with a tab: use spaces"],
  [
    /^ *[\u00a0\u2000-\u200b\u3000]/,
    "this line is indented with a no-break space or the like: use plain spaces",
  ],
  [/:[\u00a0\u2000-\u200b\u3000]/, "a no-break space or the like follows this colon: use a plain space"],
  [/^(<{7}|={7}|>{7})/, "this line is the mark of a merge conflict: keep one side, and take the marks out"],
  [/^\s*(\/\/|\/\*|%|;)/, 'a comment starts with "#"'],
  [/^[\s-]*[\p{L}_][\p{L}\p{N}_]*\s*=[^=]/u, 'a key takes a colon, not "=": write "key: value"'],
  [/^[\s-]*[\p{L}_][\p{L}\p{N}_]*:\S/u, 'a colon needs a space after it: write "key: value"'],
  [/^\s*-[^\s-]/, 'the dash of a list needs a space after it: write "- item"'],
  [/^[^#"']*?: +- /, "a list starts on the next line, and a minus sign has no space after it"],
  [/[“”„‘’]/, "curly quotation marks do not quote: use straight ones"],
];

/** Where a fault of the parser lies, and how to mend it. */
export function explainFault({ code, message, pos: [offset] }: YAMLError, text: string): [number, string] {
  const start = text.lastIndexOf("\n", offset - 1) + 1;
  const [line = "", next = ""] = text.slice(start, start + 4000).split("\n", 2);
  const slipIn = (written: string): string | undefined => SLIPS.find(([look]) => look.test(written))?.[1];

  if (code === "BAD_DQ_ESCAPE")
    return [offset, "between double quotes a backslash starts an escape: use single quotes, or / in a path"];
  if (code === "TAG_RESOLVE_FAILED")
    return [offset, 'YAML takes a "!" at the start of a value for a tag: write "not", or use quotes'];
  if (/closing .*quote/.test(message)) {
    const opened = text.search(/^[^"'\n#]*(?:"[^"\n]*"[^"'\n]*)*[:,[{-] *("[^"\n]*|'[^'\n]*)$/m);
    return [opened < 0 ? offset : opened, "a quotation mark is never closed"];
  }

  const closer = /end with a ([\]}])/.exec(message)?.[1];
  if (closer) {
    const above = text.slice(0, offset).trimEnd().length;
    return [above, `a "${closer}" is missing here, or the next line should be indented further`];
  }

  const slip = slipIn(line);
  if (slip) return [offset, slip];
  if (code === "BLOCK_AS_IMPLICIT_KEY") {
    if (line.slice(offset - start).includes(": "))
      return [offset, 'this value has ": " in it, which YAML takes for a key: put the value in quotes'];
    const advice = slipIn(next) ?? `this line is indented further than the one above: ${MISALIGNED}`;
    return [start + line.length + 1 + Math.max(next.search(/\S/), 0), advice];
  }

  const first = /(?:: |- )\s*([[{"'>|%@`&*,])/.exec(line)?.[1];
  const isInValue = first !== undefined && offset > start + line.search(/\S/);
  if (isInValue && /UNEXPECTED_TOKEN|BAD_SCALAR_START|BAD_ALIAS/.test(code))
    return [offset, `YAML gives a meaning to the ${first} that starts this value: put all of it in quotes`];
  if (code === "BLOCK_IN_FLOW" || /^Missing , /.test(message))
    return [offset, "a comma is missing between two entries, or a value here needs quotes"];
  if (code === "BAD_INDENT" || /[-:] indicator|block-seq-ind|seq-item-ind|block sequence/.test(message))
    return [offset, `this line is out of place: ${MISALIGNED}`];
  if (/^Implicit (map )?keys need/.test(message))
    return [offset, `this line needs a key and a colon, or is out of place: ${MISALIGNED}`];
  return [offset, `this is not valid YAML: ${message}`];
}
