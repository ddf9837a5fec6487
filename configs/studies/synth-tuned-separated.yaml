# Where MP and OMP differ on well-separated subspaces, enough trials to know the tuned difference to about a point.
# The number was fixed beforehand, from the spread in synth-m-max-equiangular.yaml, whose trials it extends.
study: each at its best
affinity: [0.02, 0.5]
epsilon: []
snr_db: [-2, -1, 0, 1, 2]
m_max_sweep: [3, 5, 7, 10, 15, 20, 30]
trials: 200
