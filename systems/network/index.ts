import { defineService, defineSystem } from "../../src/model/system.ts";
import { showNetwork } from "./layer.ts";
import { defineNetworkTotals, defineVesselReductions } from "./measures.ts";
import { Network } from "./network.ts";
import { networkSchema } from "./schema.ts";

const NETWORK = defineService<Network>("network");

/** Pulse waves in a network of elastic vessels. */
export const networkSystem = defineSystem({
  name: "network",
  keys: { network: networkSchema.optional() },

  declare(model, { network: settings }) {
    if (!settings) return;
    const network = model.provide(NETWORK, new Network(model, settings));
    defineNetworkTotals(model, network);
    defineVesselReductions(model, network.points);

    for (const name of ["inflow", "outflow", "volume"]) model.defaultObservables.set(name, `network.${name}`);
  },

  build(model) {
    const network = model.find(NETWORK);
    network?.build();
    if (network && !model.domain) showNetwork(model, network);
  },
});
