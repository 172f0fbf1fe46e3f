"""What the tests of firmware in virtual time share."""

import re

from harness import BUILD, SOURCE

EXAMPLE = SOURCE / "examples/tug"
DRIVE = EXAMPLE / "drive.json"
TUG = BUILD / "examples/tug/tug"
BUGGY_TUG = BUILD / "examples/tug/tug_buggy"


def manual_example(page, containing):
    """The literal block of a manual page that contains these words."""
    blocks = re.findall(r"^\.Bd -literal[^\n]*\n(.*?)^\.Ed$", (SOURCE / "man" / page).read_text(),
                        re.DOTALL | re.MULTILINE)
    [block] = [block for block in blocks if containing in block]
    return block.replace("\\&", "").replace("\\e", "\\")
