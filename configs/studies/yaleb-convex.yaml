# Greedy selection against l1 on the faces, set up as the paper has them.
study: greedy against ℓ1
methods: [mp, omp, l1 (10), l1 (50), l1 (200), l1 (1000)]
method_settings:
  l1 (10): {method: l1, gamma: 10}
  l1 (50): {method: l1, gamma: 50}
  l1 (200): {method: l1, gamma: 200}
  l1 (1000): {method: l1, gamma: 1000}
subjects: [2, 5, 10]
timings: true
trials: 15
