"""The settings that only some methods have. Each field becomes a flag of `cluster`, a config key and part of `Method`.

`--help` imports this module, so it must import no numerical library.
"""

from dataclasses import dataclass, fields

from ssc_cli.declared import option


@dataclass(frozen=True, kw_only=True)
class MethodOptions:
    """`None` stands for the method's own default, which is in its `Coder`."""

    step: float | None = option("The fraction of each update that damped-mp takes. Default: 0.3.", metavar="NUMBER")
    gamma: float | None = option(
        "The weight of the fit. Default: 50 in l1 and ensc, 10 in lsr, and 20 in ssc.", metavar="NUMBER"
    )
    l1_ratio: float | None = option("The l1 fraction of the penalty in ensc. Default: 0.9.", metavar="NUMBER")
    keep: float | None = option("The fraction of each point's weight that ssc keeps. Default: 1.", metavar="NUMBER")
    outliers: bool | None = option("Let ssc allow for gross errors in single features.", is_switch=True)
    affine: bool | None = option("The subspaces need not pass through the origin.", is_switch=True)


PER_METHOD_SETTINGS = tuple(each.name for each in fields(MethodOptions))
SWITCHES = tuple(each.name for each in fields(MethodOptions) if each.metadata["about"].is_switch)
