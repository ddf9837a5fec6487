trials: 20
seed: 0
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
m_max: [2, 5, 10, 20, 30]
affinity: 0.5
epsilon: 0.4
