import { pow } from "../../../core/maths/index.ts";
import type { XmlElement } from "../xml.ts";
import { doubleIn } from "./mathml.ts";
import type { Quantity } from "./model.ts";

export function listed(owner: XmlElement, list: string): XmlElement[] {
  const items = owner.child(`listOf${list}`)?.children ?? [];
  return items.filter(({ tag, prefix }) => !["notes", "annotation"].includes(tag) && prefix === owner.prefix);
}

export function idOf(element: XmlElement): string {
  const id = element.need("id");
  return /^[A-Za-z_]\w*$/.test(id) ? id : element.fail(`"${id}" is not a valid id`);
}

export function labelOf(element: XmlElement): Pick<Quantity, "id" | "about" | "fail"> {
  const [id, name] = [idOf(element), element.attributes.get("name")];
  return { id, about: name === id ? undefined : name, fail: (reason) => element.fail(reason) };
}

export function numberOf(element: XmlElement, attribute: string): number | undefined {
  const text = element.attributes.get(attribute);
  return text === undefined ? undefined : doubleIn(text, element);
}

export function flagOf(element: XmlElement, attribute: string): boolean | undefined {
  const text = element.attributes.get(attribute);
  if (text !== undefined && !["true", "1", "false", "0"].includes(text))
    element.fail(`"${attribute}" is true or false, not "${text}"`);
  return text === undefined ? undefined : ["true", "1"].includes(text);
}

/** In seconds. The second that Level 2 assumes is no statement: most such files mean another unit. */
export function timeUnitOf(model: XmlElement, level: number): number | undefined {
  const id = level === 2 ? "time" : model.attributes.get("timeUnits");
  if (id === "second") return 1;

  const definition = listed(model, "UnitDefinitions").find((each) => each.attributes.get("id") === id);
  const [unit, ...others] = definition ? listed(definition, "Units") : [];
  if (unit?.attributes.get("kind") !== "second" || others.length > 0) return undefined;
  return (numberOf(unit, "multiplier") ?? 1) * pow(10, numberOf(unit, "scale") ?? 0);
}
