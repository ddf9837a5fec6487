trials: 1
seed: 0
methods: [ssc]
m_max: null
tau: 0.0
affine: null
method_settings:
  ssc: {step: null, gamma: 800.0, l1_ratio: null, keep: 0.7, outliers: null, affine: true,
    method: null, m_max: null, tau: 0.0, arguments: null}
datasets:
- path: $SSC_HOPKINS
  name: Hopkins 155
  clusters: [2, 3]
