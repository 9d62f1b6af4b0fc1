import { log10 } from "../../core/maths/index.ts";
import type { Frame, FrameBox } from "../../model/frame.ts";
import { AXES } from "../../numerics/grid.ts";

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** A number to so many significant digits, with whole numbers of up to seven digits in full. */
export function numberText(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e7) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return size < 1e-3 || size >= 1e6 ? rounded.toExponential().replace("+", "") : String(rounded);
}

/** um^2/h as µm²/h. */
export function unitText(unit: string): string {
  if (unit === "1") return "";
  return unit
    .replace(/\bu(?=(m|M|s|g|L|l|N|J|mol)\b)/g, "µ")
    .replace(/\^(\d)(?![\d.])/g, (_, digit) => RAISED[Number(digit)]);
}

export function quantityText(value: number, unit: string, digits?: number): string {
  return `${numberText(value, digits)} ${unitText(unit)}`.trim();
}

/** Such as "t = 3 day" or, on a stage's own clock, "heartbeat, t = 0.2 s". `unit` is that of the run's time. */
export function momentText({ time, stage }: Pick<Frame, "time" | "stage">, unit: string): string {
  return stage
    ? `${stage.name}, t = ${quantityText(stage.time, stage.units.time, 6)}`
    : `t = ${quantityText(time, unit, 6)}`;
}

/** A name with its unit, for an axis or a key. */
export function captionText(name: string, unit: string): string {
  return unitText(unit) ? `${name} (${unitText(unit)})` : name;
}

/** The name and unit of an axis of a frame's box. `length` is the unit of space. */
export function axisLabel(
  { labels }: FrameBox,
  axis: number,
  length: string,
): { name: string; unit: string } {
  return labels?.[axis] ?? { name: AXES[axis], unit: length };
}

export function axisCaption(box: FrameBox, axis: number, length: string): string {
  const { name, unit } = axisLabel(box, axis, length);
  return captionText(name, unit);
}

/** Where a slice half way along the third axis lies, such as "z = 50 µm". */
export function sliceText(box: FrameBox, length: string): string {
  const { name, unit } = axisLabel(box, 2, length);
  return `${name} = ${quantityText(box.origin[2] + box.size[2] / 2, unit)}`;
}

/** The greatest of 1, 2 and 5 times a power of ten that does not exceed `limit`. */
export function roundDown(limit: number): number {
  const exponent = limit.toExponential().split("e")[1];
  const candidates = [5, 2, 1].map((digit) => Number(`${digit}e${exponent}`));
  return candidates.find((candidate) => candidate <= limit) ?? candidates[2];
}

/** Up to about `most` round values from `low` to `high`, all written in the same notation. */
export function ticks(low: number, high: number, most: number): { value: number; text: string }[] {
  const step = roundDown((2.5 * (high - low)) / most);
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  const reach = Math.max(-low, high);
  return Array.from({ length: count <= 2 * most ? count : 0 }, (_, k) => {
    const value = Number(((first + k) * step).toPrecision(14));
    const isPlain = value === 0 || (reach >= 1e-3 && reach < 1e6);
    return {
      value,
      text: (isPlain ? String(value) : value.toExponential().replace("+", "")).replace(/^-/, "−"),
    };
  });
}

/** Up to `most` powers of ten from `low` to `high`; within a decade or so, ordinary round values. */
export function logTicks(low: number, high: number, most: number): { value: number; text: string }[] {
  const [first, last] = [Math.ceil(log10(low) - 1e-9), Math.floor(log10(high) + 1e-9)];
  if (last <= first) return ticks(low, high, most);
  const stride = Math.ceil((last - first + 1) / most);
  return Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, k) => {
    const exponent = first + k * stride;
    const value = Number(`1e${exponent}`);
    return { value, text: Math.abs(exponent) < 3 ? String(value) : `1e${exponent}` };
  });
}
