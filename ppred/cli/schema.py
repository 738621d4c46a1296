"""`ppred schema`."""


def schema() -> None:
    """Print the study file's JSON Schema, for editors."""
    import json

    from ppred.study.json_schema import study_schema

    print(json.dumps(study_schema(), indent=1))
