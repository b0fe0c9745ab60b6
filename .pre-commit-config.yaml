# The same tools, at the same versions, as .ci/run. `python scripts/test.py` and `npm install` provide them.
repos:
  - repo: local
    hooks:
      - id: ruff
        name: ruff check
        entry: .venv/bin/ruff check --fix
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        types: [python]
        pass_filenames: false
      - id: scripts
        name: biome and tsc
        entry: npm run --silent check
        language: system
        types: [javascript]
        pass_filenames: false
