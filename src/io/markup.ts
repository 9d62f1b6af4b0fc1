/** HTML or SVG that is safe to write out. Only `markup` makes it, so text from a scenario cannot pass for it. */
class Markup {
  constructor(private readonly source: string) {}

  toString(): string {
    return this.source;
  }
}

export type { Markup };

/** `false` and `undefined` stand for nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template in which every string that is put in stays text. */
export function markup(template: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(template.map((part, k) => part + written(contents[k])).join(""));
}

function written(content: Content): string {
  if (content === undefined || content === false) return "";
  if (content instanceof Markup) return content.toString();
  if (typeof content === "number") return String(Math.round(100 * content) / 100);
  if (typeof content !== "string") return content.map(written).join("");
  // XML has no way to write most control characters.
  return content
    .replace(/[^\P{Cc}\t\n]|[\ufffe\uffff]/gu, " ")
    .replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
