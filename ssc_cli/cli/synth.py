"""`ssc-repro synth`"""

from typing import Annotated

from typer import Option

from ssc_cli.cli import options as o
from ssc_cli.cli.ending import Ending
from ssc_cli.cli.running import SharedFlags, with_shared_flags


@with_shared_flags
def synth(
    affinity: Annotated[
        list[float] | None, Option(metavar="RHO", help="How close the subspaces are, from 0 to 1. Repeat for several.")
    ] = None,
    snr: Annotated[
        list[float] | None,
        Option(metavar="DB", help="SNR of the clustering experiment (Figs. 12, 13), in dB. Repeat for several."),
    ] = None,
    epsilon: Annotated[
        list[float] | None,
        Option(
            metavar="EPS", help="Noise level (epsilon) of the per-iteration curves (Figs. 6-11). Repeat for several."
        ),
    ] = None,
    method: o.Methods = None,
    plugin: o.Plugin = None,
    m_max: o.MaxIterations = None,
    *,
    shared: SharedFlags,
) -> Ending:
    """Compare MP with OMP on synthetic subspaces (Section 5.1, Figs. 6-13)."""
    from ssc_cli.experiments.synth_plan import plan
    from ssc_cli.experiments.synth_settings import SynthSettings

    settings = shared.settings(
        SynthSettings, plugin, affinity=affinity, snr_db=snr, epsilon=epsilon, methods=method, m_max=m_max
    )
    return shared.run(plan(settings))
