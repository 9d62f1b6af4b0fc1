import { InputError } from "../core/errors.ts";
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
const MAX_DEPTH = 200;
const MAX_OPERATORS = 1000;

export const KEYWORDS: readonly string[] = ["and", "or", "not"];

/** `isName` settles whether the `/h` of `0.05 /h` is a unit or a division: a declared name wins. */
export function parse(text: string, isName: (word: string) => boolean = () => false): Syntax {
  return new Parser(text, isName).whole();
}

/** Precedence climbing. */
class Parser {
  private at = 0;
  private depth = 0;
  private operators = 0;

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
    if (++this.depth > MAX_DEPTH) throw new ExpressionError(`nested more than ${MAX_DEPTH} deep`, this.at);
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
      if (++this.operators > MAX_OPERATORS) {
        throw new ExpressionError(`more than ${MAX_OPERATORS} operators: move parts to definitions`, at);
      }
      compared = precedence === COMPARISON;
      this.at += sign.length;
      // Powers group from the right: 2^3^2 is 2^9.
      const right = this.expression(name === "^" ? precedence : precedence + 1);
      left = { kind: "call", at, name, args: [left, right] };
    }
    this.depth--;
    return left;
  }

  private operand(): Syntax {
    const not = this.peek(NOT);
    const at = this.at;
    if (not !== undefined) {
      this.at += not.length;
      return { kind: "call", at, name: "not", args: [this.expression(NEGATION)] };
    }
    if (this.accept("-")) return { kind: "call", at, name: "negate", args: [this.expression(SIGN)] };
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
    return this.accept("(")
      ? { kind: "call", at, name, args: this.argumentList() }
      : { kind: "name", at, name };
  }

  private quantity(value: number, at: number): Syntax {
    if (!Number.isFinite(value)) throw new ExpressionError("this number is too large", at);
    const word = this.peek(NAME);
    const found = readUnit(this.text, this.at, this.isName);
    if (found) {
      this.at = found.end;
      return { kind: "number", at, value, unit: found.unit };
    }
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
    return new ExpressionError(`expected ${wanted} but found "${found}"`, this.at);
  }
}
