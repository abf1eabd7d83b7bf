"""`make reference`: copy the figures and main tables of a full run to `results/reference/`."""

import json
import shutil
from pathlib import Path

from concealed_voter import __version__
from concealed_voter.paper import NETWORK_FIGURES, PAPER_FIGURES
from concealed_voter.paper.contents import NETWORK_STUDIES
from concealed_voter.pipeline.layout import (
    NETWORKS,
    PAPER_TABLES,
    RESULTS,
    figure_paths,
    table_path,
)
from concealed_voter.pipeline.record.page import contents, page
from concealed_voter.pipeline.record.result_folder import RELEASE_FILE, published_name
from concealed_voter.tables.csv_file import has_times


def publish(results: Path, reference: Path) -> None:
    """Replace `reference` by copies from a run of `all networks`, with a page that shows them."""
    files = [figure_paths(RESULTS, name)[-1] for name in PAPER_FIGURES]
    files += [figure_paths(NETWORKS, name)[-1] for name in NETWORK_FIGURES]
    files += [table_path(RESULTS, name) for name in ("summary", *PAPER_TABLES)]
    files += [table_path(NETWORKS, "summary"), f"{RESULTS}/claims.md"]
    studies = {table_path(NETWORKS, f"studies/{name}"): name for name in sorted(NETWORK_STUDIES)}
    with_times = {
        path: name
        for path, name in studies.items()
        if has_times(results / path.removeprefix(f"{RESULTS}/"))
    }
    files += with_times
    text = page(results, **contents(files, {}, with_times), link=published_name)

    shutil.rmtree(reference, ignore_errors=True)
    reference.mkdir()
    for name in (path.removeprefix(f"{RESULTS}/") for path in files):
        shutil.copyfile(results / name, reference / published_name(name))
    (reference / "README.md").write_text(text, "utf-8")
    (reference / RELEASE_FILE).write_text(json.dumps({"concealed_voter": __version__}) + "\n")


if __name__ == "__main__":
    publish(Path(RESULTS), Path(RESULTS, "reference"))
