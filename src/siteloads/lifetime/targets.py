"""Which of a surrogate's targets a study assesses."""

from collections.abc import Mapping

from siteloads.core.errors import InputError, suggestion
from siteloads.lifetime.load import exponent_of
from siteloads.surrogates.model import Surrogate


def targets_of(model: Surrogate, channels: Mapping[str, tuple[float, str]]) -> dict[str, str]:
    """The DEL of each channel, given as its exponent and unit. Without channels, every DEL."""
    known = {
        target.removesuffix("_del"): target
        for target in model.targets
        if target in model.exponents and target not in model.signed
    }
    if not known:
        raise InputError(
            "The surrogate has no DEL with a Wöhler exponent. Fit it with `exponents`."
        )
    for name, (m, unit) in channels.items():
        if name not in known:
            raise InputError(f"The surrogate has no DEL of {name!r}. {suggestion(name, known)}")
        exponent_of(model, known[name], m)
        if (own := model.units.get(known[name])) != unit:
            raise InputError(
                f"The surrogate has {name} in {own or 'no stated unit'}, and the study in {unit}. "
                "Correct the channel's `unit`, or fit the surrogate with `units`."
            )
    return {name: known[name] for name in channels or known}
