# MP against OMP on the paper's close subspaces, at other values of N_l.
# synth-sizes-d-separated.yaml says how the noise was chosen.
study: other values of N_l
points_per_subspace: [40, 400]
affinity: 0.86
snr_db: [4, 9]
epsilon: []
m_max_sweep: [3, 5, 7, 10, 15, 20, 30, 50, 100, 200]  # MP wants many iterations here.
trials: 100
