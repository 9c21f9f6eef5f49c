"""The study file: a project as one zip of JSON and CSV. See docs/study-file.md."""

from sae_engine.storage.project import Outcome, Project
from sae_engine.storage.study_file import (
    is_study_file,
    load_project,
    project_from_bytes,
    project_to_bytes,
    save_project,
)
