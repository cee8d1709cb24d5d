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
  - Tutorial:
      - installing.md
      - tutorial-portfolio.md
      - tutorial.md
      - tutorial-book.md
  - How-to:
      - price-files.md
      - option-files.md
      - adaptive.md
      - fitting.md
      - python.md
      - surface.md
      - portfolio.md
      - books.md
      - formulas.md
      - calibration.md
      - dynamic-hedge.md
      - contracts.md
      - dividends.md
      - costs.md
      - simulation.md
      - backtests.md
      - reports.md
      - several-assets.md
      - trees.md
      - adding-a-model.md
  - Reference:
      - reference.md
      - models.md
      - command-line.md
      - book-command.md
      - cpp.md
      - saved-models.md
      - platforms.md
  - Method:
      - method.md
      - risk-model.md
      - regression.md
      - monte-carlo-grid.md
      - paper.md
      - performance.md
