import fc from "fast-check";

// Properties draw the same cases every time; set INTIMA_TEST_SEED to explore others.
fc.configureGlobal({ seed: Number(process.env.INTIMA_TEST_SEED ?? 1) });
