"""A design in the few terms that a reader outside the office needs."""

from sae_engine.core.findings import Sampling
from sae_engine.core.nouns import Noun, Nouns
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import in_effect, kind_of


def sampling_of(choice: DesignChoice, nouns: Nouns, domains: int) -> Sampling:
    """Strata and clusters are called what their columns are."""
    kind, stratum = kind_of(choice), in_effect(choice).stratum
    by_domain = stratum is None and kind.stratified_by_default and domains > 1
    clustered = choice.cluster and (kind.clustered or kind.may_cluster)
    within = Noun.in_header(stratum) or Noun("group") if stratum else None
    cluster = Noun.in_header(choice.cluster or "") or Noun("cluster")
    return Sampling(
        kind.goes_by_size, nouns.area if by_domain else within, cluster if clustered else None
    )
