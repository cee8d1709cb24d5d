"""MkDocs hooks: the README as the home page, and the Python reference from the docstrings."""

import re
from pathlib import Path
from typing import Any

import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import quadhedge

SECTIONS = {
    "_files": "Reading files",
    "_volatility": "Formulas and surfaces",
    "_desk": "Portfolios and books",
    "_fitting": "Fitting",
    "_models": "Models",
    "_claims": "Payoffs",
    "_hedging": "Hedging",
    "_simulation": "Simulating",
    "_studies": "Studies",
    "_base": "Warnings",
}


def entry(module: str, name: str) -> str:
    """What all models or all payoffs inherit is shown once, under `Model` or `Payoff`."""
    value, text = getattr(quadhedge, name), f"::: quadhedge.{module}.{name}"
    for base in (quadhedge.Model, quadhedge.Payoff):
        if isinstance(value, type) and base in value.__mro__[1:]:
            text += f"\n    options:\n      filters: ['!^_', '!^({'|'.join(dir(base))})$']"
    return text


def reference() -> str:
    """A section per layer of the package, with each public name that lives there."""
    entries: dict[str, list[str]] = {layer: [] for layer in SECTIONS}
    for name, module in quadhedge._HOMES.items():
        layer = module.split(".")[0]
        entries["_desk" if layer == "_portfolio" else layer].append(entry(module, name))
    parts = ["# Python reference", "Every name here is imported from `quadhedge` itself."]
    for layer, title in SECTIONS.items():
        parts += [f"## {title}", *entries[layer]]
    return "\n\n".join(parts)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    readme = (Path(config.docs_dir).parent / "README.md").read_text(encoding="utf-8")
    home = re.sub(r"\]\((?!https?:|#)", "](../", readme).replace("](../docs/", "](")
    files.append(File.generated(config, "index.md", content=home))
    files.append(File.generated(config, "reference.md", content=reference()))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    """A link to a file of the checkout becomes plain text, since the site does not hold it."""
    return re.sub(r"\[([^\]]+)\]\(\.\./[^)]*\)", r"\1", markdown)


class FencedExamples(griffe.Extension):
    """Markdown would read a docstring's `>>>` lines as quotations."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            example = re.compile(r"^>>> .*(?:\n.+)*", re.M)
            obj.docstring.value = example.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)
