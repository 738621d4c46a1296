import html
import re

import pytest


@pytest.fixture(scope="session")
def words():
    """`words(result, id)` is the text of that part of a run's report, without its markup."""

    def of(result, part="summary"):
        page = (result.path / "report.html").read_text("utf-8")
        found = re.search(rf'<(header|section) id="{part}">(.*?)</\1>', page, re.S)
        text = re.sub(r"<script.*?</script>|<[^>]*>", " ", found[2], flags=re.S)
        return " ".join(html.unescape(text).split())

    return of
