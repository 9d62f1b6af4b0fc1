import { LIMITS, moreThan } from "../../../core/limits.ts";
import { TOO_DEEP } from "../../../expr/parse.ts";
import type { XmlElement } from "../xml.ts";
import { call, depthOf, type Formula, named, numeral, sizeOf } from "./formula.ts";
import { OPERATORS } from "./operators.ts";

const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["true", 1],
  ["false", 0],
  ["pi", Math.PI],
  ["exponentiale", Math.E],
  ["infinity", Infinity],
  ["notanumber", NaN],
]);

/** The value that Level 3 prescribes. */
const AVOGADRO = 6.02214179e23;

/** What a `ci` stands for. */
export type Meaning = (id: string, element: XmlElement) => Formula;

/** Reads MathML. Calls of the model's own functions are written out. */
export class MathReader {
  private readonly calling: string[] = [];
  /** Functions that call functions can multiply the work and the size, in one formula and over the file. */
  private visits = 0;
  private total = 0;
  private nesting = 0;

  /** `lambdas` holds the `math` of each function definition. */
  constructor(private readonly lambdas: ReadonlyMap<string, XmlElement>) {}

  /** The formula in the `math` of an element, if it has one. */
  within(owner: XmlElement, meaning: Meaning = named): Formula | undefined {
    const math = owner.child("math");
    if (!math || math.children.length === 0) return undefined;
    this.visits = 0;
    const formula = this.read(onlyChild(math), meaning);
    this.total += Math.max(this.visits, sizeOf(formula));
    if (this.total > LIMITS.xmlTags)
      refuseGrowth(owner, `the formulas have ${moreThan(LIMITS.xmlTags, "parts")}`);
    return formula;
  }

  private read(element: XmlElement, meaning: Meaning): Formula {
    if (++this.nesting > LIMITS.xmlNesting)
      refuseGrowth(element, `this is nested ${moreThan(LIMITS.xmlNesting, "deep")}`);
    const formula = this.readByTag(element, meaning);
    this.nesting--;
    if (Math.max(sizeOf(formula), ++this.visits) > LIMITS.expressionParts)
      refuseGrowth(element, `this has ${moreThan(LIMITS.expressionParts, "parts")}`);
    if (depthOf(formula) > LIMITS.expressionDepth) refuseGrowth(element, TOO_DEEP);
    return formula;
  }

  private readByTag(element: XmlElement, meaning: Meaning): Formula {
    const { tag } = element;
    const constant = CONSTANTS.get(tag);
    if (constant !== undefined) return numeral(constant);
    if (tag === "cn") return numeral(numberIn(element));
    if (tag === "ci") return meaning(element.texts.join(""), element);
    if (tag === "csymbol") return symbolIn(element);
    if (tag === "semantics") return this.read(withoutSemantics(element), meaning);
    if (tag === "piecewise") return this.piecewise(element, meaning);
    if (tag === "apply") return this.application(element, meaning);
    return element.fail(`the MathML element <${tag}> is not supported`);
  }

  private piecewise(element: XmlElement, meaning: Meaning): Formula {
    const otherwise = element.child("otherwise");
    if (element.children.length >= LIMITS.expressionNesting)
      element.fail(`<piecewise> has ${moreThan(LIMITS.expressionNesting - 1, "pieces")}`);
    const last = otherwise ? this.read(onlyChild(otherwise), meaning) : numeral(NaN);
    return element.children
      .filter((piece) => piece !== otherwise)
      .reduceRight((rest, piece) => {
        if (piece.tag !== "piece" || piece.children.length !== 2)
          piece.fail("<piecewise> holds pieces, each with a value and a condition");
        const [value, condition] = piece.children.map((part) => this.read(part, meaning));
        return call("if", condition, value, rest);
      }, last);
  }

  private application(element: XmlElement, meaning: Meaning): Formula {
    const [head, ...rest] = element.children;
    if (!head) element.fail("<apply> is empty");
    if (head.tag === "csymbol") refuseSymbol(head);

    const operator = OPERATORS.get(head.tag);
    const qualifier = operator?.qualifier ? element.child(operator.qualifier) : undefined;
    const args = rest.filter((arg) => arg !== qualifier).map((arg) => this.read(arg, meaning));
    if (head.tag === "ci") return this.invocation(head, args);

    if (!operator) return head.fail(`the MathML function <${head.tag}> is not supported`);
    if (args.length < operator.least || args.length > operator.most)
      head.fail(`<${head.tag}> cannot take ${args.length} arguments`);
    return operator.build(args, qualifier && this.read(onlyChild(qualifier), meaning));
  }

  private invocation(head: XmlElement, args: readonly Formula[]): Formula {
    const id = head.texts.join("");
    const math = this.lambdas.get(id) ?? head.fail(`the function "${id}" is not defined`);
    if (this.calling.includes(id)) head.fail(`the function "${id}" calls itself`);

    const lambda = withoutSemantics(onlyChild(math));
    const names = lambda.children
      .filter(({ tag }) => tag === "bvar")
      .map((bvar) => onlyChild(bvar).texts.join(""));
    const body = lambda.children.filter(({ tag }) => tag !== "bvar");
    if (lambda.tag !== "lambda" || body.length !== 1)
      lambda.fail(`the function "${id}" needs a <lambda> with one formula`);
    if (names.length !== args.length)
      head.fail(`the function "${id}" takes ${names.length} arguments, not ${args.length}`);

    this.calling.push(id);
    const value = this.read(
      body[0],
      (name, element) =>
        args[names.indexOf(name)] ?? element.fail(`"${name}" is not an argument of the function "${id}"`),
    );
    this.calling.pop();
    return value;
  }
}

function refuseGrowth(element: XmlElement, reason: string): never {
  return element.fail(`with the functions written out, ${reason}`);
}

/** A double of XML Schema. */
export function doubleIn(text: string, element: XmlElement): number {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  if (/^[+-]?INF$/.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return text === "NaN" ? NaN : element.fail(`"${text}" is not a number`);
}

function numberIn(element: XmlElement): number {
  const { texts, attributes } = element;
  const type = attributes.get("type") ?? "real";
  if ((attributes.get("base") ?? "10") !== "10")
    element.fail("numbers in a base other than 10 are not supported");

  if (["real", "integer", "double"].includes(type) && texts.length === 1) return doubleIn(texts[0], element);
  if (type === "rational" && texts.length === 2)
    return doubleIn(texts[0], element) / doubleIn(texts[1], element);
  if (type === "e-notation" && texts.length === 2) {
    const [digits, own = "0"] = texts[0].split(/e/i);
    return doubleIn(`${digits}e${doubleIn(own, element) + doubleIn(texts[1], element)}`, element);
  }
  return element.fail(`"${texts.join(" ")}" is not a number of the type "${type}"`);
}

function symbolIn(element: XmlElement): Formula {
  const url = element.need("definitionURL");
  if (url.endsWith("/symbols/time")) return { kind: "time" };
  return url.endsWith("/symbols/avogadro") ? numeral(AVOGADRO) : refuseSymbol(element);
}

function refuseSymbol(element: XmlElement): never {
  return element.fail(`the symbol "${element.need("definitionURL").replace(/^.*\//, "")}" is not supported`);
}

function withoutSemantics(element: XmlElement): XmlElement {
  return element.tag === "semantics"
    ? (element.children[0] ?? element.fail("<semantics> is empty"))
    : element;
}

function onlyChild(element: XmlElement): XmlElement {
  const { children } = element;
  return children.length === 1
    ? children[0]
    : element.fail(`<${element.tag}> holds one formula, not ${children.length}`);
}
