import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  type ParsedNode,
  Parser,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { LIMITS, moreThan } from "../../core/limits.ts";
import { lineAt, NOT_UNICODE, UNREADABLE } from "../../io/text.ts";
import type { Path } from "../settings.ts";
import { isMap as isData } from "./overlay.ts";
import { explainFault, explainLoneKey, isCutShort, SPLIT_EXPRESSION } from "./yaml-advice.ts";

export interface YamlText {
  readonly data: unknown;
  /** Of the value at a path, or of the deepest key on the way there. */
  offsetOf(path: Path, at?: number | "key"): number;
}

type Refuse = (offset: number, reason: string) => never;

const TOO_MANY = `this scenario has ${moreThan(LIMITS.scenarioValues, "keys and values")}`;
const TOO_DEEP = `lists and maps are nested ${moreThan(LIMITS.scenarioNesting, "deep")}`;
const TOO_QUOTED = `texts in double quotes have ${moreThan(LIMITS.quotedCharacters, "characters")}: close the quote, or write the text as a block after "|"`;
/** Longer than any expression, whose faults are placed within the quotes. */
const LONG_TEXT = LIMITS.expressionCharacters;
/** The lexer announces each scalar without quotes by the unit separator. */
const UNQUOTED = "\x1f";

/** Reads one document of YAML 1.2 within the limits, and says how to mend the slips that people make in it. */
export function readYaml(text: string, refuse: Refuse): YamlText {
  if (text.length > LIMITS.scenarioValues) countValues(text, refuse);
  // The library's own search for repeated keys takes quadratic time.
  const composer = new Composer({ uniqueKeys: false, resolveKnownTags: false, schema: "core" });
  const longTexts = new Map<number, string>();
  const [document, second] = composer.compose(tokensOf(text, longTexts, refuse), true, text.length);

  const [fault] = [...document.errors, ...document.warnings];
  if (fault) refuse(...explainFault(fault, text));
  if (second && (!isScalar(second.contents) || second.contents.value !== null))
    refuse(second.range[0], 'a file holds one scenario: take out this "---"');

  const builder = new DataBuilder(text, longTexts, refuse);
  const data = builder.valueOf(document.contents, 0);
  return { data, offsetOf: (path, at) => builder.offsetOf(document.contents, path, at) };
}

/** Keeps nothing, so that a file past the limit takes no memory. */
function countValues(text: string, refuse: Refuse): void {
  let [values, lexemes] = [0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    if (lexeme === UNQUOTED || "\"'[{*".includes(lexeme[0])) values++;
    if (Math.max(values, ++lexemes / 8) > LIMITS.scenarioValues)
      refuse(0, `${TOO_MANY}: move long lists to files`);
  }
}

/** The library reads double quotes letter by letter. So long texts go to `longTexts`, by offset, and it gets blanks. */
function* lexemesOf(
  text: string,
  parser: Parser,
  longTexts: Map<number, string>,
  refuse: Refuse,
): Generator<string> {
  let [slow, before] = [0, ""];
  for (const lexeme of new Lexer().lex(text)) {
    const isLong = lexeme.length > LONG_TEXT && lexeme[0] === '"' && before !== UNQUOTED;
    const value = isLong ? readAsJson(lexeme) : undefined;
    before = lexeme;
    if (value !== undefined) {
      longTexts.set(parser.offset, value);
      yield* ['""', " ".repeat(lexeme.length - 2)];
      continue;
    }
    if (isLong) slow += lexeme.length;
    if (slow > LIMITS.quotedCharacters) refuse(parser.offset, TOO_QUOTED);
    yield lexeme;
  }
}

function readAsJson(quoted: string): string | undefined {
  try {
    return JSON.parse(quoted);
  } catch {
    return undefined;
  }
}

function* tokensOf(text: string, longTexts: Map<number, string>, refuse: Refuse): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of lexemesOf(text, parser, longTexts, refuse)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === "error") return;
    }
    // Besides the collections, the stack holds the document and a scalar.
    if (parser.stack.length > LIMITS.scenarioNesting + 2) refuse(parser.offset, TOO_DEEP);
  }
  yield* parser.end();
}

/** What an alias stands for. */
interface Anchored {
  node: ParsedNode;
  value: unknown;
  size: number;
  height: number;
}

/** Turns nodes into plain data. */
class DataBuilder {
  /** Empty while the anchor's own value is being read. */
  private readonly anchors = new Map<string, Anchored | undefined>();
  private readonly targets = new Map<unknown, ParsedNode>();
  private values = 0;
  private deepest = 0;

  constructor(
    private readonly text: string,
    private readonly longTexts: ReadonlyMap<number, string>,
    private readonly refuse: Refuse,
  ) {}

