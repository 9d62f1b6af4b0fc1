import { plainName } from "./headings.ts";
import type { Row } from "./rows.ts";
import type { TextTable } from "./text-table.ts";

/** A line of PhysiCell's cell_rules.csv (Johnson et al., Cell 188 (2025) 4711). */
export interface CellRule {
  readonly row: Row;
  readonly type: string;
  readonly signal: string;
  readonly increases: boolean;
  /** In the one spelling that all its synonyms share. */
  readonly behaviour: string;
  /** That of the saturation value, or "" if it has none or has that of a field. */
  readonly unit: string;
  readonly saturation: number;
  readonly halfMax: number;
  readonly power: number;
  readonly appliesToDead: boolean;
}

const FIELDS = 8;

const SYNONYMS: readonly (readonly [RegExp, string])[] = [
  [/^exit from cycle phase 0$/i, "cycle entry"],
  [/ saturation density$/i, " target"],
  [/^chemotactic sensitivity /i, "chemotactic response "],
  [/^transition to /i, "transform to "],
  [/^phagocytosis of (.*?)((?<= cell)s)?$/i, "phagocytose $1"],
  [/^cell-membrane /i, "cell-BM "],
  [/^(is[ _])?movable$/i, "movable"],
  [/^custom[: ] */i, "custom:"],
];

/** The behaviours of the grammar, by their units. The first match holds. */
const BEHAVIOURS: readonly (readonly [RegExp, string])[] = [
  [/^(migration persistence time|attack duration)$/i, "min"],
  [/^(migration speed|cell-(cell|BM) (adhesion|repulsion))$/i, "um/min"],
  [/^(migration bias|relative maximum adhesion distance|maximum number of cell attachments|movable)$/i, ""],
  [
    /^(custom:|(chemotactic response|adhesive affinity|immunogenicity) to |asymmetric division to ).| secretion target$/i,
    "",
  ],
  [
    /^(cycle entry|exit from cycle phase \d|apoptosis|necrosis|cell-cell adhesion elastic constant)$/i,
    "/min",
  ],
  [/^(cell (at|de)tachment|(attack )?damage|damage repair) rate$/i, "/min"],
  [/^(transform to|attack|phagocytose|fuse to) .| (secretion|uptake|export)$/i, "/min"],
];

/** The one spelling that all the synonyms of a behaviour share. */
export function behaviourNamed(written: string): string {
  return SYNONYMS.reduce((text, [from, to]) => text.replace(from, to), written);
}

/** What a scenario calls the joint response of all the rules for one of its types and a behaviour. */
export function responseName(type: string, behaviour: string): string {
  return `${type}_${behaviour
    .toLowerCase()
    .replace(/^custom:/, "")
    .replace(/[^\p{L}\p{N}]+/gu, "_")}`;
}

export function looksLikeCellRules({ rows }: TextTable): boolean {
  return rows.some(({ cells }) => cells.some((cell) => /^(in|de)creases$/i.test(cell)));
}

export function readCellRules(table: TextTable): CellRule[] {
  const lines = new Map<string, number>();
  return table.rows.map((row) => {
    const rule = readRule(table, row);
    const key = [rule.type, rule.signal, rule.behaviour, String(rule.increases)].map(plainName).join();
    const earlier = lines.get(key);
    if (earlier) table.fail(row, `line ${earlier} has the same cell type, signal, direction and behaviour`);
    lines.set(key, row.line);
    return rule;
  });
}

function readRule(table: TextTable, row: Row): CellRule {
  const { length } = row.cells;
  if (length !== FIELDS) {
    const advice = length === FIELDS + 1 ? "; if this is version 1, take out the base value" : "";
    table.fail(row, `a rule has ${FIELDS} fields, but this has ${length}${advice}`);
  }
  const word = (index: number, label: string): string =>
    table.text(row, { index, label }).normalize("NFKC").replace(/\s+/g, " ") ||
    table.fail(row, `${label} is empty`);
  const positive = (index: number, label: string): number => {
    const value = table.number(row, { index, label });
    return value > 0 ? value : table.fail(row, `${label} must be above 0, but is ${value}`);
  };

  const direction = word(2, "the direction").toLowerCase();
  if (direction !== "increases" && direction !== "decreases")
    table.fail(row, `the direction is "increases" or "decreases", not "${row.cells[2]}"`);

  const behaviour = behaviourNamed(word(3, "the behaviour"));
  const known = BEHAVIOURS.find(([pattern]) => pattern.test(behaviour));

  const dead = table.number(row, { index: 7, label: "the flag for dead cells" });
  if (dead !== 0 && dead !== 1) table.fail(row, `the flag for dead cells is 0 or 1, not ${dead}`);

  return {
    row,
    type: word(0, "the cell type"),
    signal: word(1, "the signal"),
    increases: direction === "increases",
    behaviour,
    unit: known ? known[1] : table.fail(row, `"${behaviour}" is not a behaviour of PhysiCell's rules`),
    saturation: table.number(row, { index: 4, label: "the saturation value" }),
    halfMax: positive(5, "the half-max"),
    power: positive(6, "the Hill power"),
    appliesToDead: dead === 1,
  };
}
