"""From a scenario to arrays: the only part of a run that touches files, pydantic or pandas."""
