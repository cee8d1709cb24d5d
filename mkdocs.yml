site_name: quadhedge
site_dir: build/site
# The pages then open from a folder, without a server.
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, navigation.footer]
hooks: [tools/manual.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [tools/manual.py:FencedExamples]
            docstring_style: numpy
            docstring_options: {warnings: false}
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_overloads: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
nav:
  - Home: index.md
  - Start:
      - installing.md
      - glossary.md
  - The evening:
      - tutorial-portfolio.md
      - portfolio.md
      - deals.md
      - risk-model.md
      - surface.md
      - option-files.md
      - formulas.md
  - Hedging until expiry:
      - tutorial.md
      - tutorial-book.md
      - books.md
      - python.md
      - contracts.md
      - dividends.md
      - costs.md
      - dynamic-hedge.md
      - several-assets.md
      - trees.md
  - Models:
      - price-files.md
      - adaptive.md
      - fitting.md
      - calibration.md
      - models.md
      - saved-models.md
  - Testing a hedge:
      - simulation.md
      - backtests.md
      - reports.md
  - Evidence:
      - evidence.md
      - accuracy.md
      - performance.md
      - paper.md
  - Reference:
      - reference.md
      - command-line.md
      - cpp.md
      - method.md
      - adding-a-model.md
