import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]

every_notebook = pytest.mark.parametrize(
    "path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


@every_notebook
def test_it_is_stored_without_outputs(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.outputs or cell.execution_count for cell in code_cells(notebook))


@pytest.mark.slow
@every_notebook
def test_it_runs_with_no_error_or_warning(path, tmp_path, monkeypatch):
    """In a copy of the folders that it reads, so that the checkout stays clean."""
    for folder in ("notebooks", "sample_gis"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=600).execute(cwd=tmp_path / "notebooks")
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    assert outputs
    assert [each.text for each in outputs if "Warning: " in each.get("text", "")] == []
