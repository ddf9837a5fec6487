# Lemma 3.1, Figs. 4 and 5. These are the defaults of `ssc-repro lemma-check`.
epsilon: [0.2, 0.4, 0.6, 0.8]
ambient_dim: 5
trials: 5000  # random pairs at each noise level
angles: 46    # from 0 to 90 degrees, where the bounds meet brute force
seed: 0
