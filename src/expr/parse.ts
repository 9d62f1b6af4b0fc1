import { InputError } from "../core/errors.ts";
import { LIMITS, moreThan } from "../core/limits.ts";
import { readUnit, type Unit } from "./unit.ts";

/** An expression as written. `at` is the offset of the part that an error should point to. */
export type Syntax =
  | { kind: "number"; at: number; value: number; unit?: Unit }
  | { kind: "name"; at: number; name: string }
  /** Operators are calls too, named by their sign; a leading minus is "negate". */
  | { kind: "call"; at: number; name: string; args: Syntax[] };

export class ExpressionError extends InputError {
  constructor(
    message: string,
    readonly at: number,
  ) {
    super(message);
  }
}

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const NAME = /[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}_][\p{L}\p{N}_]*)*/uy;
const INFIX = /<=|>=|==|!=|&&|\|\||\*\*|[-+*/^<>=]|(?:and|or)(?![\p{L}\p{N}_])/uy;
const NOT = /!|not(?![\p{L}\p{N}_])/uy;
const SPACE = /\s*/y;

const SYNONYMS: Readonly<Record<string, string>> = { "&&": "and", "||": "or", "**": "^" };
const PRECEDENCE: Readonly<Record<string, number>> = {
  ...{ or: 1, and: 2 },
  ...{ "<": 4, "<=": 4, ">": 4, ">=": 4, "==": 4, "!=": 4 },
  ...{ "+": 5, "-": 5, "*": 6, "/": 6, "^": 8 },
};
const NEGATION = 3;
const COMPARISON = 4;
const SIGN = 7;

/** Signs that come with text pasted from a paper. Each has the length of its stand-in, so offsets hold. */
const TYPESET: Readonly<Record<string, string>> = {
  "\u2212": "-",
  "\u2013": "-",
  "×": "*",
  "∗": "*",
  "⋅": "·",
};

/** What to write in place of a sign that other languages have. */
const ADVICE: readonly (readonly [signs: string, advice: string])[] = [
  [",", "write decimals with a point"],
  ["?", "write if(condition, a, b)"],
  ["%", "for a remainder, write mod(a, b)"],
  ["&|", 'write "and" or "or"'],
  ["[]{}", "only round brackets group"],
  ["≤≥≠", "write <=, >= or !="],
  ["⁻", "write a power as x^2"],
  ["·(", 'to multiply, write "*"'],
  ["#", 'a comment needs a space before its "#", and stands outside quotes'],
];

export const KEYWORDS: readonly string[] = ["and", "or", "not"];

/** `isName` settles whether the `/h` of `0.05 /h` is a unit or a division: a declared name wins. */
export function parse(text: string, isName: (word: string) => boolean = () => false): Syntax {
  if (text.length > LIMITS.expressionCharacters)
    throw new ExpressionError(
      `this expression has ${moreThan(LIMITS.expressionCharacters, "characters")}`,
      0,
    );
  return new Parser(
    text.replace(/[\u2212\u2013×∗⋅]/g, (sign) => TYPESET[sign]),
    isName,
  ).whole();
}

/** How many operations deep a call is by itself. One with many arguments, such as min(), takes them in turn. */
export function depthOfCall(args: readonly Syntax[]): number {
  return Math.max(1, args.length - 1);
}

export const TOO_DEEP = `${moreThan(LIMITS.expressionDepth, "operations")} each wait for the one before`;

/** Precedence climbing. */
class Parser {
  private at = 0;
  private nesting = 0;
  private readonly depths = new Map<Syntax, number>();

  constructor(
    private readonly text: string,
    private readonly isName: (word: string) => boolean,
  ) {}

  whole(): Syntax {
    if (this.text.trim() === "") throw new ExpressionError("the expression is empty", 0);
    const syntax = this.expression(0);
    if (this.at < this.text.length) throw this.unexpected("an operator");
    return syntax;
  }

