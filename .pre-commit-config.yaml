# The tools come from .venv, so their versions are those that .ci/run uses. The tests are left to that.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .ci/tool ruff check --fix
        language: script
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .ci/tool ruff format
        language: script
        types: [python]
      - id: lint-imports
        name: import rules
        entry: .ci/tool lint-imports
        language: script
        files: ^(vncore|vngui)/.*\.py$|^pyproject\.toml$
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: .ci/tool mypy
        language: script
        files: ^(vncore|vngui)/.*\.py$|^pyproject\.toml$
        pass_filenames: false
