# Does the winner depend on m_max? Fig. 12's whole range at each m_max, and the per-iteration curves up to 30 iterations.
study: more picks
construction: equiangular
m_max: 30
m_max_sweep: [1, 2, 3, 5, 7, 10, 15, 20, 30, 50]
trials: 30
