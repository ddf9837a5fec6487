# How often do the AoD, P_m and the subspace-preserving error name the method that clusters better?
study: predictors, intersecting
construction: intersecting
affinity: [0.02, 0.5, 0.7, 0.86]
epsilon: []
snr_db: [-2, 0, 2, 4, 6, 10, 14]
m_max_sweep: [5, 10, 20]
trials: 20
