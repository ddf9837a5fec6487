# MP against OMP on the paper's close subspaces, at other values of d.
# synth-sizes-d-separated.yaml says how the noise was chosen.
study: other values of d
subspace_dim: [5, 10, 20, 30]
affinity: 0.86
snr_db: [4, 5, 6]
epsilon: []
m_max_sweep: [3, 5, 7, 10, 15, 20, 30, 50, 100, 200]  # MP wants many iterations here.
trials: 100
