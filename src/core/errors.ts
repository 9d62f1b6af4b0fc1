import { distance } from "fastest-levenshtein";

/** Something the user gave is wrong. The command line prints the message alone and exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** A run cannot go on. The command line prints the message alone, keeps the output and exits with 1. */
export class RunError extends Error {
  override readonly name: string = "RunError";
}

/** The candidate that `word` is most likely a slip for. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = word.length < 3 ? 1 : Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < bestDistance && edits < candidate.length) [best, bestDistance] = [candidate, edits];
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
