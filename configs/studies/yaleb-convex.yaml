# Greedy selection against l1 on the faces, set up as the paper has them.
study: greedy against ℓ1
methods: [mp, omp, l1 (2), l1 (5), l1 (15), l1 (50), l1 (200)]
method_settings:
  l1 (2): {method: l1, gamma: 2}
  l1 (5): {method: l1, gamma: 5}
  l1 (15): {method: l1, gamma: 15}
  l1 (50): {method: l1, gamma: 50}
  l1 (200): {method: l1, gamma: 200}
subjects: [2, 5, 10]
m_max_sweep: [2, 3, 5, 7, 10, 15, 20, 30]
timings: true
trials: 15
