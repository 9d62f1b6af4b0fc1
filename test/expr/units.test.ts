import { expect, test } from "vitest";
import { parseQuantity, parseUnit } from "../../src/expr/unit.ts";
import { type UnitKind, WorkingUnits } from "../../src/expr/working-units.ts";

function working(choices: Partial<Record<UnitKind, string>>) {
  const units = new WorkingUnits();
  for (const [kind, unit] of Object.entries(choices)) units.choose(kind as UnitKind, parseUnit(unit));
  return units;
}

test.each([
  ["1e-9 m^2/s", 3.6e6],
  ["2 mm", 2000],
  ["2 \u00b5m", 2],
  ["2 \u03bcm", 2],
  ["0.5 1/day", 0.5 / 24],
  ["3/min", 180],
  ["3 min^-1", 180],
  ["1 pL", 1000],
  ["1 uM", 1000],
  ["1 nmol/L", 1],
  ["2 /(uM min)", 0.12],
  ["2 /uM/min", 0.12],
  ["3600 Pa s", 1],
  ["10 dyn/cm^2", 1],
  ["760 mmHg", 101325.0144354],
  ["1e6 cells/mL", 1e-6],
  ["-4", -4],
  ["8/3", 8 / 3],
  ["1 mm² min⁻¹", 6e7],
  ["1 mm**2 s^(-1)", 3.6e9],
  ["12 months/yr", 1],
  ["760 Torr", 101325],
])("%s in um, h, nM and Pa is %d", (text, value) => {
  const units = working({ length: "um", time: "h", concentration: "nM", pressure: "Pa" });
  expect(units.convert(parseQuantity(text)) / value).toBeCloseTo(1, 13);
});

test("changes of prefix are exact", () => {
  const units = working({ length: "um", time: "min" });
  expect(
    ["0.007 mm", "50 um^2/min", "300 nm", "6 s"].map((text) => units.convert(parseQuantity(text))),
  ).toEqual([7, 50, 0.3, 0.1]);
});

test("units are coherent: density x speed x length / viscosity is the Reynolds number", () => {
  for (const choices of [{}, { length: "um", time: "day", pressure: "mmHg" }, { length: "cm", mass: "g" }]) {
    const units = working(choices);
    const [rho, u, l, mu] = ["1 g/cm^3", "200 um/s", "0.2 mm", "4 cP"].map((text) =>
      units.convert(parseQuantity(text)),
    );
    expect((rho * u * l) / mu).toBeCloseTo(0.01, 14);
  }
});

test.each(["5 mM", "5 mg/mL", "5 mmHg", "5 um^2/h", "5 Pa s", "5 ng"])(
  "%s sets the units that are still free",
  (text) => {
    const units = working({});
    const quantity = parseQuantity(text);
    expect(units.convert(quantity)).toBe(5);
    expect(units.label(quantity.unit!.dimension)).toBe(text.slice(2));
  },
);

test.each([
  ["5 furlongs", /unknown unit "furlongs"/],
  ["5 um/mni", /did you mean "min"/],
  ["5 um^", /cannot read the unit/],
  ["1,5 um", /expected a number/],
  ["1/3 h", /expected a number/],
  ["1/0", /expected a number/],
  ["2 * pi", /belongs under "definitions"/],
  ["fast", /expected a number/],
  ["1e999", /expected a number/],
])("%s is refused", (text, message) => {
  expect(() => parseQuantity(text)).toThrow(message);
});

test("a choice of the wrong kind, or one too many, is refused", () => {
  expect(() => working({ length: "h" })).toThrow(/not a unit of length/);
  expect(() => working({ pressure: "Pa", mass: "g" })).toThrow(/give only one/);
});
