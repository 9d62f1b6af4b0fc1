import { existsSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { parseDocument, visit } from "yaml";
import { InputError } from "../core/errors.ts";
import type { Draft } from "../io/drafts/draft.ts";
import { draftFromPhysiCell, type Finder } from "../io/drafts/physicell/project.ts";
import { draftFromCells, draftFromDrawing, draftFromSbml } from "../io/drafts/starts.ts";
import { readInput } from "../io/files/input.ts";
import { readScenarioText } from "../io/files/library.ts";
import { readCellList } from "../io/readers/cell-list.ts";
import { drawingOf } from "../io/readers/label-image.ts";
import { readPiff } from "../io/readers/piff.ts";
import { isPng, readPng } from "../io/readers/png.ts";
import { readSbml } from "../io/readers/sbml/read.ts";
import { TextTable } from "../io/readers/text-table.ts";
import { isXml, readXml } from "../io/readers/xml.ts";
import { decodeLeniently } from "../io/text.ts";
import { parseScenario } from "../model/loading/document.ts";
import type { Data } from "../model/loading/overlay.ts";
import { describeData } from "./commands/check-data.ts";

/** A scenario, to stand in `folder`, that starts from another program's file; or nothing if that is a scenario itself. */
export function draftFrom(path: string, folder: string): Draft | undefined {
  const named = (file: string): string => pathFrom(folder, file);
  const bytes = readInput(path);
  if (isPng(bytes)) return draftFromDrawing(drawingOf(readPng(bytes, path), path), named(path));

  const text = decodeLeniently(bytes, path);
  if (isXml(text)) {
    if (!text.includes("<PhysiCell_settings")) return draftFromSbml(readSbml(text, path), named(path));
    // The settings name their files from the project's top folder, which is usually the one above their own.
    const find: Finder = (inner, name) => {
      const tops = ["..", ".", "../.."].map((top) => join(dirname(path), top, inner, name));
      const label = [...tops, join(dirname(path), name)].find((file) => existsSync(file));
      return label === undefined
        ? undefined
        : { label, path: named(label), text: decodeLeniently(readInput(label), label) };
    };
    return draftFromPhysiCell(readXml(text, path), find);
  }

  const { kind } = (describeData(text, path)?.json ?? {}) as { kind?: string };
  if (kind === undefined) return undefined;
  if (kind === "piff") return draftFromDrawing(readPiff(text, path), named(path));
  if (kind === "cells") return draftFromCells(readCellList(new TextTable(text, path)), named(path));
  throw new InputError(
    kind === "rules"
      ? `${path} holds rules, which need the values in their project's settings: give its PhysiCell_settings.xml`
      : `${path} is a table, and no model: name it under "tables" in a scenario, or fit to it with "intima calibrate"`,
  );
}

/** The text of a scenario that is to stand in another `folder`, with its paths leading to the same files. */
export function movedScenario(path: string, folder: string): string {
  const text = readScenarioText(path);
  if (pathFrom(folder, dirname(path)) === "") return text;
  const ownNames = Object.keys((parseScenario(text, path).data as Data | null)?.files ?? {});
  const isPath = (written: string): boolean => {
    const file = join(dirname(path), written);
    const mayBe = /[./]/.test(written) && !isAbsolute(written) && !ownNames.includes(written);
    return mayBe && existsSync(file) && statSync(file).isFile();
  };

  let [moved, done] = ["", 0];
  visit(parseDocument(text), {
    Scalar(role, { value, range }) {
      if (role === "key" || !range || typeof value !== "string" || !isPath(value)) return;
      moved += text.slice(done, range[0]) + JSON.stringify(pathFrom(folder, join(dirname(path), value)));
      done = range[1];
    },
  });
  return moved + text.slice(done);
}

function pathFrom(folder: string, file: string): string {
  return relative(folder, file).replaceAll(sep, "/");
}