  valueOf(node: ParsedNode | null, depth: number): unknown {
    if (node === null) return null;
    if (isAlias(node)) {
      const { value, size, height, node: target } = this.anchorOf(node.source, startOf(node));
      this.targets.set(node, target);
      this.count(node, size, depth + height);
      return value;
    }
    if (!node.anchor) return this.contentsOf(node, depth);

    const { values, deepest } = this;
    this.anchors.set(node.anchor, undefined);
    this.deepest = depth;
    const value = this.contentsOf(node, depth);
    this.anchors.set(node.anchor, { node, value, size: this.values - values, height: this.deepest - depth });
    this.deepest = Math.max(deepest, this.deepest);
    return value;
  }

  offsetOf(root: unknown, path: Path, at?: number | "key"): number {
    let node = root;
    let keyOffset = startOf(node);
    for (const key of path) {
      const step = descend(this.targets.get(node) ?? node, key);
      if (!step) return keyOffset;
      node = step.value;
      keyOffset = startOf(step.key);
    }
    if (at === "key" || !isScalar(node) || node.value === null) return keyOffset;
    // An offset within the value holds in the file only where the two read alike, so not in folded text.
    const written = this.text.indexOf(String(node.value), startOf(node));
    return at !== undefined && written >= 0 && written < (node.range?.[1] ?? 0)
      ? written + at
      : startOf(node);
  }

  private anchorOf(name: string, offset: number): Anchored {
    const reason = this.anchors.has(name)
      ? `*${name} stands inside the value that it names`
      : `*${name} needs an anchor &${name} above it; if this is text, put it in quotes`;
    return this.anchors.get(name) ?? this.refuse(offset, reason);
  }

  private count(node: ParsedNode, size: number, depth: number): void {
    this.values += size;
    this.deepest = Math.max(this.deepest, depth);
    const cause = isAlias(node) ? " once its aliases are written out" : "";
    if (this.values > LIMITS.scenarioValues) this.refuse(startOf(node), TOO_MANY + cause);
    if (depth > LIMITS.scenarioNesting) this.refuse(startOf(node), TOO_DEEP + cause);
  }

  private contentsOf(node: ParsedNode, depth: number): unknown {
    this.count(node, 1, depth);
    if (node.tag === "!") this.refuse(startOf(node), 'YAML drops a "!" at the start of a value: write "not"');
    if (isMap(node)) return this.mapOf(node, depth + 1);
    if (isSeq(node)) return this.listOf(node, depth + 1);

    const value = this.longTexts.get(startOf(node)) ?? (isScalar(node) ? node.value : null);
    if (typeof value === "string" && value.includes(UNREADABLE))
      this.refuse(Math.max(this.text.indexOf(UNREADABLE, startOf(node)), 0), `this line ${NOT_UNICODE}`);
    return value;
  }

  private listOf({ items, flow }: YAMLSeq.Parsed, depth: number): unknown[] {
    const cut = flow ? items.slice(0, -1).find(isCutShort) : undefined;
    if (cut) this.refuse(startOf(cut), `inside [ ] ${SPLIT_EXPRESSION}`);
    return items.map((item) => this.valueOf(item, depth));
  }

  private mapOf({ items, flow }: YAMLMap.Parsed, depth: number): unknown {
    const own = new Map<string, unknown>();
    const offsets = new Map<string, number>();

    for (const [k, { key, value }] of items.entries()) {
      const name = this.nameOf(key, depth);
      if (flow && value === null) {
        const before = items[k - 1]?.value;
        this.refuse(startOf(isCutShort(before) ? before : key), explainLoneKey(name, before));
      }

      const first = offsets.get(name);
      if (first !== undefined) {
        const line = lineAt(this.text, first);
        const advice = "join the two, or take one out";
        this.refuse(startOf(key), `"${name}" is given twice, first on line ${line}: ${advice}`);
      }
      offsets.set(name, startOf(key));

      const contents = this.valueOf(value, depth);
      if (name !== "<<") own.set(name, contents);
      else {
        for (const map of [contents].flat()) {
          if (!isData(map)) this.refuse(startOf(key), '"<<" takes a map, or a list of maps');
          for (const entry of Object.entries(map)) if (!own.has(entry[0])) own.set(...entry);
        }
      }
    }
    return Object.fromEntries(own);
  }

  private nameOf(key: ParsedNode, depth: number): string {
    const name = this.valueOf(key, depth);
    if (typeof name === "object" && name !== null)
      this.refuse(startOf(key), "a key is a name, not a list or a map: if this is text, put it in quotes");
    if (name === "__proto__") this.refuse(startOf(key), '"__proto__" cannot be a name: choose another');
    const text = isScalar(key) && name === null ? key.source : String(name);
    if (/^[\u00a0\u2000-\u200b\u3000]/.test(text))
      this.refuse(startOf(key), "this line is indented with a no-break space or the like: use plain spaces");
    return text;
  }
}

function descend(node: unknown, key: string | number): { key: unknown; value: unknown } | undefined {
  if (isMap(node))
    return node.items.find((pair) => isScalar(pair.key) && String(pair.key.value) === String(key));
  const item = isSeq(node) ? node.items[Number(key)] : undefined;
  return item === undefined ? undefined : { key: item, value: item };
}

function startOf(node: unknown): number {
  return isNode(node) ? (node.range?.[0] ?? 0) : 0;
}
