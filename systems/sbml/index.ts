import * as z from "zod";
import { unknownName } from "../../src/core/errors.ts";
import { readSbml } from "../../src/io/readers/sbml/read.ts";
import { isMap } from "../../src/model/loading/overlay.ts";
import { blame, fail } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { Equations } from "./equations.ts";
import { scenarioKeys } from "./scenario-keys.ts";
import { sbmlSchema } from "./schema.ts";

/** Reaction networks from SBML files, written out as the parameters, equations and events of a scenario. */
export const sbmlSystem = defineSystem({
  name: "sbml",
  keys: {
    sbml: z
      .array(sbmlSchema)
      .min(1)
      .optional()
      .describe("Reaction networks from SBML files: stirred, in every voxel, or inside cells"),
  },

  writeOut({ sbml = [] }, { data, files }) {
    const owners = new Set<string>();
    return sbml.map((settings, index) => {
      const { file, inputs = {} } = settings;
      const model = blame(file, () => readSbml(files.lenientText(file), files.label(file)));
      for (const [id, written] of Object.entries(inputs)) {
        if (!model.quantities.has(id)) fail(written, unknownName("id", id, model.quantities.keys()), "key");
      }

      const equations = blame(file, () => new Equations(model, new Set(Object.keys(inputs))));
      const names = [...equations.ids].map((id) => `${settings.prefix ?? ""}${id}`);
      const shared = names.find((name) => owners.has(name));
      if (shared) fail(file, `an earlier network has a "${shared}" too: give one of them a "prefix"`);
      const type = names.find((name) => isMap(data.cells) && Object.hasOwn(data.cells, name));
      if (type)
        fail(file, `"${type}" is both an id of this network and a cell type: give the network a "prefix"`);
      for (const name of names) owners.add(name);
      return { key: ["sbml", index], data: blame(file, () => scenarioKeys(equations, settings, data)) };
    });
  },

  declare(_model, { sbml }) {
    if (sbml) fail(sbml, '"sbml" stands at the top of the file or in a variant, not in a stage', "key");
  },
});
