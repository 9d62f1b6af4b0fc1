const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

export function tell(kind: "note" | "warning" | "error", message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ""}${kind}: ${message}\n`);
}

/** A bar with the time left, on standard error if that is a terminal. */
export class Progress {
  private readonly started = performance.now();
  private drawn = Number.NEGATIVE_INFINITY;

  /** `share` is of the work since this object was made. */
  update(share: number, label: string): void {
    if (!process.stderr.isTTY) return;
    const now = performance.now();
    if (now - this.drawn < REDRAW_MS) return;
    this.drawn = now;
    const filled = Math.round(share * BAR_WIDTH);
    const left = share > 0 ? `, ${duration(((now - this.started) / 1000) * (1 / share - 1))} left` : "";
    const line = `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${Math.floor(100 * share)} %  ${label}${left}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  /** For work whose length is not known. */
  say(label: string): void {
    if (process.stderr.isTTY)
      process.stderr.write(CLEAR_LINE + label.slice(0, (process.stderr.columns || 80) - 1));
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  }
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Six significant digits, and whole numbers in full. */
export function short(value: number): string {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(6));
  return Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e9 ? rounded.toExponential() : String(rounded);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Lines in which the columns are aligned. */
export function aligned(rows: readonly (readonly string[])[], indent = "  "): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) => (indent + row.map((text, k) => text.padEnd(width(k))).join("  ")).trimEnd());
}

/** Counts by the plurals of what they count. */
export function inWords(counts: Readonly<Record<string, number>>): string {
  return Object.entries(counts)
    .map(([plural, count]) =>
      plural === "species" ? `${count} species` : counted(count, plural.slice(0, -1)),
    )
    .join(", ");
}
