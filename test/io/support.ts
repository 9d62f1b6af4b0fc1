import { vtkParts } from "../../src/io/vtk.ts";
import type { Frame } from "../../src/model/frame.ts";

/** A frame's files, each with its whole text. */
export const vtkTexts = (frame: Frame) =>
  vtkParts(frame).map((part) => ({ ...part, text: [...part.pieces()].join("") }));
