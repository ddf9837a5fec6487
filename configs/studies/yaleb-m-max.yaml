# Does the winner on the faces depend on m_max? As the synthetic studies of the same name.
study: more picks
m_max: 20
m_max_sweep: [1, 2, 3, 4, 5, 7, 10, 15, 20, 30]
subjects: [2, 3, 4, 5, 6, 7, 8, 9, 10]
trials: 60
