trials: 1
seed: 0
methods: [auto, mp]
m_max: null
tau: 0.0
affine: null
method_settings:
  auto: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 5, tau: 0.0, arguments: null}
datasets:
- {path: downloads/face-groups, name: Groups from Yale B}
