# Greedy selection against l1 on the paper's sweep, with gamma varied so that l1 gets a fair run.
study: greedy against ℓ1
methods: [mp, omp, l1 (1.5), l1 (3), l1 (10), l1 (50)]
method_settings:
  l1 (1.5): {method: l1, gamma: 1.5}
  l1 (3): {method: l1, gamma: 3}
  l1 (10): {method: l1, gamma: 10}
  l1 (50): {method: l1, gamma: 50}
epsilon: []
m_max_sweep: [2, 3, 5, 7, 10, 15, 20, 30]
timings: true
trials: 10
