"""Change the paper's experiment: does MP still beat OMP with five subspaces, Gaussian noise and fewer iterations?

The keywords are the keys of configs/synth.yaml. Run this again, and the finished trials are reused.
"""

from ssc_cli import run_experiment

tables = run_experiment(
    "synth",
    subspaces=5,
    points_per_subspace=80,
    noise="gaussian",
    affinity=0.5,
    snr_db=[0, 3, 6],
    epsilon=[],  # This skips the per-iteration curves.
    m_max_sweep=[3, 5, 10],
    trials=10,
    out="results/runs/five-subspaces",
    overwrite=True,  # So that you can change a setting and run it again.
)

print("The fraction of points in the correct cluster, by noise level and number of iterations:\n")
print(tables["synth_m_max"].pivot_table("ccr", index=["snr_db", "m_max"], columns="method").round(3))
print("\nThe figures are in results/runs/five-subspaces.")
