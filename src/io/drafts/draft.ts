import { Document, isScalar, visit } from "yaml";
import { KEYWORDS } from "../../expr/parse.ts";
import { freshName } from "../readers/sbml/model.ts";

/** A scenario that was made from another program's file, for its user to go on with. */
export interface Draft {
  readonly data: Readonly<Record<string, unknown>>;
  /** What is left out, made up or different, a sentence each. */
  readonly notes: readonly string[];
}

/** A file that goes with the one that was given. `path` is what the scenario calls it. */
export interface Companion {
  readonly path: string;
  readonly label: string;
  readonly text: string;
}

const WIDTH = 110;

/** Gives free text names that expressions can use, each its own. */
export class Names {
  private readonly taken = new Set([
    ...KEYWORDS,
    "t",
    "x",
    "y",
    "z",
    "alive",
    "medium",
    "volume",
    "__proto__",
  ]);

  add(text: string): string {
    const plain = text.replace(/[^\p{L}\p{N}]+/gu, "_").replace(/^(?!\p{L}|_)/u, "_");
    return freshName(plain, this.taken);
  }
}

/** A map or a list, or nothing if it is empty. */
export function unlessEmpty<T extends object>(value: T): T | undefined {
  return Object.values(value).some((inner) => inner !== undefined) ? value : undefined;
}

/** With its notes on top, and each short map or list on one line. */
export function draftText({ data, notes }: Draft, name: string): string {
  const document = new Document({ format: 1, name, ...data }, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node, path): void {
      const isFlat = node.items.length < 2 || JSON.stringify(node).split("{").length < 4;
      node.flow = path.length > 1 && isFlat && JSON.stringify(node).length < WIDTH - 2 * path.length;
    },
    Pair(index, { key }, path): void {
      if (path.length === 2 && Number(index) > 2 && isScalar(key)) key.spaceBefore = true;
    },
  });
  const comments = notes.map((note) => `# - ${note.replace(/\s+/g, " ")}\n`).join("");
  return comments + document.toString({ lineWidth: 0 });
}
