import type { CellLayer, CellProperty, Frame, Quantity } from "../../model/frame.ts";
import {
  type ColourScale,
  chosenScale,
  colourTable,
  defaultColouring,
  labelColours,
  type Rgb,
  rangeOf,
  scaleFor,
  stepOf,
  toRgb,
} from "./colours.ts";
import type { Drawing } from "./drawing.ts";
import { colourBar, swatch } from "./keys.ts";
import { layersOf, type Shading, shadings, valuesOf } from "./layers.ts";
import { type Look, NO_FIELD, scaleChoice } from "./look.ts";
import { chosenQuantity, PLAIN_TUBE } from "./tubes.ts";
import { captionText } from "./wording.ts";

const PLAIN: Rgb = [128, 128, 128];

/** What colours mean in a set of frames. `take` all of them before drawing any, and they share their scales. */
export class Colouring {
  private readonly spans = new Map<string, [number, number]>();
  /** The labels that some cell has had. */
  private readonly seen = new Set<number>();

  constructor(readonly look: Look) {}

  take(frame: Frame): void {
    const shading = this.shading(frame);
    if (shading) this.widen(shading.name, rangeOf(valuesOf(shading), shading.layer.inside));
    const quantity = this.quantity(frame);
    if (quantity) this.widen(quantity.name, rangeOf(quantity.values));
    for (const cells of layersOf(frame, "cells")) {
      const property = this.property(cells);
      if (!property || cells.count === 0) continue;
      const values = property.values.subarray(0, cells.count);
      if (!property.labels) this.widen(`cells/${property.name}`, rangeOf(values));
      else for (let k = 0; k < values.length; k++) if (values[k] !== values[k - 1]) this.seen.add(values[k]);
    }
  }

  shading(frame: Frame): Shading | undefined {
    const { field } = this.look;
    return field === NO_FIELD ? undefined : shadings(frame).find(({ name }) => name === (field ?? name));
  }

  /** What is shown in quads or along tubes. */
  quantity(frame: Frame): Quantity | undefined {
    return chosenQuantity(frame, this.look.field);
  }

  /** Gives the colour of a piece of a tube. */
  tubeColours(frame: Frame): (piece: number) => Rgb {
    const quantity = this.quantity(frame);
    const isOwn = layersOf(frame, "tubes").some(
      ({ quantities }) => quantity && quantities.includes(quantity),
    );
    if (!quantity || !isOwn) return () => PLAIN_TUBE;
    const scale = this.fieldScale(frame, quantity);
    const table = colourTable(scale.map);
    return (piece) => table[stepOf(quantity.values[piece], scale)];
  }

  /** Under cells a field is grey, so that colour means one thing. */
  fieldScale(frame: Frame, { name }: Shading | Quantity): ColourScale {
    const usual = layersOf(frame, "cells").length > 0 ? "grey" : "viridis";
    return chosenScale(this.span(name), scaleChoice(frame, name, this.look), usual);
  }

  /** Gives the colour of the cell at an index. */
  cellColours(cells: CellLayer): (index: number) => Rgb {
    const property = this.property(cells);
    if (!property) return () => PLAIN;
    const { values } = property;
    if (property.labels) {
      const palette = labelColours(cells, property).map(toRgb);
      return (index) => palette[values[index]] ?? PLAIN;
    }
    const scale = this.cellScale(property);
    const table = colourTable(scale.map);
    return (index) => table[stepOf(values[index], scale)];
  }

  /** Colour bars, and a swatch for each label that occurs. */
  keys(frame: Frame): { bars: Drawing[]; swatches: Drawing[] } {
    const shading = this.shading(frame);
    const bars = shading
      ? [colourBar(captionText(shading.name, shading.layer.unit), this.fieldScale(frame, shading))]
      : [];
    const quantity = this.quantity(frame);
    if (quantity)
      bars.push(colourBar(captionText(quantity.name, quantity.unit), this.fieldScale(frame, quantity)));
    const swatches: Drawing[] = [];
    for (const cells of layersOf(frame, "cells")) {
      const property = this.property(cells);
      if (property?.labels) {
        const palette = labelColours(cells, property).map(toRgb);
        swatches.push(
          ...property.labels.flatMap((label, k) => (this.seen.has(k) ? swatch(label, palette[k]) : [])),
        );
      } else if (property)
        bars.push(colourBar(captionText(`cells: ${property.name}`, property.unit), this.cellScale(property)));
    }
    return { bars, swatches };
  }

  private property(cells: CellLayer): CellProperty | undefined {
    return cells.properties.find(({ name }) => name === this.look.colourBy) ?? defaultColouring(cells);
  }

  private cellScale({ name }: CellProperty): ColourScale {
    return scaleFor(this.span(`cells/${name}`));
  }

  private span(name: string): [number, number] {
    return this.spans.get(name) ?? [0, 0];
  }

  private widen(name: string, [low, high]: [number, number]): void {
    const [least, most] = this.spans.get(name) ?? [low, high];
    this.spans.set(name, [Math.min(least, low), Math.max(most, high)]);
  }
}
