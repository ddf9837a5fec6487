trials: 3
m_max: [2, 10]
