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

/** A name with its unit, for an axis or a key. */
export function captionText(name: string, unit: string): string {
  return unitText(unit) ? `${name} (${unitText(unit)})` : name;
}

/** The greatest of 1, 2 and 5 times a power of ten that does not exceed `limit`. */
export function roundDown(limit: number): number {
  const exponent = Math.floor(Math.log10(limit));
  const candidates = [5, 2, 1].map((digit) => Number(`${digit}e${exponent}`));
  return candidates.find((candidate) => candidate <= limit) ?? candidates[2];
}
