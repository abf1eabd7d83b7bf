"""A job's spec: everything that decides its output, as canonical JSON.

A table or figure takes its spec as an input file that is named after its content. A changed
setting or source is then a changed input, which Snakemake acts on. The files live in
`.snakemake/`, so where that folder is lost they are made anew, and are newer than any result.
"""

import json
import sys
from pathlib import Path
from typing import Any

from concealed_voter.errors import InputError
from concealed_voter.files import write_text
from concealed_voter.model import digest
from concealed_voter.sources import stage_digest


def spec_text(job: str, stage: str, /, **arguments: Any) -> str:
    spec = {"job": job, "stage": stage, "source": stage_digest(stage), "arguments": arguments}
    return json.dumps(spec, separators=(",", ":"))


def spec_file(job: str, stage: str, /, **arguments: Any) -> str:
    text = spec_text(job, stage, **arguments)
    # A folder of its own: Snakemake lists a folder once, and would miss a file that came later.
    path = f".snakemake/specs/{job}-{digest(text)}/spec.json"
    if not Path(path).exists():
        try:
            write_text(path, text)
        except InputError as error:
            # After an exception, Snakemake would quietly settle for the job's old output.
            sys.exit(f"error: {error}")
    return path
