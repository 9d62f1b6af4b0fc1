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
/** A row of a box takes as long to paint as this many sites. */
const NARROWEST = 32;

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
    painted += Math.max(high[0] - low[0] + 1, NARROWEST) * (high[1] - low[1] + 1) * (high[2] - low[2] + 1);
    if (painted > MOST_PAINTED) fail(line, "the boxes so far cover the largest lattice several times over");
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
  const cells: DrawnCell[] = [];
  const blocks: Block[] = [];
  const owners = new Map<number, number>();
  let hasClusters = false;
  let line = 0;
  const whole = (word = ""): number =>
    /^\+?\d{1,15}$/.test(word) ? Number(word) : fail(line, `"${word}" is not a whole number from 0`);

  for (const untidy of text.replace(/[\u200b\ufeff]/g, "").split("\n")) {
    line++;
    const written = untidy.trim();
    if (written === "" || /^(#|\/\/|```)/.test(written)) continue;
    if (blocks.length === 0 && CLUSTERS.test(written)) {
      hasClusters = true;
      continue;
    }

    const words = written.split(/\s+/, 100);
    if (words.length !== 8 + Number(hasClusters)) {
      const fields = `${hasClusters ? "a cluster, " : ""}an id, a type and six limits`;
      fail(line, `a line has ${fields}, but this has ${words.length} fields`);
    }
    if (written.includes(UNREADABLE)) fail(line, `this line ${NOT_UNICODE}`);

    const cluster = hasClusters ? whole(words.shift()) : undefined;
    const [id, type] = [whole(words[0]), words[1]];
    const low: Triple = [whole(words[2]), whole(words[4]), whole(words[6])];
    const high: Triple = [whole(words[3]), whole(words[5]), whole(words[7])];
    const backwards = AXES.findIndex((_, axis) => high[axis] < low[axis]);
    if (backwards >= 0) fail(line, `this box ends before it starts in ${AXES[backwards]}`);

    if (type !== "Medium" && !owners.has(id)) {
      const values = new Map(cluster === undefined ? [] : [["cluster", cluster]]);
      owners.set(id, cells.push({ label: `${file}:${line}: cell ${id}`, type, values }));
    }
    blocks.push({ line, owner: type === "Medium" ? 0 : (owners.get(id) as number), low, high });
  }
  if (blocks.length === 0) throw new InputError(`${file}: there are no boxes`);
  return { cells, blocks };
}
