"""An import-linter contract, so that the order of the task packages is declared only once."""

from importlinter.contracts.layers import LayersContract

from syntagma.tasks import PACKAGES


class TaskOrder(LayersContract):
    def __init__(self, name, session_options, contract_options):
        layers = {
            "containers": ["syntagma.tasks"],
            "layers": [*PACKAGES[::-1]],
            "exhaustive": "true",
        }
        super().__init__(name, session_options, {**contract_options, **layers})

    @classmethod
    def _get_field_names(cls):
        return LayersContract._get_field_names()

    @classmethod
    def _get_field(cls, name):
        return LayersContract._get_field(name)
