format: 1
name: logistic
about: Two small equations with a hundred rows, so that a study's own work is much of the cost of a run.
parameters:
  r: { value: 0.5, range: [0.2, 1] }
  K: { value: 100, range: [50, 200] }
  start: { value: 1, range: [0.5, 2] }
time: { step: 0.2, end: 20 }
globals:
  N: { initial: start, rate: r * N * (1 - N / K) }
  exposure: { rate: N }
