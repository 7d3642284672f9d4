site_name: siteloads
theme:
  name: readthedocs
  highlightjs: false  # it would come from the network; Pygments colours the code instead
use_directory_urls: false  # so that the pages open from a folder
validation:
  anchors: warn
exclude_docs: /hooks/
extra_css: [css/manual.css]
hooks:
  - docs/hooks/equations.py
  - docs/hooks/offline_search.py
  - docs/hooks/reference.py
watch: [src]

markdown_extensions:
  - admonition
  - attr_list
  - toc: {permalink: "#", toc_depth: 3}
  - pymdownx.highlight:
      noclasses: true
      pygments_style: default
      # Commands have no prompt here, so Pygments would grey them as output.
      extend_pygments_lang: [{name: console, lang: bash, options: {}}]
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true, inline_syntax: [dollar], block_syntax: [dollar]}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: google
            docstring_options: {returns_multiple_items: false, returns_named_value: false}
            docstring_section_style: list
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - index.md
  - Start:
      - start/install.md
      - start/first_report.md
      - start/from_python.md
  - Guides:
      - guides/openfast_runs.md
      - guides/load_table.md
      - guides/site.md
      - guides/farm.md
      - guides/details.md
      - guides/remaining_life.md
      - guides/next_cases.md
      - guides/run_openfast.md
      - guides/own_turbine.md
      - guides/studies.md
      - guides/cluster.md
      - guides/schedule.md
      - guides/sharing.md
  - Theory:
      - theory/axes.md
      - theory/fatigue.md
      - theory/site.md
      - theory/surrogates.md
      - theory/lifetime.md
      - theory/interval.md
      - theory/farms.md
      - theory/reliability.md
      - theory/simulator.md
      - theory/next_cases.md
      - theory/estimators.md
      - theory/cyclic_loads.md
  - Verification:
      - verification/fatigue.md
      - verification/accuracy.md
      - verification/papers.md
      - verification/farms.md
      - verification/simulator.md
      - verification/next_cases.md
      - verification/estimators.md
      - verification/speed.md
  - Reference:
      - reference/api.md
      - reference/parameters.md
      - reference/formats.md
      - reference/results.md
      - reference/commands.md
      - reference/glossary.md
      - reference/upgrading.md
  - Project:
      - project/architecture.md
