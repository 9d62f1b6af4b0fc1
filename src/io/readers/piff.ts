import { InputError } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";
import { AXES, perAxis, type Triple } from "../../numerics/grid.ts";
import { NOT_UNICODE, UNREADABLE } from "../text.ts";
import type { Drawing, DrawnCell } from "./drawing.ts";

/** Both ends are included. */
interface Block {
  line: number;
  owner: number;
  low: Triple;
  high: Triple;
}

const CLUSTERS = /^include\s+clusters$/i;
/** Boxes may overlap, but not cover the largest lattice many times over. */
const MOST_PAINTED = 4 * LIMITS.pixels;

export function looksLikePiff(text: string): boolean {
  const lines = text.split("\n", 50).map((line) => line.slice(0, 500).trim());
  return lines.some((line) => CLUSTERS.test(line) || /^\d+\s+[^\s\d,;:][^\s,;:]*(\s+-?\d+){6}$/.test(line));
}

/** Reads CompuCell3D's initial file onto a lattice of this `shape`, or else onto the smallest that holds it. */
export function readPiff(text: string, file: string, shape?: Triple): Drawing {
  const fail = (line: number, reason: string): never => {
    throw new InputError(`${file}:${line}: ${reason}`);
  };
  const { cells, blocks } = readBlocks(text, file, fail);
  const reach = perAxis((axis) => blocks.reduce((most, { high }) => Math.max(most, high[axis] + 1), 1));
  const [nx, ny, nz] = shape ?? reach;
  if (nx * ny * nz > LIMITS.pixels)
    throw new InputError(`${file}: a lattice of ${nx} x ${ny} x ${nz} has over ${LIMITS.pixels} sites`);

  let painted = 0;
  for (const { line, low, high } of blocks) {
    if (high[0] >= nx || high[1] >= ny || high[2] >= nz)
      fail(
        line,
        `this box lies outside the lattice of ${nx} x ${ny} x ${nz} sites; the file needs ${reach.join(" x ")}`,
      );
    painted += (high[0] - low[0] + 1) * (high[1] - low[1] + 1) * (high[2] - low[2] + 1);
    if (painted > MOST_PAINTED) fail(line, `the boxes so far cover over ${MOST_PAINTED} sites`);
  }

  const owners = new Int32Array(nx * ny * nz);
  for (const { owner, low, high } of blocks) {
    for (let z = low[2]; z <= high[2]; z++) {
      for (let y = low[1]; y <= high[1]; y++) {
        const start = (z * ny + y) * nx;
        owners.fill(owner, start + low[0], start + high[0] + 1);
      }
    }
  }
  return { shape: [nx, ny, nz], owners, cells };
}

function readBlocks(
  text: string,
  file: string,
  fail: (line: number, reason: string) => never,
): { cells: DrawnCell[]; blocks: Block[] } {
  const rows = text
    .split("\n")
    .map((written, k) => ({ line: k + 1, written: written.replace(/[\u200b\ufeff]/g, "").trim() }))
    .filter(({ written }) => written !== "" && !/^(#|\/\/|```)/.test(written));
  const hasClusters = CLUSTERS.test(rows[0]?.written ?? "");
  const fields = `${hasClusters ? "a cluster, " : ""}an id, a type and six limits`;

  const cells: DrawnCell[] = [];
  const owners = new Map<number, number>();
  const blocks = rows.slice(Number(hasClusters)).map(({ line, written }) => {
    const words = written.split(/\s+/, 100);
    if (words.length !== 8 + Number(hasClusters))
      fail(line, `a line has ${fields}, but this has ${words.length} fields`);
    if (written.includes(UNREADABLE)) fail(line, `this line ${NOT_UNICODE}`);
    const whole = (word = ""): number =>
      /^\+?\d{1,15}$/.test(word) ? Number(word) : fail(line, `"${word}" is not a whole number from 0`);

    const values = new Map(hasClusters ? [["cluster", whole(words.shift())]] : []);
    const [id, type] = [whole(words[0]), words[1]];
    const [low, high] = [2, 3].map((first) => perAxis((axis) => whole(words[first + 2 * axis])));
    const backwards = AXES.findIndex((_, axis) => high[axis] < low[axis]);
    if (backwards >= 0) fail(line, `this box ends before it starts in ${AXES[backwards]}`);

    if (type === "Medium") return { line, owner: 0, low, high };
    const owner = owners.get(id) ?? cells.push({ label: `${file}:${line}: cell ${id}`, type, values });
    owners.set(id, owner);
    return { line, owner, low, high };
  });
  if (blocks.length === 0) throw new InputError(`${file}: there are no boxes`);
  return { cells, blocks };
}
