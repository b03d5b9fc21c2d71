"""docs/examples.md leaves no example and no model out."""
from support.command import ROOT


def test_every_example_and_model_is_in_the_table():
    page = (ROOT / "docs" / "examples.md").read_text(encoding="utf-8")
    names = [path.stem for folder in ("examples", "models")
             for path in (ROOT / folder).glob("*.yaml")]
    assert names and [name for name in names if f"`{name}`" not in page] == []
