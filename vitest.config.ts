import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    setupFiles: ["test/setup.ts"],
    testTimeout: 120_000,
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    projects: [
      // These share their workers, since loading the engine anew costs more than most files' tests.
      {
        extends: true,
        test: {
          name: "source",
          isolate: false,
          include: ["test/**/*.test.ts"],
          exclude: ["test/{cli,viewer}/**"],
        },
      },
      // These call the built package, which is built only if one of them is to run.
      {
        extends: true,
        test: { name: "built", include: ["test/cli/**/*.test.ts"], globalSetup: ["test/cli/build.ts"] },
      },
      {
        extends: true,
        test: {
          name: "viewer",
          include: ["test/viewer/**/*.test.ts"],
          globalSetup: ["test/cli/build.ts", "test/viewer/setup.ts"],
        },
      },
    ],
  },
});
