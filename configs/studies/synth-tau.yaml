# MP against OMP when both stop at the same residual length. m_max is only a safety net.
study: stopping by tau
m_max: 300
tau: 0.5
tau_sweep: [0.15, 0.3, 0.5, 0.7]
epsilon: []
ccr_epsilon: [0.1, 0.4, 0.7, 1]
trials: 20
