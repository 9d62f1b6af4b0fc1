/** The most that an input may have. Each is far above real use, and docs/files.md lists them for users. */
export const LIMITS = {
  /** Of any file that a user gives. */
  fileBytes: 100_000_000,
  lines: 5_000_000,
  tableColumns: 10_000,
  tableCells: 20_000_000,

  /** Keys and values, with each alias written out. */
  scenarioValues: 500_000,
  scenarioNesting: 100,
  variants: 1000,
  /** Of a scenario's long texts in double quotes that JSON could not read. The YAML library is slow on them. */
  quotedCharacters: 2_000_000,
  xmlTags: 4_000_000,
  xmlNesting: 400,
  /** What a link to the viewer unpacks to. */
  linkBytes: 20_000_000,

  expressionCharacters: 200_000,
  expressionNesting: 200,
  /** Operations that each wait for the one before, as the terms of a sum do, with definitions written out. */
  expressionDepth: 1000,
  /** Numbers, names and operations, with definitions and the functions of SBML written out. */
  expressionParts: 50_000,
  unitCharacters: 200,

  /** Of an image, or of the lattice that a PIFF file draws on. */
  pixels: 100_000_000,
  /** In a label image. */
  drawnCells: 2_000_000,
  voxels: 200_000_000,
  voxelsOnAxis: 1_000_000,
  pottsSites: 27_000_000,
  /** In one placement. */
  cells: 20_000_000,
} as const;

/** "more than 5,000,000 lines", for a message. */
export function moreThan(limit: number, things: string): string {
  return `more than ${String(limit).replace(/\B(?=(\d{3})+$)/g, ",")} ${things}`;
}
