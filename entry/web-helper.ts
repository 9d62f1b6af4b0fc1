import { helper } from "../src/core/threads/helper.ts";

const receive = helper(() => close());
addEventListener("message", ({ data }) => receive(data));
