import { defineSystem } from "../../src/model/system.ts";
import { CELLS } from "../cells/cells.ts";
import { CONTACTS, Contacts } from "./contacts.ts";
import { defineConnected, defineMeasures, defineNeighbourReductions } from "./names.ts";

/** What a cell can read of the cells that it touches. It comes before the systems whose bodies offer contacts. */
export const contactsSystem = defineSystem({
  name: "contacts",

  declare(model) {
    const cells = model.find(CELLS);
    if (!cells) return;
    const contacts = model.provide(CONTACTS, new Contacts(cells));
    defineMeasures(cells, contacts);
    defineNeighbourReductions(cells, contacts);
    defineConnected(cells, contacts);
  },
});
