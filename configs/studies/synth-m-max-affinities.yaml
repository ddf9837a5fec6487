# The affinities between the paper's, so that the report can map who wins. It extends synth-m-max-equiangular.yaml.
study: more affinities
affinity: [0.3, 0.6, 0.7, 0.78]
epsilon: []
m_max_sweep: [1, 2, 3, 5, 7, 10, 15, 20, 30, 50]
trials: 20
