# What to use on the faces, set up as the paper has them. It is the twin of synth-advice.yaml, and needs the same plug-in.
study: what to use
methods: [mp, omp, GOMP, damped-mp, tsc, lsr, l1, auto]
method_settings:
  mp: {sweep: {m_max: [2, 3, 4, 5, 10]}}
  omp: {sweep: {m_max: [2, 3, 4, 5, 10]}}
  GOMP: {sweep: {per_round: [1, 2, 3, 5], rounds: [1, 2, 3, 5]}}
  damped-mp: {sweep: {step: [0.3, 0.6, 0.85], m_max: [2, 3, 5, 10, 30]}}
  tsc: {sweep: {m_max: [1, 2, 3, 5, 10, 30]}}
  lsr: {sweep: {gamma: [0.3, 1, 3, 10, 100], m_max: [2, 3, 5, 10, 30]}}
  l1: {sweep: {gamma: [5, 15, 50, 150]}}
subjects: [2, 5, 10]
timings: true
trials: 30
