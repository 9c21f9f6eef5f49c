"""The composite: a weighted mean of a direct and a synthetic estimate."""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.simple import Design
from sae_engine.estimators.forms.catalogue import FORMS, TIKKIWAL
from sae_engine.estimators.forms.form_estimator import FORM_ESTIMATORS, FormEstimator, set_to
from sae_engine.estimators.shared.error_estimates import smoothed_variance
from sae_engine.estimators.shared.estimator import (
    ESTIMATED,
    OPTIMAL,
    Constant,
    Constants,
    Errors,
    Estimates,
    Estimator,
)
from sae_engine.support import Floats, finite, later

_PARTS = tuple(form.name for form in FORMS if not form.needs_frame)


@dataclass(frozen=True, eq=False, kw_only=True)
class Composite(Estimator):
    """w · direct + (1 − w) · synthetic."""

    def auxiliaries_for(self, constants: Constants) -> int:
        return max(part.auxiliaries for part, _ in _parts(constants))

    def settle(self, design: Design, constants: Constants) -> Constants:
        if not set_to(constants, OPTIMAL):
            return constants
        direct, synthetic = (
            part.limiting_theory(design, own).mse for part, own in _parts(constants)
        )
        return {**constants, "weight": finite(synthetic / (synthetic + direct), direct >= 0)}

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        direct, synthetic = (part.estimate(block, own) for part, own in _parts(constants))
        has_direct = np.isfinite(direct.value)
        weight = np.where(has_direct, _weight(constants["weight"], block, direct, synthetic), 0.0)

        def blend(first: Floats, second: Floats, power: int = 1) -> Floats:
            """A part with no weight cannot make the result undefined."""
            own = np.where(weight > 0, weight**power * first, 0.0)
            return own + np.where(weight < 1, (1 - weight) ** power * second, 0.0)

        def errors() -> Errors:
            own, borrowed = direct.errors, synthetic.errors
            steady = smoothed_variance(own.variance, block, synthetic.value)
            # The parts share the domain's units, so they covary by about the synthetic variance.
            shared = 2 * weight * (1 - weight) * finite(borrowed.variance, 0.0)
            mse = blend(steady, borrowed.mse, 2) + shared
            degrees = np.minimum(
                np.where(weight > 0, own.degrees, np.inf),
                np.where(weight < 1, borrowed.degrees, np.inf),
            )
            remarks = {text: where & np.isnan(mse) for text, where in borrowed.remarks.items()}
            return Errors(blend(steady, borrowed.variance, 2) + shared, mse, degrees, remarks)

        remark = later(
            "The direct estimate gets no weight here, so the figure is purely synthetic."
        )
        return Estimates(
            blend(direct.value, synthetic.value),
            errors,
            lambda: {remark: has_direct & (weight == 0)},
        )


def _parts(constants: Constants) -> list[tuple[FormEstimator, Constants]]:
    """The direct and the synthetic estimator, each with its default constants."""
    parts = [FORM_ESTIMATORS[f"{family}-{constants[family]}"] for family in ("direct", "synthetic")]
    return [
        (part, {constant.name: constant.default for constant in part.constants}) for part in parts
    ]


def _weight(kind: str | Floats, block: Block, direct: Estimates, synthetic: Estimates) -> Floats:
    """The weight on the direct part. Pooled or estimated, it is 0 with no direct variance."""
    if not isinstance(kind, str):
        return kind
    if kind == "size":
        return np.minimum(1, block.direct.estimated_size / block.known.sizes)
    variance = direct.errors.mse
    if kind == ESTIMATED:
        # Tikkiwal and Pandey's eq. 4.6, averaged over the group's domains that have one.
        own = np.where(variance == 0, 1, 1 - variance / (synthetic.value - direct.value) ** 2).clip(
            0, 1
        )
        known, groups = ~np.isnan(own), block.known.similar
        shared = groups.sum(np.where(known, own, 0)) / groups.sum(known.astype(float))
        return np.where(known, shared[:, groups.codes], 0.0)
    if kind == "smoothed":
        variance = smoothed_variance(direct.errors.variance, block, synthetic.value)
    # Where the synthetic estimate has no error to weigh, the direct one stands alone.
    return finite(synthetic.errors.mse / (synthetic.errors.mse + variance), variance >= 0)


COMPOSITE = Composite(
    id="composite",
    label=later("Composite"),
    family="combined",
    formula=later("w · direct + (1 − w) · synthetic"),
    use=later(
        "A safe first choice: it leans on the area's own sample where that is good, and on the "
        "synthetic estimate where it is not."
    ),
    source=TIKKIWAL,
    errors=later(
        "w² times the direct variance, smoothed across areas, plus (1 − w)² times the synthetic "
        "estimate's MSE, which includes a pooled squared bias, plus their covariance."
    ),
    constants=(
        Constant(
            "weight",
            "w",
            later(
                "The weight on the direct estimate. Pooled: from both estimates' errors. Smoothed: "
                "the same, with the direct variance steadied across areas. Estimated: from the "
                "gap between them. Size: from how well the area is sampled."
            ),
            "pooled",
            ("pooled", "smoothed", ESTIMATED, "size", OPTIMAL),
            bounds=(0, 1),
        ),
        Constant(
            "direct",
            later("direct"),
            later("The form of the direct part."),
            "ratio",
            _PARTS,
            numeric=False,
        ),
        Constant(
            "synthetic",
            later("synthetic"),
            later("The form of the synthetic part."),
            "ratio",
            _PARTS,
            numeric=False,
        ),
    ),
    auxiliaries=1,
    pools_errors=True,
    common=True,
)
