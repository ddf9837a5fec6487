# Does the winner depend on m_max? CCR up to m_max = 30, and per-iteration curves up to m = 20.
construction: equiangular
m_max: 20
m_max_sweep: [2, 3, 5, 10, 15, 20, 30]
snr_db: [0, 3, 6]
trials: 40
