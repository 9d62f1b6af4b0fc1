import { XMLParser, XMLValidator } from "fast-xml-parser";
import { InputError } from "../../core/errors.ts";
import { LIMITS, moreThan } from "../../core/limits.ts";
import { hasMoreThan, lineAt } from "../text.ts";

/** An element of an XML file, which can report a fault at its own line. */
export class XmlElement {
  /** Its name, and the prefix of its namespace. */
  readonly tag: string;
  readonly prefix: string;
  readonly children: readonly XmlElement[];

  constructor(
    name: string,
    readonly attributes: ReadonlyMap<string, string>,
    /** Elements and trimmed pieces of text, in their order. */
    readonly content: readonly (XmlElement | string)[],
    private readonly place: () => string,
  ) {
    const colon = name.indexOf(":");
    this.tag = name.slice(colon + 1);
    this.prefix = name.slice(0, Math.max(colon, 0));
    this.children = content.filter((part) => part instanceof XmlElement);
  }

  get texts(): string[] {
    return this.content.filter((part) => typeof part === "string");
  }

  child(tag: string): XmlElement | undefined {
    const [first, second] = this.children.filter((child) => child.tag === tag);
    return second ? second.fail(`<${this.tag}> has a second <${tag}>`) : first;
  }

  need(attribute: string): string {
    return this.attributes.get(attribute) ?? this.fail(`<${this.tag}> lacks the attribute "${attribute}"`);
  }

  fail(reason: string): never {
    throw new InputError(`${this.place()}: ${reason}`);
  }
}

/** As the parser gives it: the content under the tag, the attributes under ":@". */
type Parsed = Record<string | symbol, unknown>;

const POSITION = XMLParser.getMetaDataSymbol() as unknown as symbol;

export function isXml(text: string): boolean {
  return /^\s*<[?!\p{L}]/u.test(text);
}

/** The root of an XML file. What stands inside the `opaque` elements is kept as text. */
export function readXml(text: string, file: string, opaque: readonly string[] = []): XmlElement {
  const placeOf = (offset: number): string => `${file}:${lineAt(text, offset)}`;
  if (hasMoreThan(text, "<", LIMITS.xmlTags))
    throw new InputError(`${file} has ${moreThan(LIMITS.xmlTags, "tags")}`);
  const doctype = text.indexOf("<!ENTITY");
  if (doctype >= 0) throw new InputError(`${placeOf(doctype)}: entities of a file's own are not read`);
  const tooDeep = findTooDeep(text);
  if (tooDeep !== undefined)
    throw new InputError(
      `${placeOf(tooDeep)}: elements lie ${moreThan(LIMITS.xmlNesting, "deep")}: are those above closed?`,
    );

  // Blank lines may stand before the declaration in a file that was pasted.
  const verdict = XMLValidator.validate(text.replace(/^(\s*)<\?xml[^>]*>/, "$1"));
  if (verdict !== true) {
    const { line, msg } = verdict.err;
    if (/^(Invalid '\[|Unclosed tag)/.test(msg))
      throw new InputError(
        `${placeOf(text.length)}: this XML ends before its elements are closed: is it cut short?`,
      );
    throw new InputError(`${file}:${line}: this is not well-formed XML: ${msg}`);
  }

  const toElement = (parsed: Parsed): XmlElement | string => {
    const name = Object.keys(parsed).find((key) => key !== ":@") ?? "";
    if (name === "#text") return withoutEscapes(String(parsed[name]));
    const { startIndex = 0 } = (parsed[POSITION] ?? {}) as { startIndex?: number };
    const attributes = Object.entries(parsed[":@"] ?? {}).map(
      ([key, value]) => [key.slice(1), withoutEscapes(value)] as const,
    );
    const content = (parsed[name] as Parsed[]).map(toElement);
    return new XmlElement(name, new Map(attributes), content, () => placeOf(startIndex));
  };
  const root = parse(text, file, opaque)
    .map(toElement)
    .find((part) => part instanceof XmlElement);
  if (!root) throw new InputError(`${file}: this XML has no element`);
  return root;
}

/** Where the nesting passes the limit. A "/>" in text can hide that, and then the parser finds it. */
function findTooDeep(text: string): number | undefined {
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/<!--.*?(?:-->|$)|<!\[.*?(?:]]>|$)|<\/|\/>|<(?![!?])/gs)) {
    if (mark === "</" || mark === "/>") depth--;
    else if (mark === "<" && ++depth > LIMITS.xmlNesting) return index;
  }
  return undefined;
}

const ESCAPES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** XML's own five entities, and characters by number. No other is ever looked up. */
function withoutEscapes(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-fA-F]{1,5}));/g, (_, name, code) =>
    name ? ESCAPES[name] : String.fromCodePoint(Number(`0${code}`) || 32),
  );
}

function parse(text: string, file: string, opaque: readonly string[]): Parsed[] {
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: "@",
    ignoreDeclaration: true,
    ignorePiTags: true,
    parseTagValue: false,
    processEntities: false,
    maxNestedTags: LIMITS.xmlNesting,
    stopNodes: opaque.map((tag) => `*.${tag}`),
  });
  try {
    return parser.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const reason = /nested/i.test(message) ? `elements lie more than ${LIMITS.xmlNesting} deep` : message;
    throw new InputError(`${file}: this XML cannot be read: ${reason}`);
  }
}
