import { distance } from "fastest-levenshtein";

const LONGEST_MESSAGE = 4000;
const LONGEST_SLIP = 100;

/** A message may quote a value of any length. Its two ends have the place and the advice. */
function shortened(message: string): string {
  return message.length > LONGEST_MESSAGE ? `${message.slice(0, 400)} ... ${message.slice(-400)}` : message;
}

/** Something the user gave is wrong. The command line prints the message alone and exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(message: string) {
    super(shortened(message));
  }
}

/** A run cannot go on. The command line prints the message alone, keeps the output and exits with 1. */
export class RunError extends Error {
  override readonly name: string = "RunError";
}

/** The candidate that `word` is most likely a slip for. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_SLIP) return undefined;
  const letters = (text: string): string => [...text].sort().join("");
  let best: string | undefined;
  let least = word.length < 2 ? 1 : word.length < 5 ? 2 : 1 + Math.max(2, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    // Swapped letters count as one slip, and wrong case as a small part of one.
    const edits =
      letters(word) === letters(candidate) ? 1 : distance(word.toLowerCase(), candidate.toLowerCase());
    const slips = edits + distance(word, candidate) / 100;
    if (slips < least) [best, least] = [candidate, slips];
  }
  return best;
}

/** `unknown KIND "word"`, with the likely spelling or else the choices. */
export function unknownName(kind: string, word: string, candidates: Iterable<string>): string {
  const choices = [...candidates];
  const likely = nearest(word, choices);
  const start = `unknown ${kind} "${word}"`;
  if (likely !== undefined) return `${start}; did you mean "${likely}"?`;
  if (choices.length === 0 || choices.length > 24) return start;
  return `${start}; the choices are ${choices.join(", ")}`;
}

/** A number cut down for a message. */
export function brief(value: number, digits = 6): number {
  return Number(value.toPrecision(digits));
}

/** A point of the plane, for a message. */
export function pointText(x: number, y: number): string {
  return `(${brief(x, 4)}, ${brief(y, 4)})`;
}
