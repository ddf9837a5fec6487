# The time of MP and OMP at the paper's size. These are the defaults of `ssc-repro cost`.
m_max: [2, 5, 10, 20, 30]
trials: 20
seed: 0
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
affinity: 0.5
epsilon: 0.4
