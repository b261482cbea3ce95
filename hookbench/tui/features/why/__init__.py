"""Why a Rego hook gave its verdict: the Why tab, values beside the rules, the profile and the query box."""

from hookbench.tui.features.why.explaining import Explaining
from hookbench.tui.features.why.querying import Querying

FEATURES = [Explaining, Querying]
