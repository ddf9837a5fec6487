# The affinity-by-noise diagram of Tschannen and Bölcskei, "Noisy subspace clustering via matching pursuits".
study: Tschannen and Bölcskei
ambient_dim: 200
points_per_subspace: 60
construction: intersecting
noise: gaussian
trials: 20
epsilon: []
# The square roots of t/20, for t = 1 to 20 shared directions.
affinity: [
  0.2236, 0.3162, 0.3873, 0.4472, 0.5, 0.5477, 0.5916, 0.6325, 0.6708, 0.7071, 0.7416, 0.7746, 0.8062,
  0.8367, 0.866, 0.8944, 0.922, 0.9487, 0.9747, 1
]
ccr_epsilon: [
  0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2
]
