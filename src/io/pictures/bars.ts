import { markup } from "../markup.ts";
import { type Span, withKey } from "./chart.ts";
import { type Drawing, FAINT, INK, moved, text, textWidth } from "./drawing.ts";
import { ticks } from "./wording.ts";

/** One bar in each group. */
export interface Bars {
  label?: string;
  colour: string;
  /** One that is not finite leaves a gap. */
  values: readonly number[];
  intervals?: readonly Span[];
}

const [WIDTH, TOP, BOTTOM, RIGHT, GAP] = [350, 26, 24, 14, 8];

/** Bars that reach sideways from 0, in named groups. The axis covers at least `least`. */
export function drawBars(
  title: string,
  groups: readonly string[],
  sets: readonly Bars[],
  least: Span = [0, 0],
): Drawing {
  const ends = sets
    .flatMap(({ values, intervals = [] }) => [...values, ...intervals.flat()])
    .filter(Number.isFinite);
  const low = Math.min(least[0], ...ends);
  const high = Math.max(least[1], ...ends, low === 0 ? Number.MIN_VALUE : 0);
  const [left, right] = high - low > 1e-300 ? [low, high] : [0, 1];
  const inset = 8 + Math.min(140, Math.max(...groups.map(textWidth)));
  const width = WIDTH - inset - RIGHT;
  const x = (value: number): number => (width * (value - left)) / (right - left);
  const thickness = Math.max(5, Math.min(14, 20 / sets.length));
  const pitch = sets.length * thickness + GAP;
  const height = groups.length * pitch;

  const longest = Math.max(0, ...ticks(left, right, 6).map((tick) => textWidth(tick.text)));
  const rules = ticks(left, right, Math.min(6, width / (longest + 12))).map((tick) => {
    const centre = Math.min(x(tick.value), width + RIGHT - textWidth(tick.text) / 2);
    const label = text(centre, height + 17, tick.text, { anchor: "middle", colour: FAINT });
    return markup`<path d="M${x(tick.value)} 0V${height}" stroke="${tick.value === 0 ? FAINT : "#e8e7e3"}"/>${label}`;
  });
  const rows = groups.map((name, row) => {
    const bars = sets.map(({ values, intervals, colour }, k) => {
      if (!Number.isFinite(values[row])) return false;
      const [from, to] = [x(Math.min(0, values[row])), x(Math.max(0, values[row]))];
      const interval = intervals?.[row].every(Number.isFinite) && intervals[row].map(x);
      const whisker =
        interval &&
        markup`<path d="M${interval[0]} ${(k + 0.5) * thickness}H${interval[1]}" stroke="${INK}" stroke-width="1.3"/>`;
      return markup`<rect x="${from}" y="${k * thickness}" width="${to - from}" height="${thickness - 1}" fill="${colour}"/>${whisker}`;
    });
    return moved(0, row * pitch + GAP / 2, [text(-7, (pitch - GAP) / 2 + 4, name, { anchor: "end" }), bars]);
  });
  const body = markup`${text(0, 14, title, { weight: 600 })}${moved(inset, TOP, [rules, rows])}`;
  return withKey({ width: WIDTH, height: TOP + height + BOTTOM, body }, sets);
}
