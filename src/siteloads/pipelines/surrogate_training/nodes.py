import pandas as pd

from siteloads.campaign.training_rows import rows_of
from siteloads.campaign.turbine import design_spaces
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.formats.console import progress
from siteloads.planning.design import DesignSettings
from siteloads.surrogates.fitting import fit_surrogate
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.settings import SurrogateSettings
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts


def train_surrogate(
    table: pd.DataFrame,
    turbine: TurbineFacts | None,
    physics: Turbine | None,
    design: DesignSettings | None,
    settings: SurrogateSettings,
) -> Surrogate:
    """A surrogate of every DEL, which carries what is known of its campaign in `metadata`."""
    about = table.attrs
    if settings.file:
        raise InputError(
            "The study uses the surrogate in `surrogate.file`, so there is none to train. Use "
            "`--pipelines assess_sites`, or remove that parameter."
        )
    if not about["features"]:
        raise InputError("The study has no `features`. List them in its parameters.")
    columns = [*about["features"], *about["exponents"]]
    with progress("Training") as advance:
        model = fit_surrogate(
            rows_of(table, "train", settings.exclude),
            about["features"],
            list(about["exponents"]),
            settings.method,
            settings.seed,
            units={name: unit for name, unit in about["units"].items() if name in columns},
            exponents=about["exponents"],
            space={str(s): x for s, x in design_spaces(design, turbine).items()}
            if design
            else None,
            options=settings.options,
            physics=physics,
            progress=advance,
        )
    findings = Findings.of(about)
    if settings.exclude:
        findings.notes.append(f"Left out as asked: {listing(settings.exclude, most=50)}.")
    return model.with_metadata(
        {
            "turbine": turbine.facts if turbine else {},
            "exclude": settings.exclude,
            "load_table": about["fingerprint"],
            **{key: about[key] for key in ("duration", "tower_sections", "checks") if key in about},
            **findings.as_attrs(),
        }
    )
