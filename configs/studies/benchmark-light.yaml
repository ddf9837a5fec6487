# auto beside MP with 5 iterations, on 54 random groups of people under changing light. `make benchmark-light` draws them.
datasets:
  - {path: downloads/face-groups, name: Groups from Yale B}
methods: [auto, mp]
method_settings:
  mp: {m_max: 5}