  private expression(weakest: number): Syntax {
    if (++this.nesting > LIMITS.expressionNesting)
      throw new ExpressionError(`nested ${moreThan(LIMITS.expressionNesting, "deep")}`, this.at);
    let left = this.operand();
    let compared = false;
    for (let sign = this.peek(INFIX); sign !== undefined; sign = this.peek(INFIX)) {
      const at = this.at;
      if (sign === "=") throw new ExpressionError('use "==" to compare', at);
      const name = SYNONYMS[sign] ?? sign;
      const precedence = PRECEDENCE[name];
      if (precedence < weakest) break;
      if (precedence === COMPARISON && compared) {
        throw new ExpressionError('comparisons cannot be chained: write "a < b and b < c"', at);
      }
      compared = precedence === COMPARISON;
      this.at += sign.length;
      // Powers group from the right: 2^3^2 is 2^9.
      const right = this.expression(name === "^" ? precedence : precedence + 1);
      left = this.call(at, name, [left, right]);
    }
    this.nesting--;
    return left;
  }

  private call(at: number, name: string, args: Syntax[]): Syntax {
    const depth =
      depthOfCall(args) + args.reduce((most, arg) => Math.max(most, this.depths.get(arg) ?? 0), 0);
    if (depth > LIMITS.expressionDepth)
      throw new ExpressionError(`${TOO_DEEP}: group the terms in brackets`, at);
    const call: Syntax = { kind: "call", at, name, args };
    this.depths.set(call, depth);
    return call;
  }

  private operand(): Syntax {
    const not = this.peek(NOT);
    const at = this.at;
    if (not !== undefined) {
      this.at += not.length;
      return this.call(at, "not", [this.expression(NEGATION)]);
    }
    if (this.accept("-")) return this.call(at, "negate", [this.expression(SIGN)]);
    if (this.accept("+")) return this.expression(SIGN);
    if (this.accept("(")) {
      const inner = this.expression(0);
      this.close(at);
      return inner;
    }
    const digits = this.take(NUMBER);
    if (digits !== undefined) return this.quantity(Number(digits), at);
    const name = this.take(NAME);
    if (name === undefined) throw this.unexpected("a number or a name");
    return this.accept("(") ? this.call(at, name, this.argumentList()) : { kind: "name", at, name };
  }

  private quantity(value: number, at: number): Syntax {
    if (!Number.isFinite(value)) throw new ExpressionError("this number is too large", at);
    const word = this.peek(NAME);
    const found = readUnit(this.text, this.at, this.isName);
    if (found) {
      this.at = found.end;
      return { kind: "number", at, value, unit: found.unit };
    }
    if (word !== undefined && /[²³]/.test(word)) throw new ExpressionError("write a power as um^2", this.at);
    if (word !== undefined && !KEYWORDS.includes(word)) {
      throw new ExpressionError(`"${word}" is not a unit; to multiply, write ${value} * ${word}`, this.at);
    }
    return { kind: "number", at, value };
  }

  private argumentList(): Syntax[] {
    const opened = this.at - 1;
    if (this.accept(")")) return [];
    const args = [this.expression(0)];
    while (this.accept(",")) args.push(this.expression(0));
    this.close(opened);
    return args;
  }

  private close(opened: number): void {
    if (this.accept(")")) return;
    if (this.at < this.text.length) throw this.unexpected('an operator or ")"');
    throw new ExpressionError('this "(" is never closed', opened);
  }

  private accept(sign: string): boolean {
    this.skipSpace();
    if (this.text[this.at] !== sign) return false;
    this.at++;
    return true;
  }

  private peek(pattern: RegExp): string | undefined {
    this.skipSpace();
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  private take(pattern: RegExp): string | undefined {
    const token = this.peek(pattern);
    this.at += token?.length ?? 0;
    return token;
  }

  private skipSpace(): void {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    this.at = SPACE.lastIndex;
  }

  private unexpected(wanted: string): ExpressionError {
    if (this.at >= this.text.length)
      return new ExpressionError(`the expression ends where ${wanted} should follow`, this.at);
    const found = this.peek(NAME) ?? this.peek(NUMBER) ?? this.text[this.at];
    const advice = wanted.startsWith("an operator") && ADVICE.find(([signs]) => signs.includes(found))?.[1];
    return new ExpressionError(
      `expected ${wanted} but found "${found}"${advice ? `: ${advice}` : ""}`,
      this.at,
    );
  }
}
