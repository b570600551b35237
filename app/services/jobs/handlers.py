"""The handler of each kind of job."""

from app.services.evaluation import run_evaluation
from app.services.jobs.run import Handler
from app.services.registry.importing import run_import
from app.services.training import run_training

HANDLERS: dict[str, Handler] = {
    "train": run_training,
    "evaluate": run_evaluation,
    "import": run_import,
}
