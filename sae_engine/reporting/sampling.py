"""A design in the few terms that a reader outside the office needs."""

from sae_engine.core.findings import Sampling
from sae_engine.core.nouns import Noun, Nouns
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import in_effect, kind_of


def sampling_of(choice: DesignChoice, nouns: Nouns, strata: int) -> Sampling:
    """Strata and clusters are called what their columns are."""
    kind, column, within = kind_of(choice), in_effect(choice).stratum, None
    if strata > 1 and column:
        within = nouns.of(column) or Noun("group")
    elif strata > 1 and column is None and kind.stratified_by_default:
        within = nouns.area
    clustered = choice.cluster and (kind.clustered or kind.may_cluster)
    return Sampling(kind.goes_by_size, within, cluster_noun(choice, nouns) if clustered else None)


def cluster_noun(choice: DesignChoice, nouns: Nouns) -> Noun:
    """What a design's clusters are called."""
    return nouns.of(choice.cluster or "") or Noun("cluster")
