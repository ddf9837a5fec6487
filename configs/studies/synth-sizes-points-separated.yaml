# MP against OMP on the paper's well-separated subspaces, at other values of N_l.
# synth-sizes-d-separated.yaml says how the noise was chosen.
study: other values of N_l
points_per_subspace: [40, 400]
affinity: 0.5
snr_db: [-1, 1]
epsilon: []
m_max_sweep: [3, 5, 7, 10, 15, 20, 30]
trials: 100
