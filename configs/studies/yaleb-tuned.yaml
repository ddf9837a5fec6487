# As synth-tuned-separated.yaml, on the faces. It extends the trials of yaleb-m-max.yaml.
study: each at its best
m_max_sweep: [2, 3, 4, 5, 7, 10]
trials: 200
