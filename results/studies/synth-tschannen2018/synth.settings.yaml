trials: 20
seed: 0
methods: [mp, omp]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
study: Tschannen and Bölcskei
m_max_sweep: []
kmeans_start: k-means++
timings: null
ambient_dim: 200
subspace_dim: 20
subspaces: 3
points_per_subspace: 60
construction: intersecting
noise: gaussian
affinity: [0.2236, 0.3162, 0.3873, 0.4472, 0.5, 0.5477, 0.5916, 0.6325, 0.6708, 0.7071,
  0.7416, 0.7746, 0.8062, 0.8367, 0.866, 0.8944, 0.922, 0.9487, 0.9747, 1.0]
epsilon: []
snr_db: [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 14.0, 20.0]
ccr_epsilon: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3,
  1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2.0]
tau_sweep: []
